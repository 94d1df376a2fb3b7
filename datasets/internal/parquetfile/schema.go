package parquetfile

import (
	"encoding/base64"
	"fmt"
	"slices"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/scanemg/scanemg/datasets/internal/arrowfile"
)

// A leaf says how the values of one column are stored.
type leaf struct {
	physical format.Type
	width    int            // bytes in a decoded value; 0 for text, whose length varies
	kind     arrow.DataType // of a value
	scale    int            // of a decimal, which is read as a float64
	decimal  bool
	// A value's definition level is defined if it is there, and element or more if it has a place in a list.
	defined, element uint8
	list             bool
	size             int // of each list, if the file tells
}

func (l leaf) columnType() arrow.DataType {
	switch {
	case l.size > 0:
		return arrow.FixedSizeListOf(int32(l.size), l.kind)
	case l.list:
		return arrow.ListOf(l.kind)
	}
	return l.kind
}

// readSchema takes the types from Parquet's own schema, and all else from Arrow's if that is there.
func readSchema(file *format.FileMetaData) (leaves []leaf, _ *arrow.Schema, err error) {
	var keys, values []string
	described := arrow.NewSchema(nil, nil)
	for _, pair := range file.KeyValueMetadata {
		if pair.Key != arrowSchemaKey {
			keys, values = append(keys, pair.Key), append(values, pair.Value)
		} else if schema, ok := decodeArrowSchema(pair.Value); ok {
			described = schema
		}
	}
	keys, values = append(keys, described.Metadata().Keys()...), append(values, described.Metadata().Values()...)

	var fields []arrow.Field
	for rest := file.Schema[1:]; len(rest) > 0; {
		field := arrow.Field{Name: rest[0].Name, Nullable: true}
		var l leaf
		l, rest, err = readLeaf(rest)
		if err != nil {
			return nil, nil, err
		}
		if same, _ := described.FieldsByName(field.Name); len(same) == 1 {
			field.Metadata = same[0].Metadata
			if same[0].Type.ID() == arrow.DURATION && l.kind.ID() == arrow.INT64 {
				l.kind = same[0].Type
			}
			if sized, ok := same[0].Type.(*arrow.FixedSizeListType); ok && l.list {
				l.size = int(sized.Len())
			}
		}
		field.Type = l.columnType()
		leaves, fields = append(leaves, l), append(fields, field)
	}
	metadata := arrow.NewMetadata(keys, values)
	return leaves, arrow.NewSchema(fields, &metadata), nil
}

// decodeArrowSchema reports false for one that cannot be read, as with a type that is newer than the library.
func decodeArrowSchema(text string) (*arrow.Schema, bool) {
	message, err := base64.StdEncoding.DecodeString(text)
	if err != nil {
		return nil, false
	}
	schema, err := arrowfile.DecodeSchema(message)
	return schema, err == nil
}

// readLeaf reads the elements of one column: a value, or the two or three levels of a list.
func readLeaf(elements []format.SchemaElement) (l leaf, rest []format.SchemaElement, err error) {
	for depth, e := range elements {
		repeated, nested := e.RepetitionType.V == format.Repeated, e.NumChildren.V > 0
		if e.NumChildren.V > 1 || repeated && l.list || nested && !repeated && (depth > 0 || !isList(e)) {
			break
		}
		if e.RepetitionType.V != format.Required {
			l.defined++
		}
		if repeated {
			l.list, l.element = true, l.defined
		}
		if !nested {
			return l, elements[depth+1:], l.setType(e)
		}
	}
	return l, nil, fmt.Errorf("the column %q is nested, and cannot be read\n"+
		"save the table without it", elements[0].Name)
}

func isList(e format.SchemaElement) bool {
	_, logical := e.LogicalType.Value.(*format.ListType)
	return logical || converted(e, deprecated.List)
}

// converted reports whether an element has one of the annotations that came before logical types.
func converted(e format.SchemaElement, kinds ...deprecated.ConvertedType) bool {
	return e.ConvertedType.Valid && slices.Contains(kinds, e.ConvertedType.V)
}

func (l *leaf) setType(e format.SchemaElement) error {
	l.physical = e.Type.V
	switch l.physical {
	case format.Boolean:
		l.width, l.kind = 1, arrow.PrimitiveTypes.Uint8
	case format.Int32:
		l.width, l.kind = 4, arrow.PrimitiveTypes.Int32
	case format.Int64:
		l.width, l.kind = 8, arrow.PrimitiveTypes.Int64
	case format.Int96:
		l.width, l.kind = 12, arrow.FixedWidthTypes.Timestamp_ns
	case format.Float:
		l.width, l.kind = 4, arrow.PrimitiveTypes.Float32
	case format.Double:
		l.width, l.kind = 8, arrow.PrimitiveTypes.Float64
	case format.ByteArray:
		l.kind = arrow.BinaryTypes.String
	case format.FixedLenByteArray:
		l.width = int(e.TypeLength.V)
		l.kind = &arrow.FixedSizeBinaryType{ByteWidth: l.width}
	}
	if l.kind == nil || l.physical == format.FixedLenByteArray && l.width < 1 {
		return errDamaged(fmt.Sprintf("the column %q has no known type", e.Name))
	}
	if decimal, ok := e.LogicalType.Value.(*format.DecimalType); ok {
		e.Scale.V, l.decimal = decimal.Scale, true
	}
	l.decimal = l.decimal || converted(e, deprecated.Decimal)
	if l.decimal {
		l.scale, l.kind = int(e.Scale.V), arrow.PrimitiveTypes.Float64
	} else if meant, ok := meaning(e).(arrow.FixedWidthDataType); ok && meant.Bytes() == l.width {
		l.kind = meant
	}
	return nil
}

// meaning returns the type that an element's annotation gives to its bytes, or nil.
func meaning(e format.SchemaElement) arrow.DataType {
	switch logical := e.LogicalType.Value.(type) {
	case *format.TimestampType:
		return &arrow.TimestampType{Unit: timeUnit(logical.Unit)}
	case *format.TimeType:
		if unit := timeUnit(logical.Unit); unit != arrow.Millisecond {
			return &arrow.Time64Type{Unit: unit}
		}
		return arrow.FixedWidthTypes.Time32ms
	case *format.Float16Type:
		return arrow.FixedWidthTypes.Float16
	}
	switch {
	case converted(e, deprecated.Date):
		return arrow.FixedWidthTypes.Date32
	case converted(e, deprecated.TimestampMillis):
		return arrow.FixedWidthTypes.Timestamp_ms
	case converted(e, deprecated.TimestampMicros):
		return arrow.FixedWidthTypes.Timestamp_us
	case converted(e, deprecated.Uint32):
		return arrow.PrimitiveTypes.Uint32
	}
	return nil
}

func timeUnit(unit format.TimeUnit) arrow.TimeUnit {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return arrow.Millisecond
	case *format.MicroSeconds:
		return arrow.Microsecond
	}
	return arrow.Nanosecond
}
