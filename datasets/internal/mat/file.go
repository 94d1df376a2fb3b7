package mat

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/scanemg/scanemg/datasets/internal/content"
)

// A File holds the variables of a MAT file. Fields of structs and cells of cell arrays have dotted names, such as
// trial.2.emg.
type File struct {
	content.Content
	places    map[string]int // of the Arrays
	texts     map[string][]string
	values    int64
	variables int
}

// Array returns a variable of real numbers.
func (f *File) Array(name string) (a content.Array, ok bool) {
	place, ok := f.places[name]
	if ok {
		a = f.Arrays[place]
	}
	return a, ok
}

// Values returns the numbers of a variable, column after column, or nil.
func (f *File) Values(name string) []float64 {
	a, _ := f.Array(name)
	return a.Values
}

// Scalar returns a variable that is one number, or NaN.
func (f *File) Scalar(name string) float64 {
	if values := f.Values(name); len(values) == 1 {
		return values[0]
	}
	return math.NaN()
}

// Texts returns the rows of a matrix of characters or the cells of a cell array of text, without the space round them.
func (f *File) Texts(name string) []string {
	if rows, ok := f.texts[name]; ok {
		return rows
	}
	var cells []string
	for {
		rows, ok := f.texts[name+"."+strconv.Itoa(len(cells)+1)]
		if !ok {
			return cells
		}
		cells = append(cells, strings.Join(rows, " "))
	}
}

// Text returns the item of Texts at a place from 0, or "".
func (f *File) Text(name string, i int) string {
	if rows := f.texts[name]; i >= 0 && i < len(rows) {
		return rows[i]
	}
	return strings.Join(f.texts[name+"."+strconv.Itoa(i+1)], " ")
}

// Structs returns the names of the structs that have a field, in the file's order.
func (f *File) Structs(field string) (names []string) {
	for _, a := range f.Arrays {
		if name, ok := strings.CutSuffix(a.Name, "."+field); ok {
			names = append(names, name)
		}
	}
	return names
}

// count holds a further variable to the limits.
func (f *File) count(name string, depth int) error {
	f.variables++
	if depth > maxNesting || len(name) > 4*maxNameBytes || f.variables > maxVariables {
		return fmt.Errorf("the MAT file is past the limit of %d variables, nested %d deep", maxVariables, maxNesting)
	}
	return nil
}

// squeeze returns dimensions, less those of length 1 while there are more than two. There are at least two.
func squeeze(dimensions []int) (shape []int) {
	spare := len(dimensions) - 2
	for _, length := range dimensions {
		if length == 1 && spare > 0 {
			spare--
		} else {
			shape = append(shape, length)
		}
	}
	for len(shape) < 2 {
		shape = append(shape, 1)
	}
	return shape
}

// canHold reports whether real numbers of a shape make an Array, and otherwise notes what they are.
func (f *File) canHold(name string, shape []int) bool {
	switch {
	case slices.Contains(shape, 0):
		f.Unreadable[name] = "empty"
	case len(shape) > 3:
		f.Unreadable[name] = fmt.Sprintf("an array of %d dimensions", len(shape))
		f.Warn(fmt.Sprintf("the variable %s has %d dimensions, and is left out", name, len(shape)))
	default:
		return true
	}
	return false
}

// elements returns the size of an array, or a number past the limit.
func elements(shape []int) int {
	count := int64(1)
	for _, length := range shape {
		count = min(count*int64(length), content.MaxValues+1)
	}
	return int(count)
}

func (f *File) addNumbers(name string, shape []int, whole bool, encoding content.Encoding, data []byte) error {
	count := elements(shape)
	if held := len(data) / encoding.Size; count > held {
		return fmt.Errorf("the variable %s claims %d values and holds %d\nsave or copy the file again", name, count,
			held)
	}
	f.values += int64(count)
	if err := content.CheckSize(0, f.values); err != nil {
		return err
	}
	a := content.Array{Rows: shape[0], Columns: shape[1], ColumnMajor: true, Values: make([]float64, count)}
	encoding.Decode(a.Values, data, encoding.Size)
	if len(shape) == 3 {
		a = content.FromCube(a.Values, [3]int(shape), shape[2] > max(shape[0], shape[1]))
	}
	a.Name, a.Whole = name, whole
	f.places[name], f.Arrays = len(f.Arrays), append(f.Arrays, a)
	return nil
}

// maxCharacters is the size of the largest text that is kept. A longer one is no name, unit or comment.
const maxCharacters = 1 << 20

// addCharacters keeps a matrix of characters that are stored as numbers.
func (f *File) addCharacters(name string, rows int, encoding content.Encoding, data []byte) {
	var characters []rune
	if count := len(data) / encoding.Size; count <= maxCharacters {
		codes := make([]float64, count)
		encoding.Decode(codes, data, encoding.Size)
		for _, code := range codes {
			characters = append(characters, rune(code))
		}
	}
	f.addText(name, characters, rows)
}

// addText keeps a matrix of characters, which are stored column after column.
func (f *File) addText(name string, characters []rune, rows int) {
	texts := make([]string, min(rows, len(characters)))
	for row := range texts {
		var units []uint16
		for i := row; i < len(characters); i += rows {
			if c := characters[i]; utf16.IsSurrogate(c) {
				units = append(units, uint16(c))
			} else {
				units = utf16.AppendRune(units, c)
			}
		}
		texts[row] = strings.Trim(string(utf16.Decode(units)), " \x00")
	}
	f.Unreadable[name], f.texts[name] = "text", texts
}
