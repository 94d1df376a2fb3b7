package mat

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets/internal/content"
)

// Classes of array, and the flag of a complex one.
const (
	classCell    = 1
	classStruct  = 2
	classChar    = 4
	classSparse  = 5
	classDouble  = 6
	classUint64  = 15
	classOpaque  = 17
	flagComplex  = 0x800
	maxNameBytes = 256
)

// variable reads one matrix element. Inside a struct or a cell it takes the name that it is given.
func (r *reader) variable(body []byte, name string, depth int) error {
	if r.variables++; depth > maxNesting || len(name) > 4*maxNameBytes || r.variables > maxVariables {
		return fmt.Errorf("the MAT file is past the limit of %d variables, nested %d deep", maxVariables, maxNesting)
	}
	if len(body) == 0 {
		r.Unreadable[name] = "empty"
		return nil
	}
	_, flags, err := r.next(&body)
	if err != nil || len(flags) < 4 {
		return errDamaged
	}
	class := r.order.Uint32(flags) & 0xff
	var shape []int
	var count int
	if class != classOpaque { // which has no dimensions
		if shape, count, err = r.shape(&body); err != nil {
			return err
		}
	}
	_, ownName, err := r.next(&body)
	if err != nil || len(ownName) > maxNameBytes {
		return errDamaged
	}
	if depth == 0 {
		if name = strings.ToValidUTF8(string(ownName), "?"); name == "" {
			return nil // MATLAB's own store of objects
		}
	}
	switch {
	case class == classCell:
		return r.members(body, name, count, []string{""}, depth)
	case class == classStruct:
		fields, err := r.fieldNames(&body)
		if err != nil {
			return err
		}
		return r.members(body, name, count, fields, depth)
	case class == classChar:
		r.Unreadable[name] = "text"
	case class == classSparse:
		r.Unreadable[name] = "sparse"
	case class < classDouble || class > classUint64:
		r.Unreadable[name] = "an object"
	case r.order.Uint32(flags)&flagComplex != 0:
		r.Unreadable[name] = "complex"
	case count == 0:
		r.Unreadable[name] = "empty"
	case len(shape) > 2:
		r.Unreadable[name] = fmt.Sprintf("an array of %d dimensions", len(shape))
	default:
		return r.numbers(body, content.Array{Name: name, Rows: shape[0], Columns: shape[1], ColumnMajor: true})
	}
	return nil
}

// shape returns an array's dimensions, less those of length 1 while there are more than two, and its number of items.
func (r *reader) shape(body *[]byte) (shape []int, count int, err error) {
	_, data, err := r.next(body)
	if err != nil || len(data) < 8 {
		return nil, 0, errDamaged
	}
	items, spare := int64(1), len(data)/4-2
	for ; len(data) >= 4; data = data[4:] {
		length := int32(r.order.Uint32(data))
		if length < 0 {
			return nil, 0, errDamaged
		}
		items = min(items*int64(length), content.MaxValues+1)
		if length == 1 && spare > 0 {
			spare--
		} else {
			shape = append(shape, int(length))
		}
	}
	return shape, int(items), nil
}

func (r *reader) fieldNames(body *[]byte) (fields []string, err error) {
	_, data, err := r.next(body)
	if err != nil || len(data) != 4 {
		return nil, errDamaged
	}
	length := int(r.order.Uint32(data))
	if _, data, err = r.next(body); err != nil || len(data) > 0 && (length < 1 || length > maxNameBytes || len(data)/length > maxVariables) {
		return nil, errDamaged
	}
	for ; len(data) > 0 && len(data) >= length; data = data[length:] {
		field, _, _ := bytes.Cut(data[:length], []byte{0})
		fields = append(fields, "."+strings.ToValidUTF8(string(field), "?"))
	}
	return fields, nil
}

// members reads the fields of each item of a struct array. A cell array has one field, with no name.
func (r *reader) members(body []byte, name string, count int, fields []string, depth int) error {
	for item := 0; item < count && len(fields) > 0; item++ {
		prefix := name
		if count > 1 || fields[0] == "" {
			prefix += "." + strconv.Itoa(item+1)
		}
		for _, field := range fields {
			kind, member, err := r.next(&body)
			if err != nil || kind != typeMatrix {
				return errDamaged
			}
			if err := r.variable(member, prefix+field, depth+1); err != nil {
				return err
			}
		}
	}
	return nil
}

// numbers reads an array's values, which may be stored in a narrower type than its class.
func (r *reader) numbers(body []byte, a content.Array) error {
	kind, data, err := r.next(&body)
	encoding, ok := numericTypes[kind]
	if err != nil || !ok {
		return errDamaged
	}
	count := int64(a.Rows) * int64(a.Columns)
	if count > int64(len(data)/encoding.Size) {
		return fmt.Errorf("the variable %s claims %d values and holds %d\nsave or copy the file again", a.Name, count, len(data)/encoding.Size)
	}
	r.values += count
	if err := content.CheckSize(0, r.values); err != nil {
		return err
	}
	encoding.BigEndian = r.order == binary.BigEndian
	a.Values = make([]float64, count)
	encoding.Decode(a.Values, data, encoding.Size)
	r.Arrays = append(r.Arrays, a)
	return nil
}
