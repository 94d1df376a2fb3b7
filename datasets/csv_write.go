package datasets

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/textable"
)

// listHeading names the CSV column of one value of a List.
func listHeading(column Column, i int) string { return fmt.Sprintf("%s[%d]", column.Name, i) }

type csvEncoder struct {
	out         *textable.Writer
	sidecar     sidecar
	sidecarFile io.Writer
}

func newCSVEncoder(file *atomicfile.File, files *atomicfile.Set, schema Schema) (encoder, error) {
	sidecarFile, err := files.Create(sidecarPath(file.Path()))
	if err != nil {
		return nil, err
	}
	e := &csvEncoder{sidecar: sidecar{Version: formatVersion, Schema: schema}, sidecarFile: sidecarFile}
	e.out = textable.NewWriter(io.MultiWriter(file, &e.sidecar))
	for _, column := range schema.Columns {
		if column.Type != List {
			e.out.Text(column.Name)
			continue
		}
		for i := range column.Size {
			e.out.Text(listHeading(column, i))
		}
	}
	return e, e.out.EndRow()
}

func (e *csvEncoder) encode(block *Table) error {
	for row := range block.rows {
		for i, column := range block.Columns {
			switch c := &block.cells[i]; column.Type {
			case Float64:
				e.out.Float64(c.float64s[row])
			case Integer, Text:
				e.out.Text(block.Text(row, i))
			default:
				n := column.floats()
				for _, value := range c.float32s[row*n:][:n] {
					e.out.Float32(value)
				}
			}
		}
		if err := e.out.EndRow(); err != nil {
			return err
		}
	}
	e.sidecar.Rows += block.rows
	return nil
}

func (e *csvEncoder) close() error {
	if err := e.out.Flush(); err != nil {
		return err
	}
	encoder := json.NewEncoder(e.sidecarFile)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(e.sidecar)
}
