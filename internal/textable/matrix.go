package textable

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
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
	// Stray is the first line whose only cell, below the end of the other columns, is no number and counts as missing;
	// or 0.
	Stray int
	// Notes holds the words among the numbers, in order.
	Notes []Note

	doc   *document
	shape Shape // zero if the layout was found and not given
	// latest holds, for each column of words, the last one and its row.
	latest []Note
	cells  [][]byte
	// sampledNumbers marks the columns that have numbers near the top.
	sampledNumbers []bool
	// jumps holds each row that is not on the line after the row before it.
	jumps []jump
	// short is the first of the rows, up to the latest, that lack their last cells.
	short, shortRows int
}

// A Note is a comment, a cell past the last column, or a word that differs from the one in the row above.
type Note struct {
	Row int
	// Column is −1 for a comment on a line of its own, which stands above its Row.
	Column int
	Text   string
}

// maxNotes keeps a column of words that all differ from filling memory.
const maxNotes = 100_000

type jump struct{ row, line int }

// errNoNumbers reports text in which no row of numbers was found.
var errNoNumbers = errors.New("there are no rows of numbers")

// ParseMatrix reads a table of numbers, with or without a header. It takes over data.
func ParseMatrix(data []byte, decimal Decimal) (*Matrix, error) {
	s, err := NewSheet(data, Dialect{Decimal: decimal})
	if err != nil {
		return nil, err
	}
	return s.Matrix()
}

// Matrix takes the whole sheet as one table, and finds its header.
func (s *Sheet) Matrix() (*Matrix, error) {
	if s.fault != nil {
		return nil, s.fault
	}
	d := s.doc
	m := &Matrix{doc: d}
	s.at.rest = nil
	sample := m.sample()
	first, err := m.findLayout(sample)
	if err != nil {
		return nil, err
	}
	if len(sample) == first+1 && sample[first].last &&
		len(sample[first].texts) == 0 && len(sample[first].values) == m.Columns {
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
	return m, m.checkLastRow()
}

// ErrShortRow reports a last row that lacks cells.
var ErrShortRow = errors.New("so the file may be truncated\ncomplete or delete that line")

func (m *Matrix) checkLastRow() error {
	if m.shortRows == 1 {
		return fmt.Errorf("line %d: the last row lacks some of its %d cells, %w", m.short, m.Columns, ErrShortRow)
	}
	return nil
}

// Decimal returns the decimal mark, or DetectDecimal if the numbers do not show it.
func (m *Matrix) Decimal() Decimal {
	if m.doc.certain {
		return m.doc.decimal
	}
	return DetectDecimal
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

// AllColumns returns a copy of each column.
func (m *Matrix) AllColumns() [][]float64 { return Transpose(m.Values, m.Rows, m.Columns) }

// Transpose returns a copy of each column of values that are stored row after row.
func Transpose(values []float64, rows, columns int) [][]float64 {
	const tile = 128 // rows, which stay in the cache while each column is taken from them
	copies := make([][]float64, columns)
	for column := range copies {
		copies[column] = make([]float64, rows)
	}
	for top := 0; top < rows; top += tile {
		for column, copied := range copies {
			from := values[top*columns+column:]
			copied = copied[top:min(top+tile, rows)]
			for i := range copied {
				copied[i] = from[i*columns]
			}
		}
	}
	return copies
}

// Continue reads a further line in the table's layout, and keeps nothing of earlier ones.
// The row is valid until the next call, and empty if the line holds none.
func (m *Matrix) Continue(number int, line []byte) (row []float64, err error) {
	m.Values, m.Rows, m.jumps, m.Notes = m.Values[:0], 0, m.jumps[:0], m.Notes[:0]
	if !m.doc.isBlank(line) {
		err = m.add(number, line)
	}
	return m.Values, err
}
