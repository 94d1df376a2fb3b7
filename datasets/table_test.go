package datasets

import (
	"bytes"
	"encoding/json"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// sampleTable has a column of each type, and lists of the given size.
func sampleTable(rows, listSize int) *Table {
	t := NewTable(Schema{Kind: "test", Seed: 1 << 63, Settings: json.RawMessage(`{"noise":5}`), Columns: []Column{
		{Name: "unit", Role: Group, Type: Integer},
		{Name: "n0", Role: Parameter, Type: Float32},
		{Name: "scan", Unit: "µV", Role: Scan, Type: List, Size: listSize},
		{Name: "label", Role: Label, Type: Text},
		{Name: "=peak", Unit: "µV", Role: Feature, Type: Float32},
		{Name: "start", Unit: "s", Type: Float64},
	}}, 0)
	rng := rand.New(rand.NewPCG(1, 2))
	values := make([]float32, rows*(listSize+2))
	for i := range values {
		values[i] = float32(rng.NormFloat64())
	}
	t.AppendRows(values)
	labels := []string{"sano", "=1+1", "a, \"b\";\nc", "", " ñ ", "'-x", "-3", "# 4", "007"}
	for row := range rows {
		t.Integers(0)[row] = int64(row) - 2
		t.Texts(3)[row] = labels[row%len(labels)]
		t.Float64s(5)[row] = rng.Float64()
	}
	return t
}

// encode writes a table in pieces of the given number of rows.
func encode(t testing.TB, table *Table, piece int) []byte {
	return encodeAs(t, formatArrow, table, piece)
}

func encodeAs(t testing.TB, format string, table *Table, piece int) []byte {
	var out bytes.Buffer
	w, err := newRecordWriter(&out, format, table.Schema)
	if err != nil {
		t.Fatal(err)
	}
	for first := 0; first < table.Rows(); first += piece {
		part := NewTable(table.Schema, 0)
		part.Append(table, first, min(first+piece, table.Rows()))
		if err := w.Write(part); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func decode(file []byte) (*Table, error) {
	r, err := NewReader(bytes.NewReader(file), int64(len(file)), "data.arrow")
	if err != nil {
		return nil, err
	}
	return r.Table()
}

func inBothFormats(t *testing.T, test func(t *testing.T, format string)) {
	for _, format := range []string{formatArrow, formatParquet} {
		t.Run(format, func(t *testing.T) { test(t, format) })
	}
}

func TestRoundTrip(t *testing.T) { inBothFormats(t, testRoundTrip) }

func testRoundTrip(t *testing.T, format string) {
	for _, rows := range []int{0, 1, 230} {
		table := sampleTable(rows, 10_000)
		if rows > 1 {
			table.Integers(0)[3] = missingInteger
		}
		file := encodeAs(t, format, table, 7)
		if !bytes.Equal(file, encodeAs(t, format, table, 100)) {
			t.Errorf("%d rows: the bytes depend on how the rows were split", rows)
		}
		if got, err := decode(file); err != nil || !reflect.DeepEqual(got, table) {
			t.Errorf("%d rows: read another table; error %v", rows, err)
		}
	}
}

func TestBlocksInAnyOrder(t *testing.T) {
	table := sampleTable(130, 10_000)
	file := encode(t, table, 130)
	stored, err := NewReader(bytes.NewReader(file), int64(len(file)), "data.arrow")
	if err != nil || !stored.Checksummed() {
		t.Fatal("no checksums, or", err)
	}
	for _, r := range []*Reader{stored, table.Reader()} {
		if r.Blocks() != 3 || r.Rows() != 130 {
			t.Fatalf("%d blocks, %d rows", r.Blocks(), r.Rows())
		}
		var block *Table
		for _, i := range []int{2, 0, 1, 2} {
			block, err = r.Block(block, i)
			want := table.Float32s(4)[i*r.BlockRows(0):][:r.BlockRows(i)]
			if err != nil || !slices.Equal(block.Float32s(4), want) {
				t.Errorf("block %d differs; error %v", i, err)
			}
		}
	}
}

func TestMatrixTakesAnyNumericColumns(t *testing.T) {
	table := NewTable(sampleTable(0, 2).Schema, 0)
	table.AppendRows([]float32{1, 2, 3, 4, 5, 6, 7, 8})
	table.Integers(0)[1], table.Float64s(5)[0] = 9, 0.5
	got, want := table.Matrix([]float32{-1}, []int{4, 0, 1, 5}), []float32{-1, 4, 0, 1, 0.5, 8, 9, 5, 0}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	if got := table.Float32s(2); !slices.Equal(got, []float32{2, 3, 6, 7}) {
		t.Errorf("lists: %v", got)
	}
}

func TestDamageNeverChangesRowsSilently(t *testing.T) { inBothFormats(t, testDamage) }

func testDamage(t *testing.T, format string) {
	table := sampleTable(5, 3)
	file := encodeAs(t, format, table, 5)
	for i := range file {
		damaged := bytes.Clone(file)
		damaged[i] ^= 1 << (i % 8)
		if got, err := decode(damaged); err == nil && !reflect.DeepEqual(got, table) {
			t.Fatalf("a flip in byte %d went unnoticed", i)
		}
		if _, err := decode(file[:i]); err == nil || i >= 6 && !strings.Contains(err.Error(), "truncated") {
			t.Fatalf("cut to %d bytes: %v", i, err)
		}
	}
}

// BenchmarkArrow moves 20,000 rows of 500 features that come and go row after row.
func BenchmarkArrow(b *testing.B) { benchmarkFormat(b, formatArrow) }

func BenchmarkParquet(b *testing.B) { benchmarkFormat(b, formatParquet) }

func benchmarkFormat(b *testing.B, format string) {
	const rows, width, piece = 20_000, 500, 250
	var schema Schema
	for i := range width {
		schema.Columns = append(schema.Columns, Column{Name: strconv.Itoa(i), Role: Feature, Type: Float32})
	}
	values := make([]float32, rows*width)
	write := func(out io.Writer) {
		w, _ := newRecordWriter(out, format, schema)
		block := NewTable(schema, 0)
		for part := range slices.Chunk(values, piece*width) {
			block.Resize(0)
			block.AppendRows(part)
			w.Write(block)
		}
		w.Close()
	}
	var file bytes.Buffer
	write(&file)
	run := func(name string, work func()) {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(4 * rows * width)
			b.ReportAllocs()
			for b.Loop() {
				work()
			}
		})
	}
	spare := make([]byte, file.Len())
	run("copy", func() { copy(spare, file.Bytes()) })
	run("write", func() { write(io.Discard) })
	run("read", func() {
		r, _ := NewReader(bytes.NewReader(file.Bytes()), int64(file.Len()), "")
		matrix, features := values[:0], schema.WithRole(Feature)
		for block := range r.All() {
			matrix = block.Matrix(matrix, features)
		}
	})
}
