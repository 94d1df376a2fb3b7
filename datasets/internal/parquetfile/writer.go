package parquetfile

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/scanemg/scanemg/datasets/internal/arrowfile"
)

// groupBytes is the size at which a row group ends. Larger ones take more memory to read,
// and smaller ones make the footer long, which is held until the end.
const groupBytes = 7 << 20

// A Writer writes a sealed file of float32, float64, int64, string and fixed-size lists of float32.
// It does not compress, as measured values hardly shrink.
type Writer struct {
	out     *bufio.Writer
	written int64
	footer  format.FileMetaData
	sums    []byte

	columns    []pendingChunk // of the row group under way
	rows, held int64
	page       []byte
}

type pendingChunk struct {
	format.ColumnMetaData
	pages []byte
}

// NewWriter starts a file.
func NewWriter(out io.Writer, schema *arrow.Schema) (*Writer, error) {
	w := &Writer{out: bufio.NewWriter(out), footer: format.FileMetaData{Version: 1, CreatedBy: "scanemg"}}
	w.footer.Schema = append(w.footer.Schema,
		format.SchemaElement{Name: "schema", NumChildren: thrift.New(int32(schema.NumFields()))})
	for _, field := range schema.Fields() {
		elements, err := elementsOf(field.Name, field.Type)
		if err != nil {
			return nil, err
		}
		meta := format.ColumnMetaData{Type: elements[len(elements)-1].Type.V}
		meta.Encoding = []format.Encoding{format.Plain, format.RLE}
		for _, e := range elements {
			meta.PathInSchema = append(meta.PathInSchema, e.Name)
		}
		w.footer.Schema = append(w.footer.Schema, elements...)
		w.columns = append(w.columns, pendingChunk{ColumnMetaData: meta})
	}
	message, err := arrowfile.EncodeSchema(schema)
	if err != nil {
		return nil, err
	}
	for i, key := range schema.Metadata().Keys() {
		w.footer.KeyValueMetadata = append(w.footer.KeyValueMetadata,
			format.KeyValue{Key: key, Value: schema.Metadata().Values()[i]})
	}
	w.footer.KeyValueMetadata = append(w.footer.KeyValueMetadata,
		format.KeyValue{Key: arrowSchemaKey, Value: base64.StdEncoding.EncodeToString(message)})
	return w, w.write([]byte(Magic))
}

// elementsOf describes a column. A list takes three elements.
func elementsOf(name string, kind arrow.DataType) ([]format.SchemaElement, error) {
	e := format.SchemaElement{Name: name, RepetitionType: thrift.New(format.Optional)}
	switch kind.ID() {
	case arrow.FLOAT32:
		e.Type = thrift.New(format.Float)
	case arrow.FLOAT64:
		e.Type = thrift.New(format.Double)
	case arrow.INT64:
		e.Type = thrift.New(format.Int64)
	case arrow.STRING:
		e.Type = thrift.New(format.ByteArray)
		e.ConvertedType, e.LogicalType.Value = thrift.New(deprecated.UTF8), new(format.StringType)
	case arrow.FIXED_SIZE_LIST:
		e.NumChildren = thrift.New[int32](1)
		e.ConvertedType, e.LogicalType.Value = thrift.New(deprecated.List), new(format.ListType)
		list := format.SchemaElement{Name: "list", RepetitionType: thrift.New(format.Repeated),
			NumChildren: e.NumChildren}
		element, err := elementsOf("element", arrow.PrimitiveTypes.Float32)
		return append([]format.SchemaElement{e, list}, element...), err
	default:
		return nil, fmt.Errorf("the column %q cannot be written as %s", name, kind)
	}
	return []format.SchemaElement{e}, nil
}

func (w *Writer) write(data []byte) error {
	w.written += int64(len(data))
	_, err := w.out.Write(data)
	return err
}

// Write adds a record, as a page of each column.
func (w *Writer) Write(record arrow.Record) error {
	for i, column := range record.Columns() {
		var slots int
		w.page, slots = appendPage(w.page[:0], column)
		size := int32(len(w.page))
		header, err := thrift.Marshal(new(thrift.CompactProtocol), &format.PageHeader{
			Type: format.DataPage, UncompressedPageSize: size, CompressedPageSize: size,
			DataPageHeader: thrift.New(format.DataPageHeader{
				NumValues: int32(slots), DefinitionLevelEncoding: format.RLE, RepetitionLevelEncoding: format.RLE,
			}),
		})
		if err != nil {
			return err
		}
		c := &w.columns[i]
		c.pages, c.NumValues = append(append(c.pages, header...), w.page...), c.NumValues+int64(slots)
		w.held += int64(size)
	}
	w.rows += record.NumRows()
	if w.held < groupBytes {
		return nil
	}
	return w.endGroup()
}

// appendPage appends a column's levels and values, and returns how many slots they fill.
func appendPage(page []byte, column arrow.Array) (_ []byte, slots int) {
	if list, ok := column.(*array.FixedSizeList); ok {
		const defined = 3 // the list, its place, and the value
		values := list.ListValues().(*array.Float32).Float32Values()
		row := appendRun(appendRun(nil, 1, 0), len(values)/list.Len()-1, 1)
		page = appendPrefixed(page, bytes.Repeat(row, list.Len()))
		page = appendPrefixed(page, appendRun(nil, len(values), defined))
		return append(page, arrow.Float32Traits.CastToBytes(values)...), len(values)
	}
	page = appendPrefixed(page, definitionRuns(column))
	switch column := column.(type) {
	case *array.Float32:
		page = append(page, arrow.Float32Traits.CastToBytes(column.Float32Values())...)
	case *array.Float64:
		page = append(page, arrow.Float64Traits.CastToBytes(column.Float64Values())...)
	case *array.Int64:
		for row, value := range column.Int64Values() {
			if column.IsValid(row) {
				page = binary.LittleEndian.AppendUint64(page, uint64(value))
			}
		}
	case *array.String:
		for row := range column.Len() {
			page = appendPrefixed(page, []byte(column.Value(row)))
		}
	}
	return page, column.Len()
}

// definitionRuns says which values are there. Only integers are ever null: a missing float is NaN.
func definitionRuns(column arrow.Array) (runs []byte) {
	if column.NullN() == 0 {
		return appendRun(nil, column.Len(), 1)
	}
	for first, end := 0, 0; first < column.Len(); first = end {
		for end < column.Len() && column.IsValid(end) == column.IsValid(first) {
			end++
		}
		level := uint8(0)
		if column.IsValid(first) {
			level = 1
		}
		runs = appendRun(runs, end-first, level)
	}
	return runs
}

func appendRun(runs []byte, count int, level uint8) []byte {
	if count == 0 {
		return runs
	}
	return append(binary.AppendUvarint(runs, uint64(count)<<1), level)
}

func appendPrefixed(dst, part []byte) []byte {
	return append(binary.LittleEndian.AppendUint32(dst, uint32(len(part))), part...)
}

func (w *Writer) endGroup() error {
	if w.rows == 0 {
		return nil
	}
	g, sum := format.RowGroup{NumRows: w.rows, FileOffset: w.written}, uint32(0)
	g.Columns = make([]format.ColumnChunk, len(w.columns))
	for i := range w.columns {
		c := &w.columns[i]
		size := int64(len(c.pages))
		c.DataPageOffset, c.TotalCompressedSize, c.TotalUncompressedSize = w.written, size, size
		g.Columns[i].MetaData, sum = c.ColumnMetaData, crc32.Update(sum, castagnoli, c.pages)
		if err := w.write(c.pages); err != nil {
			return err
		}
		c.pages, c.NumValues = c.pages[:0], 0
	}
	g.TotalByteSize = w.written - g.FileOffset
	w.footer.RowGroups, w.footer.NumRows = append(w.footer.RowGroups, g), w.footer.NumRows+w.rows
	w.sums, w.rows, w.held = binary.LittleEndian.AppendUint32(w.sums, sum), 0, 0
	return nil
}

// Close writes the seal and the footer.
func (w *Writer) Close() error {
	if err := w.endGroup(); err != nil {
		return err
	}
	footer, err := thrift.Marshal(new(thrift.CompactProtocol), &w.footer)
	if err != nil {
		return err
	}
	if len(footer) > maxFooterBytes {
		return fmt.Errorf("%d rows are too many for one Parquet file\nwrite Arrow, or several shards", w.footer.NumRows)
	}
	if len(w.sums) == 0 {
		w.sums = []byte{0} // so that a file without pages does not start like text
	}
	end := binary.LittleEndian.AppendUint32(w.sums, crc32.Checksum(footer, castagnoli))
	end = append(append(end, sealMagic...), footer...)
	end = append(binary.LittleEndian.AppendUint32(end, uint32(len(footer))), Magic...)
	if err := w.write(end); err != nil {
		return err
	}
	return w.out.Flush()
}
