package datasets

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func noiseTable(rows, features int) *Table {
	schema := Schema{Columns: []Column{{Name: "truth", Role: Parameter, Type: Float32}}}
	for i := range features {
		schema.Columns = append(schema.Columns, Column{Name: "f" + strconv.Itoa(i), Role: Feature, Type: Float32})
	}
	table, rng := NewTable(schema, rows), rand.New(rand.NewPCG(1, 1))
	for column := range schema.Columns {
		for row := range rows {
			table.Float32s(column)[row] = float32(rng.NormFloat64())
		}
	}
	return table
}

func encoded(t testing.TB, start func(io.Writer, Schema) (*Writer, error), table *Table) []byte {
	var file bytes.Buffer
	w, err := start(&file, table.Schema)
	if err == nil {
		err = w.Write(table)
	}
	if err != nil || w.Close() != nil {
		t.Fatal("the table cannot be written: ", err)
	}
	return file.Bytes()
}

func decoded(t testing.TB, file []byte) *Table {
	reader, err := NewReader(bytes.NewReader(file), int64(len(file)), "")
	if err != nil {
		t.Fatal(err)
	}
	table, err := reader.Table()
	if err != nil {
		t.Fatal(err)
	}
	return table
}

func TestACompactFileIsSmallerAndRoundsOnlyItsFeatures(t *testing.T) {
	table := noiseTable(3000, 20)
	copy(table.Float32s(1), []float32{math.MaxFloat32, float32(math.Inf(-1)), 0, 21})
	compact, plain := encoded(t, NewCompactWriter, table), encoded(t, NewWriter, table)
	if ratio := float64(len(compact)) / float64(len(plain)); ratio > 0.75 {
		t.Errorf("it has %.2f of the plain file's size", ratio)
	}
	got := decoded(t, compact)
	for column := range table.Columns {
		allowed := min(float64(column), 1) / 4096
		for row, want := range table.Float32s(column) {
			value := got.Float32s(column)[row]
			if value != want && !(math.Abs(float64(value/want)-1) <= allowed) {
				t.Fatalf("row %d of column %d is %g, want %g", row, column, value, want)
			}
		}
	}
}

// BenchmarkCompact writes and reads 10,000 rows of 448 features, beside the plain file.
func BenchmarkCompact(b *testing.B) {
	table := noiseTable(10_000, 448)
	for name, start := range map[string]func(io.Writer, Schema) (*Writer, error){
		"plain": NewWriter, "compact": NewCompactWriter,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				decoded(b, encoded(b, start, table))
			}
		})
	}
}
