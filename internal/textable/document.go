// Package textable reads tables as people save them: in any common encoding, with any
// separator and decimal mark, with titles, comments and empty rows, or as a workbook.
// It also writes CSV that is safe to open in a spreadsheet.
//
// Errors give the line but not the file, which the caller knows.
package textable

import (
	"bytes"
	"errors"
	"iter"
	"strings"
)

// A Decimal settles whether a comma or a point is the decimal mark.
type Decimal byte

// The decimal marks.
const (
	DetectDecimal Decimal = 0
	DecimalPoint  Decimal = '.'
	DecimalComma  Decimal = ','
)

// A document is decoded text, and the way in which it is split into cells.
type document struct {
	text      []byte // UTF-8, with lines that end in \n or \r\n
	codePage  CodePage
	firstLine int
	// separator is a space for any run of white space, and 0 until it is known.
	separator byte
	// spaced says that white space does separate cells, and that there is not just one column.
	spaced  bool
	decimal Decimal
	// certain says that the decimal mark is known, so that the other mark groups thousands.
	certain bool
}

var errEmpty = errors.New("the file is empty")

// newDocument takes over data, and may change it.
func newDocument(data []byte, dialect Dialect) (d *document, err error) {
	d = &document{firstLine: 1, decimal: dialect.Decimal, certain: dialect.Decimal != DetectDecimal}
	if IsWorkbook(data) {
		d.separator = ';'
		d.text, err = workbookText(data)
	} else {
		d.text, d.codePage, err = DecodeAs(data, dialect.CodePage)
	}
	if err != nil {
		return nil, err
	}
	// Excel's way to name the separator.
	if first, rest, _ := bytes.Cut(d.text, []byte("\n")); len(first) < 12 {
		if named, ok := strings.CutPrefix(strings.Trim(string(first), "\"\r"), "sep="); ok && len(named) == 1 {
			d.text, d.firstLine, d.separator = rest, 2, named[0]
		}
	}
	if len(bytes.TrimSpace(d.text)) == 0 {
		return nil, errEmpty
	}
	return d, nil
}

// A cursor is a place between two lines of a document.
type cursor struct {
	doc    *document
	rest   []byte
	number int
	quotes bool // whether the document has any
}

func (d *document) start() cursor {
	return cursor{d, d.text, d.firstLine, bytes.IndexByte(d.text, '"') >= 0}
}

// next returns the number and the text of the next line that is not blank, or 0 at the end.
// A line end inside a quoted cell does not end the line.
func (c *cursor) next() (number int, line []byte) {
	for len(c.rest) > 0 {
		rest := c.rest
		end, spanned := bytes.IndexByte(rest, '\n'), 1
		if end < 0 {
			end = len(rest)
		} else if c.quotes && bytes.Count(rest[:end], []byte{'"'})%2 == 1 && !isComment(rest[:end]) {
			end = c.doc.endOfQuoted(rest, end)
			spanned += bytes.Count(rest[:end], []byte{'\n'})
		}
		number, line = c.number, rest[:end]
		c.rest, c.number = rest[min(end+1, len(rest)):], number+spanned
		if end > 0 && line[end-1] == '\r' {
			line = line[:end-1]
		}
		if !c.doc.isBlank(line) {
			return number, line
		}
	}
	return 0, nil
}

// lines yields what a cursor from the top returns.
func (d *document) lines() iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for at := d.start(); ; {
			if number, line := at.next(); number == 0 || !yield(number, line) {
				return
			}
		}
	}
}

// endOfQuoted returns the end of a row whose first line, which ends at end, has an odd number
// of quotes. A quote that opens no cell, or is not closed at the end of one, is plain text.
func (d *document) endOfQuoted(text []byte, end int) int {
	const longestCell = 4096
	isEdge := func(i int) bool { return i < 0 || i >= len(text) || strings.IndexByte(",;\t|\r\n ", text[i]) >= 0 }
	quoted := false
	for i := 0; i < min(len(text), end+longestCell); i++ {
		switch {
		case text[i] == '\n' && !quoted:
			return i
		case text[i] != '"':
		case !quoted:
			quoted = isEdge(i - 1)
		case i+1 < len(text) && text[i+1] == '"':
			i++
		case !isEdge(i + 1):
			return end
		case i+1 == len(text):
			return len(text)
		default:
			quoted = false
		}
	}
	if !quoted && len(text) <= end+longestCell {
		return len(text)
	}
	return end
}

// isBlank reports whether a line has only separators. A lone "" is how an empty cell of a single column is saved.
func (d *document) isBlank(line []byte) bool {
	for _, c := range line {
		if !isSpace(c) && c != ',' && c != ';' && c != '"' && c != d.separator {
			return false
		}
	}
	return string(line) != `""`
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' || c == '\r' }

func isComment(line []byte) bool {
	for len(line) > 0 && isSpace(line[0]) {
		line = line[1:]
	}
	if len(line) > 0 && line[0] == '#' {
		return !startsWithSpreadsheetError(line)
	}
	return len(line) > 0 && line[0] == '%' || bytes.HasPrefix(line, []byte("//"))
}

func uncomment(line []byte) []byte { return bytes.TrimLeft(line, "#%/ ") }

// split appends the cells of a line to dst, without their quotes or the space round them.
func (d *document) split(dst [][]byte, line []byte) [][]byte {
	for {
		for len(line) > 0 && isSpace(line[0]) && (d.separator == ' ' || line[0] != d.separator) {
			line = line[1:]
		}
		if d.separator == ' ' && len(line) == 0 {
			return dst
		}
		cell, end := d.quotedCell(line)
		if end < 0 {
			end = d.endOfCell(line)
			cell = bytes.TrimFunc(line[:end], isPadding)
		}
		dst = append(dst, cell)
		if end == len(line) {
			return dst
		}
		line = line[end+1:]
	}
}

func isPadding(r rune) bool {
	return r == ' ' || r == '\t' || r == '\r' || r == '\u00a0' || r == '\u200b' || r == '\ufeff'
}

func (d *document) endOfCell(line []byte) int {
	for i, c := range line {
		if c == d.separator || d.separator == ' ' && c == '\t' {
			return i
		}
	}
	return len(line)
}

// quotedCell returns the content and the end of a quoted cell at the start of line, or an end of −1.
func (d *document) quotedCell(line []byte) (cell []byte, end int) {
	if len(line) == 0 || line[0] != '"' {
		return nil, -1
	}
	for i, doubled := 1, false; i < len(line); i++ {
		if line[i] != '"' {
			continue
		}
		if i+1 < len(line) && line[i+1] == '"' {
			i, doubled = i+1, true
			continue
		}
		end = i + 1 + d.endOfCell(line[i+1:])
		if len(bytes.TrimSpace(line[i+1:end])) > 0 {
			break
		}
		if doubled {
			return bytes.ReplaceAll(line[1:i], []byte(`""`), []byte(`"`)), end
		}
		return line[1:i], end
	}
	return nil, -1
}

// cellText takes off the apostrophe that keeps a cell from being run as a formula.
func cellText(cell []byte) string {
	text := string(cell)
	if strings.HasPrefix(text, "'") && looksLikeFormula(text) {
		return text[1:]
	}
	return text
}

// headings returns the cells of a header row, less any empty ones at the end.
func (d *document) headings(line []byte) []string {
	var names []string
	for _, cell := range d.split(nil, line) {
		name := strings.Join(strings.Fields(cellText(cell)), " ")
		if d.separator == ' ' && len(names) > 0 && (strings.HasPrefix(name, "(") || strings.HasPrefix(name, "[")) {
			names[len(names)-1] += " " + name // a unit
		} else {
			names = append(names, name)
		}
	}
	for len(names) > 0 && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	return names
}
