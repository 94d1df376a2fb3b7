package datasets

import (
	"bytes"
	"encoding/json"
	"io"
	"strconv"
	"strings"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/bitutil"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/scanemg/scanemg/datasets/internal/arrowfile"
	"github.com/scanemg/scanemg/datasets/internal/parquetfile"
)

// Keys of the metadata of an Arrow file, and of its fields.
const (
	keyVersion  = "scanemg.version"
	keyKind     = "scanemg.kind"
	keySeed     = "scanemg.seed"
	keySettings = "scanemg.settings"
	keyShard    = "scanemg.shard"
	keyUnit     = "unit"
	keyRole     = "role"
)

// A recordEncoder writes blocks as Arrow records, to an Arrow or a Parquet file.
type recordEncoder struct {
	file interface {
		Write(arrow.Record) error
		Close() error
	}
	schema *arrow.Schema
}

func newRecordEncoder(out io.Writer, format string, schema Schema) (encoder, error) {
	fields := make([]arrow.Field, len(schema.Columns))
	for i, column := range schema.Columns {
		fields[i] = arrow.Field{
			Name: column.Name, Type: arrowType(column), Nullable: true,
			Metadata: arrow.NewMetadata([]string{keyUnit, keyRole}, []string{column.Unit, string(column.Role)}),
		}
	}
	var settings bytes.Buffer
	_ = json.Compact(&settings, schema.Settings) // it has been validated, and may be empty
	metadata := arrow.NewMetadata(
		[]string{keyVersion, keyKind, keySeed, keySettings},
		[]string{strconv.Itoa(formatVersion), schema.Kind, strconv.FormatUint(schema.Seed, 10), settings.String()})
	if schema.Shard != nil {
		shard, _ := json.Marshal(schema.Shard) // numbers and text always encode
		metadata = arrow.NewMetadata(append(metadata.Keys(), keyShard), append(metadata.Values(), string(shard)))
	}
	e := &recordEncoder{schema: arrow.NewSchema(fields, &metadata)}
	var err error
	switch format {
	case formatParquet:
		e.file, err = parquetfile.NewWriter(out, e.schema)
	case formatCompact:
		e.file, err = arrowfile.NewCompressedWriter(out, e.schema)
	default:
		e.file, err = arrowfile.NewWriter(out, e.schema)
	}
	return e, err
}

func arrowType(column Column) arrow.DataType {
	switch column.Type {
	case Float32:
		return arrow.PrimitiveTypes.Float32
	case Float64:
		return arrow.PrimitiveTypes.Float64
	case Integer:
		return arrow.PrimitiveTypes.Int64
	case List:
		return arrow.FixedSizeListOf(int32(column.Size), arrow.PrimitiveTypes.Float32)
	}
	return arrow.BinaryTypes.String
}

func (e *recordEncoder) encode(block *Table) error {
	arrays := make([]arrow.Array, len(block.Columns))
	for i := range arrays {
		arrays[i] = array.MakeFromData(arrowData(block, i))
	}
	return e.file.Write(array.NewRecord(e.schema, arrays, int64(block.rows)))
}

func (e *recordEncoder) close() error { return e.file.Close() }

// arrowData wraps a column's cells, without copying numbers.
func arrowData(t *Table, column int) arrow.ArrayData {
	plain := func(kind arrow.DataType, length int, values []byte) *array.Data {
		return array.NewData(kind, length, []*memory.Buffer{nil, memory.NewBufferBytes(values)}, nil, 0, 0)
	}
	c, kind := t.cells[column], arrowType(t.Columns[column])
	switch t.Columns[column].Type {
	case Float32:
		return plain(kind, t.rows, arrow.Float32Traits.CastToBytes(c.float32s))
	case Float64:
		return plain(kind, t.rows, arrow.Float64Traits.CastToBytes(c.float64s))
	case Integer:
		valid, missing := make([]byte, bitutil.BytesForBits(int64(t.rows))), 0
		for row, value := range c.integers {
			bitutil.SetBitTo(valid, row, value != missingInteger)
			if value == missingInteger {
				missing++
			}
		}
		buffers := []*memory.Buffer{
			memory.NewBufferBytes(valid), memory.NewBufferBytes(arrow.Int64Traits.CastToBytes(c.integers)),
		}
		return array.NewData(kind, t.rows, buffers, nil, missing, 0)
	case List:
		values := plain(arrow.PrimitiveTypes.Float32, len(c.float32s), arrow.Float32Traits.CastToBytes(c.float32s))
		return array.NewData(kind, t.rows, []*memory.Buffer{nil}, []arrow.ArrayData{values}, 0, 0)
	}
	texts := array.NewStringBuilder(memory.DefaultAllocator)
	for _, text := range c.texts {
		texts.Append(strings.ToValidUTF8(text, "\uFFFD"))
	}
	return texts.NewArray().Data()
}
