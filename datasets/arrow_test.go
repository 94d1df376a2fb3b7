package datasets

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v15/arrow"
	"github.com/apache/arrow/go/v15/arrow/array"
	"github.com/apache/arrow/go/v15/arrow/ipc"
	"github.com/apache/arrow/go/v15/arrow/memory"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
)

// saveElsewhere writes a record as other programs do: without our metadata and checksums, and perhaps compressed.
func saveElsewhere(t testing.TB, record arrow.Record, options ...ipc.Option) []byte {
	file, err := os.Create(filepath.Join(t.TempDir(), "a.feather"))
	filetest.Check(t, err)
	defer file.Close()
	w, err := ipc.NewFileWriter(file, append(options, ipc.WithSchema(record.Schema()))...)
	filetest.Check(t, err)
	filetest.Check(t, w.Write(record))
	filetest.Check(t, w.Close())
	return filetest.Read(t, file.Name())
}

func pandasRecord(t testing.TB) arrow.Record {
	var fields []arrow.Field
	for i, kind := range []arrow.DataType{
		arrow.PrimitiveTypes.Uint8, arrow.FixedWidthTypes.Float16,
		arrow.FixedWidthTypes.Boolean, arrow.BinaryTypes.LargeString,
		&arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int8, ValueType: arrow.BinaryTypes.String},
		arrow.ListOf(arrow.PrimitiveTypes.Float64),
	} {
		fields = append(fields, arrow.Field{Name: string(rune('a' + i)), Type: kind, Nullable: true})
	}
	record, _, err := array.RecordFromJSON(memory.DefaultAllocator, arrow.NewSchema(fields, nil), strings.NewReader(
		`[{"a": 200, "b": 1.5, "c": true, "d": "x", "e": "sano", "f": [1, 2]},
		{"c": false, "e": "sano", "f": [3, null]}]`))
	filetest.Check(t, err)
	return record
}

func TestOtherProgramsFiles(t *testing.T) {
	for _, options := range [][]ipc.Option{nil, {ipc.WithLZ4()}, {ipc.WithZstd()}} {
		table, err := decode(saveElsewhere(t, pandasRecord(t), options...))
		filetest.Check(t, err)
		var cells []string
		for column := range 5 {
			cells = append(cells, table.Text(0, column), table.Text(1, column))
		}
		got := fmt.Sprint(strings.Join(cells, ","), table.Float32s(5))
		if got != "200,,1.5,,1,0,x,,sano,sano[1 2 3 NaN]" {
			t.Error(got)
		}
	}
}

// The file was written by Arrow's JavaScript library, which shares no code with the one that reads it.
func TestFileFromJavaScript(t *testing.T) {
	table, err := Read("testdata/javascript.arrow")
	filetest.Check(t, err)
	got := fmt.Sprint(table.Integers(0), table.Float32s(1), table.Texts(2))
	if got != "[1 -2 3] [0.5 1.5 2.5] [sano miopatía sano]" {
		t.Error(got)
	}
}

func TestArrowThatUnpacksTooFar(t *testing.T) {
	const rows = 5 << 20
	zeros := array.MakeFromData(array.NewData(arrow.PrimitiveTypes.Float64, rows,
		[]*memory.Buffer{nil, memory.NewBufferBytes(make([]byte, 8*rows))}, nil, 0, 0))
	file := saveElsewhere(t, array.NewRecord(arrow.NewSchema([]arrow.Field{{Name: "a", Type: zeros.DataType()}}, nil),
		[]arrow.Array{zeros}, rows), ipc.WithZstd())
	var err error
	if size := filetest.Allocated(func() { _, err = decode(file) }); size > 4<<20 {
		t.Errorf("%d MB were allocated for a file of %d bytes", size>>20, len(file))
	}
	filetest.WantError(t, err, "unpacks to more than")
}

func TestArrowOfCountlessNulls(t *testing.T) {
	const rows, columns = 4_000_000, 100
	var fields []arrow.Field
	var nulls []arrow.Array
	for i := range columns {
		fields = append(fields, arrow.Field{Name: fmt.Sprint(i), Type: arrow.Null})
		nulls = append(nulls, array.NewNull(rows))
	}
	_, err := decode(saveElsewhere(t, array.NewRecord(arrow.NewSchema(fields, nil), nulls, rows)))
	filetest.WantError(t, err, "claims 4000000 rows")
}

func FuzzArrow(f *testing.F) {
	f.Add(bytes.Replace(encode(f, sampleTable(3, 2), 3), []byte("SCANEMG1"), []byte("unsealed"), 1))
	f.Add(saveElsewhere(f, pandasRecord(f)))
	f.Add(saveElsewhere(f, pandasRecord(f), ipc.WithLZ4()))
	f.Fuzz(readToTheLastRow)
}

func readToTheLastRow(_ *testing.T, file []byte) {
	table, err := decode(file)
	if err != nil || table.Rows() == 0 {
		return
	}
	for column := range table.Columns {
		table.Text(table.Rows()-1, column) // panics if a column is short
	}
}
