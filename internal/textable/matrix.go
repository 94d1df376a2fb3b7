package textable

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"unicode"
	"unicode/utf8"
)

// MaxValues is the most numbers that a table or a recording may hold.
const MaxValues = 500_000_000

// A Matrix is a table of numbers.
type Matrix struct {
	// Preamble holds the titles, comments and headers above the numbers.
	Preamble []string
	// Header and Units are nil, or have a cell for each column.
	Header, Units []string
	// IsText marks the columns of labels or clock times, whose values are NaN or seconds.
	IsText []bool
	// Words holds, for each such column, its first cell that is neither a number nor a clock time.
	Words         []string
	Rows, Columns int
	// Values holds one row after another, with NaN for a missing value.
	Values []float64
	// Footer is the line of the first note below the numbers, or 0.
	Footer int
	// Stray is the first line whose only cell, below the end of the other columns, is no number and counts as missing; or 0.
	Stray int

	doc   *document
	cells [][]byte
	// jumps holds each row that is not on the line after the row before it.
	jumps []jump
	// short is the first of the rows, up to the latest, that lack their last cells.
	short, shortRows int
}

type jump struct{ row, line int }

// errNoNumbers reports text in which no row of numbers was found.
var errNoNumbers = errors.New("there are no rows of numbers")

// ParseMatrix reads a table of numbers, with or without a header. It takes over data.
func ParseMatrix(data []byte, decimal Decimal) (*Matrix, error) {
	d, err := newDocument(data, decimal)
	if err != nil {
		return nil, err
	}
	if err := d.detectSeparator(); err != nil {
		return nil, err
	}
	d.detectDecimal()
	m := &Matrix{doc: d}
	sample := m.sample()
	first, err := m.findLayout(sample)
	if err != nil {
		return nil, err
	}
	if len(sample) == first+1 && sample[first].last && len(sample[first].texts) == 0 && len(sample[first].values) == m.Columns {
		// A signal on one long line has already been read.
		m.Values, m.Rows, m.jumps = sample[first].values, 1, []jump{{0, sample[first].number}}
		return m, nil
	}
	m.Values = make([]float64, 0, min((bytes.Count(d.text, []byte{'\n'})+1)*m.Columns, len(d.text)/2+1, MaxValues))
	for number, line := range d.lines() {
		if number >= sample[first].number {
			if err := m.add(number, line); err != nil {
				return nil, err
			}
		}
	}
	if m.shortRows == 1 {
		return nil, fmt.Errorf("line %d: the last row lacks some of its %d cells, so the file may be truncated\ncomplete or delete that line", m.short, m.Columns)
	}
	return m, nil
}

// Line returns the line on which a row stands.
func (m *Matrix) Line(row int) int {
	i, exact := slices.BinarySearchFunc(m.jumps, row, func(j jump, row int) int { return j.row - row })
	if !exact {
		i--
	}
	return m.jumps[i].line + row - m.jumps[i].row
}

// Column returns a copy of one column.
func (m *Matrix) Column(column int) []float64 {
	values := make([]float64, m.Rows)
	for row := range values {
		values[row] = m.Values[row*m.Columns+column]
	}
	return values
}

// Continue reads a further line in the table's layout, and keeps nothing of earlier ones.
// The row is valid until the next call, and empty if the line holds none.
func (m *Matrix) Continue(number int, line []byte) (row []float64, err error) {
	m.Values, m.Rows, m.jumps = m.Values[:0], 0, m.jumps[:0]
	if !m.doc.isBlank(line) {
		err = m.add(number, line)
	}
	return m.Values, err
}

// appendPlain appends the numbers of a line that holds nothing else. It is the path of nearly every line.
func (d *document) appendPlain(dst []float64, line []byte) (_ []float64, ok bool) {
	separator, mark := d.separator, byte(d.decimal)
	for i := 0; ; {
		for i < len(line) && line[i] == ' ' {
			i++
		}
		if i == len(line) {
			return dst, true
		}
		value, length := scanNumber(line[i:], mark)
		if length == 0 {
			return dst, false
		}
		dst = append(dst, value)
		if i += length; i == len(line) {
			return dst, true
		}
		if line[i] != separator {
			return dst, false
		}
		i++
	}
}

// add reads one line below the header.
func (m *Matrix) add(number int, line []byte) error {
	start := len(m.Values)
	if start+m.Columns > min(MaxValues, 1<<20+8*len(m.doc.text)) {
		return fmt.Errorf("line %d: the table is past the limit of %d million values, or is nearly all empty\nsplit it into parts", number, MaxValues/1_000_000)
	}
	values, plain := m.doc.appendPlain(m.Values, line)
	cells := m.Columns
	if !plain || len(values) != start+m.Columns {
		if m.skips(number, line) {
			return nil
		}
		var err error
		if values, err = m.appendCells(values[:start], number); err != nil {
			return err
		}
		cells = len(m.cells)
	}
	switch {
	case m.Footer != 0:
		return fmt.Errorf("line %d: there is text among the rows of numbers\ndelete it, or put # in front of it", m.Footer)
	case cells < m.Columns:
		if m.shortRows++; m.shortRows == 1 {
			m.short = number
		}
	case m.shortRows > 0:
		return fmt.Errorf("line %d: the row has fewer than the %d cells of the others\ncomplete it, with NaN for a missing value", m.short, m.Columns)
	}
	if n := len(m.jumps); n == 0 || m.jumps[n-1].line+m.Rows-m.jumps[n-1].row != number {
		m.jumps = append(m.jumps, jump{m.Rows, number})
	}
	m.Values = values
	m.Rows++
	return nil
}

// skips splits a line into m.cells, and reports whether it is a comment, a repeated header or a note at the foot.
func (m *Matrix) skips(number int, line []byte) bool {
	m.cells = m.doc.split(m.cells[:0], line)
	if isComment(line) || len(m.cells) == 0 || isComment(m.cells[0]) {
		return true
	}
	first := m.cells[0]
	if letter, _ := utf8.DecodeRune(first); !unicode.IsLetter(letter) || isMissing(first) || m.IsText[0] || m.Rows == 0 && m.Footer == 0 {
		return false
	}
	if m.Header != nil && slices.Equal(m.doc.headings(line), m.Header) {
		return true
	}
	numbers := 0
	for _, cell := range m.cells {
		if _, err := m.doc.number(cell); err == nil && len(cell) > 0 {
			numbers++
		}
	}
	if numbers > 0 && numbers == m.Columns-1 {
		return false // a row of data with one bad cell
	}
	if m.Footer == 0 {
		m.Footer = number
	}
	return true
}

// appendCells appends a whole row from m.cells.
func (m *Matrix) appendCells(dst []float64, number int) ([]float64, error) {
	for i, cell := range m.cells {
		value, err := m.doc.number(cell)
		switch {
		case i >= m.Columns && len(cell) > 0:
			return nil, fmt.Errorf("line %d: there are more than the %d cells of the other rows\ncorrect that line", number, m.Columns)
		case i >= m.Columns:
		case err != nil && !m.IsText[i] && m.standsAlone(i):
			dst, m.Stray = append(dst, value), cmp.Or(m.Stray, number)
		case err != nil && !m.IsText[i]:
			return nil, fmt.Errorf("line %d, column %d: %.40q %w", number, i+1, cell, err)
		case err != nil:
			if dst = append(dst, clockSeconds(cell)); m.Words[i] == "" && math.IsNaN(dst[len(dst)-1]) {
				m.Words[i] = string(cell)
			}
		default:
			dst = append(dst, value)
		}
	}
	for i := len(m.cells); i < m.Columns; i++ {
		dst = append(dst, math.NaN())
	}
	return dst, nil
}

// standsAlone reports whether a cell, past the second column, is the only one of m.cells that is not empty.
func (m *Matrix) standsAlone(column int) bool {
	filled := func(cell []byte) bool { return len(cell) > 0 }
	return column >= 2 && slices.IndexFunc(m.cells, filled) == column && !slices.ContainsFunc(m.cells[column+1:], filled)
}
