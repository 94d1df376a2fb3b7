package textable

import (
	"bytes"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/internal/input"
)

// maxTitleRows is how far down a header is looked for.
const maxTitleRows = 5000

// A Table is a header and rows of cells that may hold any text.
type Table struct {
	Header     []string
	headerLine int
	unitsLine  int
	doc        *document
}

// ParseTable finds the first row that has a column for each of the keys (see Key), and takes it for the header.
// Without keys the header is the first row that is as full as those below. It takes over data.
func ParseTable(data []byte, keys ...string) (*Table, error) {
	d, err := newDocument(data, Dialect{})
	if err != nil {
		return nil, err
	}
	t := &Table{doc: d}
	if len(keys) == 0 || !t.findHeader(keys) {
		_ = d.detectSeparator() // with a header, lone commas are not ambiguous
		t.findFullRow()
		if len(keys) > 0 {
			return nil, fmt.Errorf("no header row has the columns %s; the table starts with %.80q\n"+
				"add or rename the columns",
				strings.Join(keys, ", "), strings.Join(t.Header, ", "))
		}
	}
	if t.Header == nil {
		return nil, errEmpty
	}
	d.detectDecimal()
	t.takeUnits(len(keys) > 0)
	return t, nil
}

// takeUnits skips a row of nothing but units below the header, and may add them to the headings.
func (t *Table) takeUnits(intoHeadings bool) {
	for row := range t.Rows() {
		if units, _, unknown := unitRow(row.cells); unknown == 0 && len(t.Header) > 1 {
			t.unitsLine = row.Line
			for i := range t.Header {
				if _, own := SplitHeading(t.Header[i]); intoHeadings && own == "" && units[i] != "" {
					t.Header[i] += " (" + units[i] + ")"
				}
			}
		}
		return
	}
}

// Peek is ParseTable for the first rows of a file, the last of which may be cut short.
// It serves to tell what a file is.
func Peek(path string, keys ...string) (_ *Table, ok bool) {
	data := input.Head(path, 64<<10)
	if HoldsWorkbook(path, data) {
		data, _ = input.Read(path) // a workbook's index is at its end
	}
	table, err := ParseTable(data, keys...)
	return table, err == nil
}

func (t *Table) findHeader(keys []string) bool {
	candidates, rows := []byte(separators), 0
	if t.doc.separator != 0 {
		candidates = []byte{t.doc.separator}
	}
	// A header in a comment serves only if there is no other, and so does one split at spaces: either may be prose.
	var best *Table
	var bestSeparator byte
	bestRank := 0
	for number, line := range t.doc.lines() {
		rows++
		if rows > 100 || len(line) > 1<<20 {
			break
		}
		for _, separator := range candidates {
			trial, rank := document{separator: separator}, 4
			if isComment(line) {
				rank -= 2
			}
			if separator == ' ' {
				rank--
			}
			if rank <= bestRank || !bytes.Contains(bytes.ToLower(line), []byte(keys[0])) {
				continue
			}
			found := &Table{Header: trial.headings(uncomment(line)), headerLine: number}
			if !slices.ContainsFunc(keys, func(key string) bool { return found.Index(key) < 0 }) {
				best, bestSeparator, bestRank = found, separator, rank
			}
		}
	}
	if best != nil {
		t.Header, t.headerLine, t.doc.separator = best.Header, best.headerLine, bestSeparator
	}
	return best != nil
}

// findFullRow takes for the header the first row of several cells, unless that is a title above a fuller row of words.
func (t *Table) findFullRow() {
	width, rows := 0, 0
	if lines := t.doc.sampleLines(); len(lines) > 0 {
		width = len(t.doc.headings(lines[0]))
	}
	isNumber := func(cell string) bool { _, ok := ParseNumber(cell); return ok }
	for number, line := range t.doc.lines() {
		rows++
		if rows > maxTitleRows || t.Header != nil && len(t.Header) >= width {
			return
		}
		// The only row below may be cut short, and so hide the separator.
		i := bytes.IndexAny(line, ",;")
		if t.doc.separator == ' ' && width == 1 && i >= 0 && t.Header == nil &&
			!isComment(line) && !bytes.Contains(line, []byte(" ")) {
			t.doc.separator = line[i]
		}
		switch names := t.doc.headings(line); {
		case isComment(line) || len(names) < min(width, 2):
		case t.Header != nil && slices.ContainsFunc(names, isNumber) && len(names) >= width:
			return
		case t.Header == nil || len(names) >= width:
			t.Header, t.headerLine = names, number
		}
	}
}

// Index returns the first column whose heading has the given Key, or −1.
func (t *Table) Index(key string) int {
	return slices.IndexFunc(t.Header, func(heading string) bool { return Key(heading) == key })
}

// A Row is one row of a Table, with a cell for each heading.
type Row struct {
	Line int
	// Short says that the line had fewer cells than the header.
	Short bool
	cells [][]byte
	table *Table
}

// Rows yields the rows below the header, less comments and repeats of the header. Each is valid
// until the next. A row with more cells than the header comes with an error.
func (t *Table) Rows() iter.Seq2[Row, error] {
	return func(yield func(Row, error) bool) {
		row, width := Row{table: t}, len(t.Header)
		for number, line := range t.doc.lines() {
			if number <= max(t.headerLine, t.unitsLine) || isComment(line) {
				continue
			}
			row.Line, row.cells = number, t.doc.split(row.cells[:0], line)
			row.Short = len(row.cells) < width
			for len(row.cells) < width {
				row.cells = append(row.cells, nil)
			}
			if row.Text(width-1) == t.Header[width-1] && slices.Equal(t.doc.headings(line), t.Header) {
				continue
			}
			var err error
			if slices.ContainsFunc(row.cells[width:], func(cell []byte) bool { return len(cell) > 0 }) {
				err = fmt.Errorf("line %d: there are %d cells, and the header has %d\n"+
					"put quotes round a cell that holds the separator", number, len(row.cells), width)
			}
			if !yield(row, err) {
				return
			}
		}
	}
}

// Text returns a cell as it stands.
func (r Row) Text(column int) string { return cellText(r.cells[column]) }

// Missing reports whether a cell is empty, or holds a word such as NaN or N/A.
func (r Row) Missing(column int) bool { return isMissing(r.cells[column]) }

// Number returns a cell's value, which is NaN if it is missing.
func (r Row) Number(column int) (float64, error) {
	value, err := r.table.doc.number(r.cells[column])
	if err != nil {
		err = fmt.Errorf("line %d, column %s: %.40q %w", r.Line, r.table.Header[column], r.cells[column], err)
	}
	return value, err
}
