package estimator

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/random"
)

// toy returns the rows from first up to end of a problem whose answer is known. Given the features,
// z0 is Gaussian about 2·centre with the deviation e^spread, and dz is centre plus an exponential variable.
func toy(seed uint64, first, end int) *datasets.Table {
	schema := datasets.Schema{Seed: seed, Columns: []datasets.Column{
		{Name: "unit", Role: datasets.Group, Type: datasets.Integer},
		{Name: "z0", Unit: "mm", Role: datasets.Parameter, Type: datasets.Float32},
		{Name: "dz", Role: datasets.Parameter, Type: datasets.Float32},
		{Name: "centre", Role: datasets.Feature, Type: datasets.Float32},
		{Name: "spread", Role: datasets.Feature, Type: datasets.Float32},
		{Name: "constant", Role: datasets.Feature, Type: datasets.Float32},
	}}
	table := datasets.NewTable(schema, 0)
	for number := first; number < end; number++ {
		rng := random.Stream(seed, "toy", number)
		centre, spread := 4*rng.Float64()-2, -2*rng.Float64()
		z0, dz := 2*centre+math.Exp(spread)*rng.NormFloat64(), centre+rng.ExpFloat64()
		table.AppendRows([]float32{float32(z0), float32(dz), float32(centre), float32(spread), 7})
		table.Integers(0)[number-first] = int64(number)
	}
	return table
}

// toyShards returns the first rows of the toy problem as tables of equal size.
func toyShards(shards, size int) (tables []*datasets.Reader) {
	for shard := range shards {
		tables = append(tables, toy(1, shard*size, (shard+1)*size).Reader())
	}
	return tables
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func stored(e *Estimator) []byte {
	var file bytes.Buffer
	must(0, e.Write(&file))
	return file.Bytes()
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("the error is %q, want one with %q", err, want)
	}
}
