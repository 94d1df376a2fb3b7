package datasets

import "fmt"

// Select returns a reader of some of the table's columns and rows, under another description.
// Each of the schema's columns is the table's of that name, and takes its type from there.
// Keep, unless nil, is asked about each row by its number from 0, perhaps more than once.
//
// The result reads through r, which must stay open. No checksum vouches for it.
func (r *Reader) Select(schema Schema, keep func(row int) bool) (*Reader, error) {
	from := make([]int, len(schema.Columns))
	schema.Columns = append([]Column(nil), schema.Columns...)
	for i := range schema.Columns {
		column := &schema.Columns[i]
		from[i] = r.schema.Index(column.Name)
		if from[i] < 0 {
			return nil, named(r.name, fmt.Errorf("there is no column %q", column.Name))
		}
		column.Type, column.Size = r.schema.Columns[from[i]].Type, r.schema.Columns[from[i]].Size
	}
	if err := schema.validate(); err != nil {
		return nil, named(r.name, err)
	}
	if keep == nil {
		keep = func(int) bool { return true }
	}

	type origin struct{ block, firstRow int }
	var origins []origin
	selected, first := &Reader{name: r.name, schema: schema}, 0
	for block, rows := range r.blockRows {
		kept := 0
		for row := range rows {
			if keep(first + row) {
				kept++
			}
		}
		if kept > 0 {
			origins, selected.blockRows = append(origins, origin{block, first}), append(selected.blockRows, kept)
		}
		first += rows
	}
	selected.appendBlock = func(dst *Table, block int) error {
		whole, o := NewTable(r.schema, 0), origins[block]
		r.mu.Lock()
		defer r.mu.Unlock()
		if err := r.appendBlock(whole, o.block); err != nil {
			return err
		}
		part := &Table{Schema: schema, rows: whole.rows}
		for _, column := range from {
			part.cells = append(part.cells, whole.cells[column])
		}
		dst.appendKept(part, func(row int) bool { return keep(o.firstRow + row) })
		return nil
	}
	return selected, nil
}

// appendKept adds some of the rows of a table with the same columns, a run at a time.
func (t *Table) appendKept(other *Table, keep func(row int) bool) {
	for first := 0; first < other.rows; first++ {
		end := first
		for end < other.rows && keep(end) {
			end++
		}
		if end > first {
			t.Append(other, first, end)
		}
		first = end
	}
}
