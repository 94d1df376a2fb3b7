package datasets

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/internal/textable"
)

// openText loads delimited text or a workbook. It takes over data.
func openText(data []byte, settings *sidecar) (*Reader, error) {
	sum := crc32.ChecksumIEEE(data)
	resaved := settings != nil && settings.startsOtherwise(data)
	if settings != nil && !resaved && settings.cutInLastCell(data) {
		return nil, errors.New("the file ends inside its last cell, so it is truncated\nmake or copy it again")
	}
	text, err := textable.ParseTable(data)
	if errors.Is(err, textable.ErrNotText) {
		return nil, errors.New("this is neither an Arrow IPC file, nor Parquet, nor a table in text\n" +
			"give a data set that generate or extract wrote")
	} else if err != nil {
		return nil, err
	}
	var schema Schema
	if settings != nil && settings.describes(text.Header) {
		schema = settings.Schema
	} else {
		settings = nil
	}
	if len(text.Header) > maxColumns && settings == nil {
		return nil, fmt.Errorf("a table has at most %d columns, not %d", maxColumns, len(text.Header))
	}
	schema.Columns = columnsFromText(text, schema.Columns)
	if err := schema.validate(); err != nil {
		return nil, err
	}
	t := NewTable(schema, 0)
	for row, err := range text.Rows() {
		if err == nil && row.Short {
			err = fmt.Errorf("line %d: the row lacks some of its %d cells, so the file may be truncated\n"+
				"make or copy it again", row.Line, len(text.Header))
		}
		if err == nil {
			err = t.appendText(row)
		}
		if err != nil {
			return nil, err
		}
	}
	if settings != nil && t.rows < settings.Rows && !resaved && !t.skipsRows() {
		return nil, fmt.Errorf("the table has %d rows and its settings say %d, so it may be truncated\n"+
			"if rows were removed on purpose, correct \"rows\" in the .json file beside it", t.rows, settings.Rows)
	}
	r := t.Reader()
	r.checksummed = settings != nil && settings.CRC32 == sum
	return r, nil
}

// skipsRows reports whether a table's first column of units or entries shows that rows were picked or reordered.
// Rows that are only missing from the end may have been lost.
func (t *Table) skipsRows() bool {
	if t.Columns[0].Role != Group {
		return false
	}
	numbers := t.Integers(0)
	for i := 1; i < len(numbers); i++ {
		if step := numbers[i] - numbers[i-1]; step != 0 && step != 1 {
			return true
		}
	}
	return false
}

// columnsFromText describes each heading as the settings do, or else by what its cells hold.
func columnsFromText(text *textable.Table, known []Column) []Column {
	described := byHeading(known)
	var columns []Column
	var inferred []Type
	for i := 0; i < len(text.Header); {
		column, ok := described(text.Header[i])
		width := max(1, column.floats())
		if !ok || i+width > len(text.Header) ||
			column.Type == List && !strings.EqualFold(text.Header[i+width-1], listHeading(column, width-1)) {
			if inferred == nil {
				inferred = inferTypes(text)
			}
			column, width = Column{Name: text.Header[i], Type: inferred[i]}, 1
			if column.Name == "" {
				column.Name = fmt.Sprintf("column %d", i+1)
			}
		}
		columns, i = append(columns, column), i+width
	}
	return columns
}

// inferTypes takes a column for numbers if nearly all its cells are, so that a slip in one is named,
// not turned into text.
func inferTypes(text *textable.Table) []Type {
	balance := make([]int, len(text.Header))
	types := slices.Repeat([]Type{Text}, len(text.Header))
	for row := range text.Rows() {
		if row.Short {
			break
		}
		for i := range balance {
			if value, err := row.Number(i); err != nil {
				balance[i] -= 20
			} else if !math.IsNaN(value) {
				balance[i]++
			}
		}
	}
	for i := range types {
		if balance[i] >= 0 {
			types[i] = Float64
		}
	}
	return types
}

func (t *Table) appendText(row textable.Row) error {
	cell := 0
	for i, column := range t.Columns {
		c := &t.cells[i]
		if column.Type == Text {
			c.texts = append(c.texts, row.Text(cell))
			cell++
			continue
		}
		for range max(1, column.floats()) {
			value, err := row.Number(cell)
			if err != nil {
				return err
			}
			switch column.Type {
			case Float64:
				c.float64s = append(c.float64s, value)
			case Integer:
				whole, err := strconv.ParseInt(row.Text(cell), 10, 64)
				if math.IsNaN(value) {
					whole = missingInteger
				} else if err != nil {
					whole = int64(value)
					if float64(whole) != value {
						return fmt.Errorf("line %d, column %s: %g is not a whole number", row.Line, column.Name, value)
					}
				}
				c.integers = append(c.integers, whole)
			default:
				c.float32s = append(c.float32s, float32(value))
			}
			cell++
		}
	}
	t.rows++
	return nil
}
