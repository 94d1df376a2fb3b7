package datasets

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/scanemg/scanemg/internal/atomicfile"
)

// A Writer stores rows as they come, in constant memory. The same rows give the
// same bytes, however they are split among calls.
type Writer struct {
	encoder   encoder
	block     *Table
	blockRows int
	files     atomicfile.Set
}

// An encoder writes blocks in one format.
type encoder interface {
	encode(block *Table) error
	close() error
}

// NewWriter starts an Arrow IPC file on out.
func NewWriter(out io.Writer, schema Schema) (*Writer, error) {
	return newRecordWriter(out, formatArrow, schema)
}

// NewParquetWriter starts a Parquet file on out.
// Its footer is held until Close, which takes a fiftieth of the file's size.
func NewParquetWriter(out io.Writer, schema Schema) (*Writer, error) {
	return newRecordWriter(out, formatParquet, schema)
}

func newRecordWriter(out io.Writer, format string, schema Schema) (*Writer, error) {
	w, err := newWriter(schema)
	if err != nil {
		return nil, err
	}
	w.encoder, err = newRecordEncoder(out, format, schema)
	return w, err
}

func newWriter(schema Schema) (*Writer, error) {
	if err := schema.validate(); err != nil {
		return nil, err
	}
	return &Writer{block: NewTable(schema, 0), blockRows: schema.blockRows()}, nil
}

// Outputs returns the format that Create gives to a path, csv, parquet or arrow, and the files that it makes.
func Outputs(path string) (format string, paths []string, err error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".xlsx", ".npy", ".mat", ".json", ".txt", ".tsv", ".gz", ".h5", ".edf", ".wav", ".hea", ".html", ".model":
		return "", nil, fmt.Errorf("cannot write a data set as %s\nend the name in .arrow, .parquet or .csv", path)
	case ".parquet", ".pq":
		return formatParquet, []string{path}, nil
	case ".csv":
		return formatCSV, []string{path, sidecarPath(path)}, nil
	}
	return formatArrow, []string{path}, nil
}

// Create starts a file: CSV if its name ends in .csv, with its settings beside it
// in NAME.csv.json; Parquet if it ends in .parquet; and otherwise Arrow.
// Nothing shows at the path until Close. Defer Discard.
func Create(path string, schema Schema) (*Writer, error) {
	format, _, err := Outputs(path)
	if err != nil {
		return nil, err
	}
	w, err := newWriter(schema)
	if err != nil {
		return nil, err
	}
	file, err := w.files.Create(path)
	if err != nil {
		return nil, err
	}
	if format == formatCSV {
		w.encoder, err = newCSVEncoder(file, &w.files, schema)
	} else {
		w.encoder, err = newRecordEncoder(file, format, schema)
	}
	if err != nil {
		w.Discard()
		return nil, err
	}
	return w, nil
}

// Write adds the rows of a table that has the writer's columns. It keeps no reference to it.
func (w *Writer) Write(rows *Table) error {
	if !sameTypes(rows.Columns, w.block.Columns) {
		return errors.New("the rows do not have the columns of the table being written")
	}
	for first := 0; first < rows.rows; {
		end := min(rows.rows, first+w.blockRows-w.block.rows)
		w.block.Append(rows, first, end)
		first = end
		if w.block.rows == w.blockRows {
			if err := w.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (w *Writer) flush() error {
	if w.block.rows == 0 {
		return nil
	}
	defer w.block.Resize(0)
	return w.encoder.encode(w.block)
}

// Close finishes the table. A file from Create then appears at its path.
func (w *Writer) Close() error {
	defer w.Discard()
	if err := w.flush(); err != nil {
		return err
	}
	if err := w.encoder.close(); err != nil {
		return err
	}
	return w.files.Commit()
}

// Discard drops a file from Create, unless Close has finished it.
func (w *Writer) Discard() { w.files.Discard() }

// Write stores a whole table, in the way of Create.
func Write(path string, table *Table) error {
	w, err := Create(path, table.Schema)
	if err != nil {
		return err
	}
	defer w.Discard()
	if err := w.Write(table); err != nil {
		return err
	}
	return w.Close()
}
