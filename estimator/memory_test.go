package estimator

import (
	"fmt"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/random"
)

// BenchmarkMemory reports the most heap that two epochs take, on files with rows as wide as the rich set's.
// A million rows need about 2 GB of temporary disk.
func BenchmarkMemory(b *testing.B) {
	for _, c := range []struct{ rows, shards int }{{100_000, 1}, {1_000_000, 1}, {1_000_000, 200}} {
		b.Run(fmt.Sprintf("rows=%d/shards=%d", c.rows, c.shards), func(b *testing.B) {
			tables := wideShards(b, c.shards, c.rows/c.shards)
			var stats runtime.MemStats
			var peak uint64
			measure := func(string, int, int) {
				runtime.ReadMemStats(&stats)
				peak = max(peak, stats.HeapSys-stats.HeapReleased)
			}
			debug.FreeOSMemory()
			for b.Loop() {
				must(Train(b.Context(), Options{Hidden: []int{16}, Epochs: 2, Progress: measure}, tables...))
			}
			b.ReportMetric(float64(peak)/1e6, "heap-MB")
		})
	}
}

func wideShards(b *testing.B, shards, rows int) (tables []*datasets.Reader) {
	schema := datasets.Schema{
		Columns: []datasets.Column{{Name: "r0", Role: datasets.Parameter, Type: datasets.Float32}},
	}
	for _, feature := range features.RichSet.Features() {
		schema.Columns = append(schema.Columns, datasets.Column{
			Name: feature.Name, Role: datasets.Feature, Type: datasets.Float32,
		})
	}
	block, rng := datasets.NewTable(schema, 1000), random.Stream(1, "test", 0)
	for column := range schema.Columns {
		for row := range block.Rows() {
			block.Float32s(column)[row] = rng.Float32()
		}
	}
	for shard := range shards {
		path := filepath.Join(b.TempDir(), fmt.Sprint(shard, ".arrow"))
		writer := must(datasets.Create(path, schema))
		for range rows / block.Rows() {
			must(0, writer.Write(block))
		}
		must(0, writer.Close())
		table := must(datasets.Open(path))
		b.Cleanup(func() { table.Close() })
		tables = append(tables, table)
	}
	return tables
}
