package textable

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"unicode"
	"unicode/utf8"
)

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
		i += length
		if i == len(line) {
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
		return fmt.Errorf("line %d: the table is past the limit of %d million values, or is nearly all empty\n"+
			"split it into parts", number, MaxValues/1_000_000)
	}
	values, plain := m.doc.appendPlain(m.Values, line)
	cells := m.Columns
	if !plain || len(values) != start+m.Columns {
		if m.skips(number, line) {
			return nil
		}
		var err error
		values, err = m.appendCells(values[:start], number)
		if err != nil {
			return err
		}
		cells = len(m.cells)
	}
	switch {
	case m.Footer != 0:
		return errAmongRows(m.Footer)
	case m.shape.Ragged:
	case cells < m.Columns:
		m.shortRows++
		if m.shortRows == 1 {
			m.short = number
		}
	case m.shortRows > 0:
		return fmt.Errorf("line %d: the row has fewer than the %d cells of the others\n"+
			"complete it, with NaN for a missing value", m.short, m.Columns)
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
	if len(m.cells) == 0 {
		return true
	}
	if isComment(line) || isComment(m.cells[0]) {
		m.note(-1, bytes.Trim(line, "#%/\""+separators))
		return true
	}
	if m.shape.Columns > 0 {
		return false
	}
	first := m.cells[0]
	letter, _ := utf8.DecodeRune(first)
	if !unicode.IsLetter(letter) || isMissing(first) || m.IsText[0] || m.Rows == 0 && m.Footer == 0 {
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
		if i < len(m.latest) && m.latest[i].Row == m.Rows-1 && len(cell) > 0 && m.latest[i].Text == string(cell) {
			dst, m.latest[i].Row = append(dst, math.NaN()), m.Rows // a label goes on
			continue
		}
		value, err := m.doc.number(cell)
		if err == errNotNumber && i < m.Columns && !m.IsText[i] {
			m.IsText[i] = m.holdsEvents(i, cell)
		}
		switch {
		case i >= m.Columns && len(cell) > 0 && (m.shape.Remarks || isComment(m.cells[m.Columns])):
			m.note(i, cell)
		case i >= m.Columns && len(cell) > 0:
			return nil, fmt.Errorf("line %d: there are more than the %d cells of the other rows\ncorrect that line",
				number, m.Columns)
		case i >= m.Columns:
		case err != nil && !m.IsText[i] && m.standsAlone(i):
			dst, m.Stray = append(dst, value), cmp.Or(m.Stray, number)
		case err != nil && !m.IsText[i]:
			return nil, fmt.Errorf("line %d, column %d: %.40q %w", number, i+1, cell, err)
		case err != nil:
			seconds := ClockSeconds(cell)
			dst = append(dst, seconds)
			if math.IsNaN(seconds) {
				m.noteWord(i, cell)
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

func (m *Matrix) note(column int, text []byte) {
	if len(m.Notes) < maxNotes && len(text) > 0 {
		m.Notes = append(m.Notes, Note{m.Rows, column, string(text)})
	}
}

// noteWord notes a word that does not go on from the row above.
func (m *Matrix) noteWord(column int, cell []byte) {
	if m.latest == nil {
		m.latest = make([]Note, m.Columns)
	}
	m.note(column, cell)
	m.latest[column] = Note{m.Rows, column, string(cell)}
	m.Words[column] = cmp.Or(m.Words[column], m.latest[column].Text)
}

// holdsEvents reports whether a word stands under a heading that has had no numbers, in the sample or since.
func (m *Matrix) holdsEvents(column int, cell []byte) bool {
	letter, _ := utf8.DecodeRune(cell)
	isNumber := func(value float64) bool { return !math.IsNaN(value) }
	mayHoldWords := m.shape.Columns > 0 && column > 0 || m.Header != nil && !m.sampledNumbers[column]
	return mayHoldWords && unicode.IsLetter(letter) && !slices.ContainsFunc(m.Column(column), isNumber)
}

// standsAlone reports whether a cell, past the second column, is the only one of m.cells that is not empty.
func (m *Matrix) standsAlone(column int) bool {
	filled := func(cell []byte) bool { return len(cell) > 0 }
	return column >= 2 && slices.IndexFunc(m.cells, filled) == column &&
		!slices.ContainsFunc(m.cells[column+1:], filled)
}
