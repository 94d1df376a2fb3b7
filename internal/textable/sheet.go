package textable

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// A Dialect holds what the user has said of a text. Its zero value leaves all to be told from the text.
type Dialect struct {
	Decimal  Decimal
	CodePage CodePage
}

// A Sheet is text that is read from the top down, by a reader that knows its layout: lines of a
// header, and then rows of numbers. Its separator and decimal mark are those of the numbers.
type Sheet struct {
	// CodePage is the one in which the text was read, or zero for Unicode.
	CodePage CodePage

	doc *document
	at  cursor
	// fault says why the separator is unknown. It matters only to rows of numbers.
	fault error
}

// NewSheet decodes text or a workbook. It takes over data.
func NewSheet(data []byte, dialect Dialect) (*Sheet, error) {
	d, err := newDocument(data, dialect)
	if err != nil {
		return nil, err
	}
	s := &Sheet{CodePage: d.codePage, doc: d, fault: d.detectSeparator()}
	d.detectDecimal()
	s.at = d.start()
	return s, nil
}

// Text returns the whole text, as UTF-8.
func (s *Sheet) Text() []byte { return s.doc.text }

// A Line is one line of a header. Blank lines are skipped, and the Line past the end has the Number 0.
type Line struct {
	Number int
	// Text is the line without the separators at its end, or its only cell.
	Text string
	// Cells has no empty ones at its end.
	Cells []string
	// Key is that of the first cell.
	Key string
	// HoldsNumbers says that the first cell that is not empty or a dash is a number, NaN or a clock time.
	HoldsNumbers bool
}

// Cell returns a cell, which is empty if there is none.
func (l Line) Cell(i int) string {
	if i < 0 || i >= len(l.Cells) {
		return ""
	}
	return l.Cells[i]
}

// Next takes the next line.
func (s *Sheet) Next() Line { return s.line(s.at.next()) }

// Peek returns the next line, and leaves it there.
func (s *Sheet) Peek() Line {
	ahead := s.at
	return s.line(ahead.next())
}

// SkipNumbers passes over lines that start with a digit, without splitting them.
func (s *Sheet) SkipNumbers() {
	for ahead := s.at; ; s.at = ahead {
		if _, text := ahead.next(); len(text) == 0 || text[0]-'0' > 9 {
			return
		}
	}
}

// A Header is the lines above some rows of numbers.
type Header []Line

// Header takes the lines up to the next row of numbers.
func (s *Sheet) Header() (header Header) {
	for len(header) < maxTitleRows {
		ahead := s.at
		line := s.line(ahead.next())
		if line.Number == 0 || line.HoldsNumbers {
			break
		}
		header, s.at = append(header, line), ahead
	}
	return header
}

// Top returns the starts of the first lines, down to a few rows of numbers. It serves to tell a layout.
func (s *Sheet) Top() (top Header) {
	const enoughLines, enoughRows, longest = 60, 3, 1024
	for at, rows := s.doc.start(), 0; len(top) < enoughLines && rows < enoughRows; {
		number, text := at.next()
		if number == 0 {
			break
		}
		line := s.line(number, text[:min(len(text), longest)])
		top = append(top, line)
		if line.HoldsNumbers {
			rows++
		}
	}
	return top
}

// Index returns the place of the first line whose first cell has the given Key, or −1.
func (h Header) Index(key string) int {
	return slices.IndexFunc(h, func(line Line) bool { return line.Key == key })
}

// Line returns a line by its place, or the zero Line.
func (h Header) Line(i int) Line {
	if i < 0 || i >= len(h) {
		return Line{}
	}
	return h[i]
}

// Values returns the first line with the given Key, less its first cell; or the zero Line.
func (h Header) Values(key string) Line {
	line := h.Line(h.Index(key))
	line.Cells = line.Cells[min(1, len(line.Cells)):]
	return line
}

// line splits a line. Above one column of numbers, or where it lacks their separator, a header has its own.
func (s *Sheet) line(number int, text []byte) Line {
	splitter := document{separator: s.doc.separator}
	switch {
	case splitter.separator == ' ' && !s.doc.spaced:
		splitter.separator = '\t'
		if i := bytes.IndexAny(text, "\t;,"); i >= 0 && (text[i] != ',' || s.doc.decimal != DecimalComma) {
			splitter.separator = text[i]
		}
	case splitter.separator == ' ' || bytes.IndexByte(text, splitter.separator) < 0:
		if bytes.IndexByte(text, '\t') >= 0 {
			splitter.separator = '\t'
		}
	}
	line := Line{Number: number, Text: strings.TrimSpace(strings.TrimRight(string(text), separators))}
	cells := splitter.split(nil, text)
	for len(cells) > 0 && len(cells[len(cells)-1]) == 0 {
		cells = cells[:len(cells)-1]
	}
	for _, cell := range cells {
		line.Cells = append(line.Cells, strings.Join(strings.Fields(string(cell)), " "))
	}
	if len(cells) == 1 {
		line.Text = line.Cells[0]
	}
	first := slices.IndexFunc(cells, func(cell []byte) bool { return len(bytes.Trim(cell, "-")) > 0 })
	line.HoldsNumbers = first >= 0 && s.doc.isValue(cells[first]) ||
		first == 0 && !isComment(text) && s.doc.isFaultyRow(cells)
	if name := line.Cell(0); !line.HoldsNumbers && len(name) < 80 {
		line.Key = Key(strings.TrimRight(name, ":= "))
	}
	return line
}

// isValue reports whether a cell is a number, a missing one, or a time or a date.
func (d *document) isValue(cell []byte) bool {
	_, err := d.number(cell)
	return err != errNotNumber || len(cell) > 0 && cell[0]-'0' <= 9 && len(bytes.Trim(cell, "0123456789:./-, ")) == 0
}

// isFaultyRow reports whether cells are numbers but for a first that is nearly one, as "about 0" and "0 s" are.
func (d *document) isFaultyRow(cells [][]byte) bool {
	isWord := func(cell []byte) bool { return !d.isValue(cell) }
	return len(cells) > 1 && nearlyZero.Match(cells[0]) && !slices.ContainsFunc(cells[1:], isWord)
}

// A Shape says what rows of numbers look like.
type Shape struct {
	Columns int
	// Words lists the columns that may hold words or clock times beside numbers. Any column may hold words alone.
	Words []int
	// Ragged lets any row lack its last cells.
	Ragged bool
	// Remarks lets cells follow the last column. They become notes.
	Remarks bool
}

// Rows takes rows of numbers, up to a line that starts with a word and is no row.
func (s *Sheet) Rows(shape Shape) (*Matrix, error) {
	if s.fault != nil {
		return nil, s.fault
	}
	m := &Matrix{doc: s.doc, Columns: shape.Columns, shape: shape}
	m.IsText, m.Words = make([]bool, m.Columns), make([]string, m.Columns)
	for _, column := range shape.Words {
		m.IsText[column] = true
	}
	m.Values = make([]float64, 0, roomFor(s.at.rest, m.Columns))
	for ahead := s.at; m.Columns > 0; s.at = ahead {
		number, line := ahead.next()
		if number == 0 || m.endsRows(line) {
			break
		}
		if err := m.add(number, line); err != nil {
			return nil, err
		}
	}
	if m.Rows == 0 {
		return nil, errNoNumbers
	}
	return m, cmp.Or(m.checkWords(), m.checkLastRow())
}

// roomFor returns about how many values lie in the rows before a line that starts with a letter of ASCII.
func roomFor(text []byte, columns int) int {
	rows, size := 1, 0
	for line := range bytes.Lines(text) {
		if line[0]|0x20-'a' <= 'z'-'a' {
			break
		}
		rows, size = rows+1, size+len(line)
	}
	return min(rows*columns, size/2+1, MaxValues)
}

// checkWords reports a word that made its column pass for one of words, until numbers followed.
func (m *Matrix) checkWords() error {
	isNumber := func(value float64) bool { return !math.IsNaN(value) }
	checked := slices.Clone(m.shape.Words)
	for _, note := range m.Notes {
		if note.Column < 0 || note.Column >= m.Columns || slices.Contains(checked, note.Column) {
			continue
		}
		checked = append(checked, note.Column)
		if slices.ContainsFunc(m.Column(note.Column), isNumber) {
			return fmt.Errorf("line %d, column %d: %.40q %w", m.Line(note.Row), note.Column+1, note.Text, errNotNumber)
		}
	}
	return nil
}

// endsRows reports whether a line starts with a word, and is not a row with one bad cell.
func (m *Matrix) endsRows(line []byte) bool {
	if c := line[0]; c-'0' <= 9 || c == '-' || isComment(line) {
		return false
	}
	m.cells = m.doc.split(m.cells[:0], line)
	if len(m.cells) == 0 || m.doc.isValue(m.cells[0]) {
		return false
	}
	isWord := func(cell []byte) bool {
		value, _ := m.doc.number(cell)
		return math.IsNaN(value)
	}
	if nearlyZero.Match(m.cells[0]) {
		return false
	}
	return m.Columns == 1 || len(m.cells) < m.Columns || slices.ContainsFunc(m.cells[1:m.Columns], isWord)
}

// Footer takes what is left, and returns its first line, or 0. More rows of numbers are an error.
func (s *Sheet) Footer() (first int, err error) {
	first = s.Peek().Number
	for line := s.Next(); line.Number != 0; line = s.Next() {
		if line.HoldsNumbers {
			return 0, errAmongRows(first)
		}
	}
	return first, nil
}

func errAmongRows(line int) error {
	return fmt.Errorf("line %d: there is text among the rows of numbers\ndelete it, or put # in front of it", line)
}
