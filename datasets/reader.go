package datasets

import (
	"bytes"
	"fmt"
	"io"
	"iter"
	"sync"

	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

// A Reader reads a stored table a block at a time, in any order. It is safe for concurrent use.
// An Arrow or Parquet file may be larger than memory; a text file is loaded when it is opened.
type Reader struct {
	name        string
	schema      Schema
	blockRows   []int
	checksummed bool
	closer      io.Closer

	mu          sync.Mutex
	appendBlock func(dst *Table, block int) error
}

// Open opens a table: an Arrow IPC or Parquet file, or else delimited text or a workbook.
func Open(path string) (*Reader, error) {
	file, info, err := input.Open(path)
	if err != nil {
		return nil, err
	}
	if binaryFormat(headOf(file)) == "" {
		defer file.Close()
		return load(path)
	}
	r, err := NewReader(file, info.Size(), path)
	if err != nil {
		file.Close()
		return nil, err
	}
	r.closer = file
	return r, nil
}

// Is reports whether a file is an Arrow IPC or Parquet file, or CSV with its settings beside it.
func Is(path string) bool {
	if binaryFormat(input.Head(path, headBytes)) != "" {
		return true
	}
	settings, err := readSidecar(path)
	if settings == nil {
		return err != nil // Open says what is wrong with them
	}
	text, ok := textable.Peek(path)
	return !ok || settings.describes(text.Header)
}

// Headings returns the names of a table's columns, from the file's start alone if it is text.
// It returns nil for a file that is no table, or that cannot be read.
func Headings(path string) (names []string) {
	if binaryFormat(input.Head(path, headBytes)) == "" {
		if text, ok := textable.Peek(path); ok {
			return text.Header
		}
		return nil
	}
	r, err := Open(path)
	if err != nil {
		return nil
	}
	defer r.Close()
	for _, column := range r.schema.Columns {
		names = append(names, column.Name)
	}
	return names
}

// load opens what cannot be read in place: text, a gzipped file or a pipe.
func load(path string) (*Reader, error) {
	var data []byte
	var err error
	if binaryFormat(input.Head(path, headBytes)) != "" {
		data, err = input.Read(path)
	} else {
		data, err = textable.Load(path)
	}
	if err != nil {
		return nil, err
	}
	if binaryFormat(data) != "" || input.Extension(path) == "arrow" {
		return NewReader(bytes.NewReader(data), int64(len(data)), path)
	}
	var r *Reader
	settings, err := readSidecar(path)
	if err == nil {
		r, err = openText(data, settings)
	}
	if err != nil {
		return nil, named(path, err)
	}
	r.name = path
	return r, nil
}

// NewReader opens the Arrow IPC or Parquet file of the given size in source.
// Errors start with name, unless it is empty.
func NewReader(source io.ReaderAt, size int64, name string) (*Reader, error) {
	r, err := openRecords(source, size)
	if err != nil {
		return nil, named(name, err)
	}
	r.name = name
	return r, nil
}

// Reader returns a reader of the table's rows, so that code for stored tables can take this one.
func (t *Table) Reader() *Reader {
	r, size := &Reader{schema: t.Schema}, t.blockRows()
	for first := 0; first < t.rows; first += size {
		r.blockRows = append(r.blockRows, min(size, t.rows-first))
	}
	r.appendBlock = func(dst *Table, block int) error {
		dst.Append(t, block*size, block*size+r.blockRows[block])
		return nil
	}
	return r
}

// Name returns the path, or the name given to NewReader.
func (r *Reader) Name() string { return r.name }

// Schema returns the table's columns and settings.
func (r *Reader) Schema() Schema { return r.schema }

// Rows returns the number of rows in the whole table.
func (r *Reader) Rows() int {
	total := 0
	for _, rows := range r.blockRows {
		total += rows
	}
	return total
}

// Blocks returns the number of blocks. Those that a Writer makes hold about 2 MB each, and 8 MB in Parquet.
func (r *Reader) Blocks() int { return len(r.blockRows) }

// BlockRows returns the number of rows in one block.
func (r *Reader) BlockRows(block int) int { return r.blockRows[block] }

// Checksummed reports whether a checksum vouches that the rows read are those that a Writer
// wrote. It is false for a file that another program has saved, and for CSV that has changed.
func (r *Reader) Checksummed() bool { return r.checksummed }

// Block returns one block. It reuses dst, which is nil or an earlier result of this reader.
func (r *Reader) Block(dst *Table, block int) (*Table, error) {
	if dst == nil {
		dst = NewTable(r.schema, 0)
	}
	dst.Resize(0)
	return dst, r.append(dst, block)
}

func (r *Reader) append(dst *Table, block int) error {
	r.mu.Lock()
	defer r.mu.Unlock()
	return named(r.name, r.appendBlock(dst, block))
}

func named(name string, err error) error {
	if err == nil || name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}

// All yields the blocks in order, and stops after an error. Each is valid until the next.
func (r *Reader) All() iter.Seq2[*Table, error] {
	return func(yield func(*Table, error) bool) {
		block := NewTable(r.schema, 0)
		for i := range r.blockRows {
			if _, err := r.Block(block, i); !yield(block, err) || err != nil {
				return
			}
		}
	}
}

// Table reads all rows into memory.
func (r *Reader) Table() (*Table, error) {
	t := NewTable(r.schema, 0)
	for i := range r.blockRows {
		if err := r.append(t, i); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// Close closes the file that Open opened.
func (r *Reader) Close() error {
	if r.closer == nil {
		return nil
	}
	return r.closer.Close()
}

// Read reads a whole table into memory.
func Read(path string) (*Table, error) {
	r, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	return r.Table()
}
