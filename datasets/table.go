package datasets

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// missingInteger stands in an Integer column for an empty cell of a file.
const missingInteger = math.MinInt64

// A Table holds rows in memory, column by column. Its Schema's columns must not be changed.
// The slices that it hands out are its own: they may be written to, and are valid until it is resized.
type Table struct {
	Schema
	rows  int
	cells []cells
}

// cells holds one column, in the field that suits its type.
type cells struct {
	float32s []float32
	float64s []float64
	integers []int64
	texts    []string
}

// NewTable returns a table with the given number of rows, all zero or empty.
func NewTable(schema Schema, rows int) *Table {
	t := &Table{Schema: schema, cells: make([]cells, len(schema.Columns))}
	t.Resize(rows)
	return t
}

// Rows returns the number of rows.
func (t *Table) Rows() int { return t.rows }

// Resize drops rows from the end, or adds rows that are zero or empty.
// Memory is kept, so Resize(0) readies a table to be filled again.
func (t *Table) Resize(rows int) {
	for i, column := range t.Columns {
		switch c := &t.cells[i]; column.Type {
		case Float64:
			c.float64s = resized(c.float64s, rows)
		case Integer:
			c.integers = resized(c.integers, rows)
		case Text:
			c.texts = resized(c.texts, rows)
		default:
			c.float32s = resized(c.float32s, rows*column.floats())
		}
	}
	t.rows = rows
}

func resized[T any](values []T, n int) []T {
	if n <= len(values) {
		return values[:n]
	}
	return append(values, make([]T, n-len(values))...)
}

// Float32s returns the cells of a Float32 column, or those of a List one after another.
func (t *Table) Float32s(column int) []float32 { return t.cells[column].float32s }

// Float64s returns the cells of a Float64 column.
func (t *Table) Float64s(column int) []float64 { return t.cells[column].float64s }

// Integers returns the cells of an Integer column.
func (t *Table) Integers(column int) []int64 { return t.cells[column].integers }

// Texts returns the cells of a Text column.
func (t *Table) Texts(column int) []string { return t.cells[column].texts }

// Number returns a cell of any numeric column. It is NaN if the cell is empty or not a number.
func (t *Table) Number(row, column int) float64 {
	switch c := &t.cells[column]; t.Columns[column].Type {
	case Float32:
		return float64(c.float32s[row])
	case Float64:
		return c.float64s[row]
	case Integer:
		if c.integers[row] != missingInteger {
			return float64(c.integers[row])
		}
	}
	return math.NaN()
}

// Text returns a cell as text, so that labels and groups may be numbers.
// It is empty for a missing number and for a List.
func (t *Table) Text(row, column int) string {
	switch c, kind := &t.cells[column], t.Columns[column].Type; {
	case kind == Text:
		return c.texts[row]
	case math.IsNaN(t.Number(row, column)):
		return ""
	case kind == Integer:
		return strconv.FormatInt(c.integers[row], 10)
	case kind == Float32:
		return strconv.FormatFloat(float64(c.float32s[row]), 'g', -1, 32)
	default:
		return strconv.FormatFloat(c.float64s[row], 'g', -1, 64)
	}
}

// Append adds the rows of other from first up to end. It panics if the columns differ in type.
func (t *Table) Append(other *Table, first, end int) {
	if !sameTypes(t.Columns, other.Columns) {
		panic("datasets: the tables' columns differ")
	}
	for i, column := range t.Columns {
		switch to, from := &t.cells[i], &other.cells[i]; column.Type {
		case Float64:
			to.float64s = append(to.float64s, from.float64s[first:end]...)
		case Integer:
			to.integers = append(to.integers, from.integers[first:end]...)
		case Text:
			to.texts = append(to.texts, from.texts[first:end]...)
		default:
			n := column.floats()
			to.float32s = append(to.float32s, from.float32s[first*n:end*n]...)
		}
	}
	t.rows += end - first
}

func sameTypes(a, b []Column) bool {
	return slices.EqualFunc(a, b, func(a, b Column) bool { return a.Type == b.Type && a.floats() == b.floats() })
}

// tileRows is how many rows are transposed at a time, so that they stay in the cache.
const tileRows = 64

// AppendRows adds rows that are given one after another. Each holds the values of
// the Float32 and List columns, in order; the other columns get zero or empty cells.
// It panics if values is not a whole number of rows.
func (t *Table) AppendRows(values []float32) {
	width := 0
	for _, column := range t.Columns {
		width += column.floats()
	}
	if width == 0 || len(values)%width != 0 {
		panic(fmt.Sprintf("datasets: %d values are not whole rows of %d", len(values), width))
	}
	first := t.rows
	t.Resize(first + len(values)/width)
	for row := first; row < t.rows; row += tileRows {
		end := min(row+tileRows, t.rows)
		tile := values[(row-first)*width : (end-first)*width]
		for i := range t.Columns {
			n, to := t.Columns[i].floats(), t.cells[i].float32s
			if n == 1 {
				gather(to[row:end], tile, width)
			} else if n > 1 {
				for r := range end - row {
					copy(to[(row+r)*n:][:n], tile[r*width:])
				}
			}
			tile = tile[n:]
		}
	}
}

// Matrix appends to dst the given columns, of any numeric type, row after row.
func (t *Table) Matrix(dst []float32, columns []int) []float32 {
	width, start := len(columns), len(dst)
	dst = slices.Grow(dst, t.rows*width)[:start+t.rows*width]
	for row := 0; row < t.rows; row += tileRows {
		end := min(row+tileRows, t.rows)
		tile := dst[start+row*width:]
		for i, column := range columns {
			if t.Columns[column].Type == Float32 {
				scatter(tile[i:], t.cells[column].float32s[row:end], width)
				continue
			}
			for r := row; r < end; r++ {
				tile[(r-row)*width+i] = float32(t.Number(r, column))
			}
		}
	}
	return dst
}

func gather(to, from []float32, stride int) {
	for i := range to {
		to[i] = from[i*stride]
	}
}

func scatter(to, from []float32, stride int) {
	for i, value := range from {
		to[i*stride] = value
	}
}
