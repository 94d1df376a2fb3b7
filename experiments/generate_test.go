package experiments

import (
	"context"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

func TestAUnitDependsOnlyOnItsSeedAndNumber(t *testing.T) {
	rows := func(seed uint64, first, units, workers int) []float32 {
		table, err := GenerateTable(t.Context(), Generation{
			Simulation: DefaultSimulation(), Seed: seed, First: first, Units: units, Workers: workers,
		})
		if err != nil {
			t.Fatal(err)
		}
		return table.Matrix(nil,
			slices.Concat([]int{0}, table.WithRole(datasets.Parameter), table.WithRole(datasets.Feature)))
	}
	whole := rows(1, 0, 300, 1)
	if !slices.Equal(whole, append(rows(1, 0, 7, 2), rows(1, 7, 293, 5)...)) {
		t.Error("other workers and shards give other rows")
	}
	if other := rows(2, 0, 1, 1); slices.Equal(other, whole[:len(other)]) {
		t.Error("another seed gives the same row")
	}
}

func TestAKeptScanIsThatOfItsRow(t *testing.T) {
	simulation := DefaultSimulation()
	simulation.Scans, simulation.Features = true, features.ProfileSet
	table, err := GenerateTable(t.Context(), Generation{Simulation: simulation, Units: 20})
	if err != nil {
		t.Fatal(err)
	}
	column := table.Index("scan")
	for row, scan := range slices.Collect(slices.Chunk(table.Float32s(column), table.Columns[column].Size)) {
		got, want := -float64(slices.Min(scan)), table.Number(row, table.Index("max_amplitude"))
		if !(math.Abs(got/want-1) <= 0.1) {
			t.Errorf("row %d: the scan's spike is %g, and the feature %g", row, got, want)
		}
	}
}

func TestACancelledGenerationLeavesNoFile(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	folder := t.TempDir()
	job := Generation{Simulation: DefaultSimulation(), Units: 1_000_000, Progress: func(string, int, int) { cancel() }}
	if err := GenerateFile(ctx, job, filepath.Join(folder, "units.csv")); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestTriggerAndNoiseBandHideLatencyAndNoise(t *testing.T) {
	simulation := DefaultSimulation()
	simulation.Trigger, simulation.NoiseBand, simulation.Features = true, 2, features.ProfileSet
	simulator, err := NewSimulator(simulation)
	if err != nil {
		t.Fatal(err)
	}
	simulator.simulation.Ranges[model.N0], simulator.simulation.Ranges[model.X0] =
		model.Range{Low: 1, High: 1}, model.Range{}
	var times, noises []float64
	for number := range 200 {
		sample := simulator.Draw(1, number)
		p := profile.Extract(sample.Scan, profile.Settings{})
		noises = append(noises, p.Noise)
		if p.Highest.Amplitude > 100 {
			times = append(times, p.Highest.Time)
		}
	}
	// The arrivals span 10% to 70% of 30 ms, give or take one fibre's own delay.
	if first, last := slices.Min(times), slices.Max(times); !(math.Abs(first-3) <= 2) || !(math.Abs(last-21) <= 3) {
		t.Errorf("the spikes come from %g to %g ms", first, last)
	}
	if low, high := slices.Min(noises), slices.Max(noises); !(math.Abs(low-2.5) <= 0.2) || !(math.Abs(high-10) <= 0.5) {
		t.Errorf("the noise spans %g to %g µV", low, high)
	}
}

// BenchmarkGenerate gives the time of one unit on one core, from its draw to its row in a file.
func BenchmarkGenerate(b *testing.B) {
	for _, set := range []features.ScanSet{features.ProfileSet, features.RichSet} {
		b.Run(string(set), func(b *testing.B) {
			job := Generation{Simulation: DefaultSimulation(), Units: b.N, Workers: 1}
			job.Simulation.Features = set
			if err := GenerateFile(b.Context(), job, filepath.Join(b.TempDir(), "units.arrow")); err != nil {
				b.Fatal(err)
			}
		})
	}
}
