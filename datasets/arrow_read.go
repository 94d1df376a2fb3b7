package datasets

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"

	"github.com/scanemg/scanemg/datasets/internal/arrowfile"
	"github.com/scanemg/scanemg/datasets/internal/parquetfile"
)

// A recordFile is an Arrow or a Parquet file: both are read as Arrow records.
type recordFile interface {
	Schema() *arrow.Schema
	Rows() []int
	Sealed() bool
	Read(block int, use func(arrow.Record) error) error
}

func openRecords(source io.ReaderAt, size int64) (_ *Reader, err error) {
	var file recordFile
	if binaryFormat(headOf(source)) == formatParquet {
		file, err = parquetfile.NewReader(source, size)
	} else {
		file, err = arrowfile.NewReader(source, size)
	}
	if err != nil {
		return nil, err
	}
	r := &Reader{blockRows: file.Rows(), checksummed: file.Sealed()}
	r.schema, err = schemaFromArrow(file.Schema())
	if err != nil {
		return nil, err
	}
	if err := measureLists(file, r.schema.Columns); err != nil {
		return nil, err
	}
	r.appendBlock = func(dst *Table, block int) error {
		return file.Read(block, func(record arrow.Record) error { return appendRecord(dst, record) })
	}
	return r, r.schema.validate()
}

func schemaFromArrow(stored *arrow.Schema) (Schema, error) {
	value := func(metadata arrow.Metadata, key string) string {
		text, _ := metadata.GetValue(key)
		return text
	}
	metadata := stored.Metadata()
	version, _ := strconv.Atoi(value(metadata, keyVersion)) // absent from other programs' files
	if err := checkVersion(version); err != nil {
		return Schema{}, err
	}
	schema := Schema{Kind: value(metadata, keyKind)}
	schema.Seed, _ = strconv.ParseUint(value(metadata, keySeed), 10, 64)
	if settings := value(metadata, keySettings); settings != "" {
		schema.Settings = json.RawMessage(settings)
	}
	if shard := value(metadata, keyShard); shard != "" && json.Unmarshal([]byte(shard), &schema.Shard) != nil {
		return Schema{}, fmt.Errorf("%.80q does not say which shard the table is\nmake or copy it again", shard)
	}
	for _, field := range stored.Fields() {
		column := Column{
			Name: field.Name, Unit: value(field.Metadata, keyUnit), Role: Role(value(field.Metadata, keyRole)),
		}
		var ok bool
		column.Type, ok = typeFromArrow(field.Type)
		if !ok {
			return Schema{}, fmt.Errorf("the column %q has the type %s, which cannot be read\n"+
				"save the table without it", field.Name, field.Type)
		}
		if list, ok := field.Type.(*arrow.FixedSizeListType); ok {
			column.Size = int(list.Len())
		}
		switch field.Type.ID() {
		case arrow.DURATION, arrow.TIME32, arrow.TIME64:
			column.Unit, column.Role = "s", Time
		case arrow.TIMESTAMP, arrow.DATE32, arrow.DATE64:
			column.Role = Time
		}
		// An index of pandas that has no name, unless it is one of times.
		if column.Role == "" && strings.HasPrefix(field.Name, "__index_level_") {
			column.Role = Group
		}
		schema.Columns = append(schema.Columns, column)
	}
	return schema, nil
}

func typeFromArrow(stored arrow.DataType) (_ Type, ok bool) {
	switch id := stored.ID(); {
	case id == arrow.FLOAT32 || id == arrow.FLOAT16:
		return Float32, true
	case id == arrow.FLOAT64 || id == arrow.DECIMAL128 || id == arrow.DURATION || id == arrow.TIME32 ||
		id == arrow.TIME64:
		return Float64, true
	case arrow.IsInteger(id) || id == arrow.BOOL:
		return Integer, true
	case id == arrow.FIXED_SIZE_LIST || id == arrow.LIST || id == arrow.LARGE_LIST:
		return List, arrow.IsFloating(stored.(arrow.ListLikeType).Elem().ID())
	case id == arrow.DICTIONARY:
		values, ok := typeFromArrow(stored.(*arrow.DictionaryType).ValueType)
		return Text, ok && values != List
	}
	_, nested := stored.(arrow.NestedType)
	return Text, !nested && stored.ID() != arrow.EXTENSION
}

// measureLists takes from the first row the size of lists whose type lacks it, as pandas saves them.
func measureLists(file recordFile, columns []Column) error {
	for i := range columns {
		if columns[i].Type != List || columns[i].Size != 0 {
			continue
		}
		columns[i].Size = 1
		if block := slices.IndexFunc(file.Rows(), func(rows int) bool { return rows > 0 }); block >= 0 {
			err := file.Read(block, func(record arrow.Record) error {
				start, end := record.Column(i).(array.ListLike).ValueOffsets(0)
				columns[i].Size = int(end - start)
				return nil
			})
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// appendRecord grows each column only by values that are there, whatever the record's counts claim.
func appendRecord(t *Table, record arrow.Record) error {
	rows := int(record.NumRows())
	for i, column := range t.Columns {
		stored := record.Column(i)
		if stored.Len() != rows {
			return fmt.Errorf("the column %q has %d rows in a block of %d", column.Name, stored.Len(), rows)
		}
		switch c := &t.cells[i]; column.Type {
		case Float32:
			c.float32s = appendNumbers(c.float32s, stored, 0, rows, float32(math.NaN()))
		case Float64:
			c.float64s = appendNumbers(c.float64s, stored, 0, rows, math.NaN())
		case Integer:
			c.integers = appendNumbers(c.integers, stored, 0, rows, missingInteger)
		case Text:
			for row := range rows {
				c.texts = append(c.texts, textAt(stored, row))
			}
		case List:
			list := stored.(array.ListLike)
			for row := range rows {
				start, end := list.ValueOffsets(row)
				if int(end-start) != column.Size {
					return fmt.Errorf("the column %q has lists of both %d and %d values",
						column.Name, column.Size, end-start)
				}
				c.float32s = appendNumbers(c.float32s, list.ListValues(), int(start), int(end), float32(math.NaN()))
			}
		}
	}
	t.rows += rows
	return nil
}

func textAt(stored arrow.Array, row int) string {
	if stored.DataType().ID() == arrow.NULL || stored.IsNull(row) {
		return ""
	}
	if stamps, ok := stored.(*array.Timestamp); ok {
		return stamps.Value(row).ToTime(stamps.DataType().(*arrow.TimestampType).Unit).UTC().Format(time.RFC3339Nano)
	}
	if stored.DataType().ID() == arrow.DICTIONARY {
		return stored.ValueStr(row) // which outlives the block, and may stand in every row
	}
	return strings.Clone(stored.ValueStr(row))
}

type number interface {
	int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64 | float32 | float64
}

func appendNumbers[T number](dst []T, stored arrow.Array, start, end int, missing T) []T {
	first := len(dst)
	switch stored := stored.(type) {
	case *array.Float32:
		dst = appendAs(dst, stored.Float32Values()[start:end])
	case *array.Float64:
		dst = appendAs(dst, stored.Float64Values()[start:end])
	case *array.Int8:
		dst = appendAs(dst, stored.Int8Values()[start:end])
	case *array.Int16:
		dst = appendAs(dst, stored.Int16Values()[start:end])
	case *array.Int32:
		dst = appendAs(dst, stored.Int32Values()[start:end])
	case *array.Int64:
		dst = appendAs(dst, stored.Int64Values()[start:end])
	case *array.Uint8:
		dst = appendAs(dst, stored.Uint8Values()[start:end])
	case *array.Uint16:
		dst = appendAs(dst, stored.Uint16Values()[start:end])
	case *array.Uint32:
		dst = appendAs(dst, stored.Uint32Values()[start:end])
	case *array.Uint64:
		dst = appendAs(dst, stored.Uint64Values()[start:end])
	case *array.Float16:
		for _, value := range stored.Values()[start:end] {
			dst = append(dst, T(value.Float32()))
		}
	case *array.Decimal128:
		for _, value := range stored.Values()[start:end] {
			dst = append(dst, T(value.ToFloat64(stored.DataType().(*arrow.Decimal128Type).Scale)))
		}
	case *array.Duration:
		dst = appendSeconds(dst, stored.DurationValues()[start:end], stored.DataType())
	case *array.Time32:
		dst = appendSeconds(dst, stored.Time32Values()[start:end], stored.DataType())
	case *array.Time64:
		dst = appendSeconds(dst, stored.Time64Values()[start:end], stored.DataType())
	case *array.Boolean:
		for i := start; i < end; i++ {
			dst = append(dst, 0)
			if stored.Value(i) {
				dst[len(dst)-1] = 1
			}
		}
	}
	if stored.NullN() > 0 {
		for i := start; i < end; i++ {
			if stored.IsNull(i) {
				dst[first+i-start] = missing
			}
		}
	}
	return dst
}

func appendSeconds[To number, Ticks ~int32 | ~int64](dst []To, values []Ticks, kind arrow.DataType) []To {
	perSecond := float64(time.Second / kind.(arrow.TemporalWithUnit).TimeUnit().Multiplier())
	for _, ticks := range values {
		dst = append(dst, To(float64(ticks)/perSecond))
	}
	return dst
}

func appendAs[To, From number](dst []To, values []From) []To {
	if same, ok := any(values).([]To); ok {
		return append(dst, same...)
	}
	dst = slices.Grow(dst, len(values))
	for _, value := range values {
		dst = append(dst, To(value))
	}
	return dst
}
