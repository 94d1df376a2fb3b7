package acquire

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/electrode"
)

// scanOn returns the test's unit on a grid, moved by a shift in mm.
func scanOn(grid electrode.Grid, shift float64) *electrode.Scan {
	scan := electrode.NewScan(grid)
	for sample := range grid.Samples {
		for p := range grid.Positions {
			scan.Row(sample)[p] = float32(unitAt(grid.Position(p)-shift, grid.Time(sample)))
		}
	}
	return scan
}

var (
	modelGrid = electrode.Grid{First: -1.5, Step: 0.05, Positions: 61, Rate: 20_000, Samples: 300}
	rigGrid   = electrode.Grid{First: -4.01, Step: 0.04, Positions: 201, Start: -10, Rate: 25_600, Samples: 768}
)

func TestRegridMatchesTheClosedForm(t *testing.T) {
	scan, err := Regrid(scanOn(rigGrid, 0), modelGrid)
	if err != nil || miss(scan) > 0.003 {
		t.Fatalf("%v; off by %.4f", err, miss(scan))
	}
	var uncovered *CoverError
	if _, err := Regrid(scan, rigGrid); !errors.As(err, &uncovered) {
		t.Errorf("a larger grid gives %v", err)
	}
}

func TestALowerRateDoesNotAlias(t *testing.T) {
	scan := electrode.NewScan(electrode.Grid{Step: 1, Positions: 1, Rate: 40_000, Samples: 800})
	for sample := range 800 {
		scan.Row(sample)[0] = float32(math.Sin(2 * math.Pi * 9000 * float64(sample) / 40_000))
	}
	slow, err := Regrid(scan, electrode.Grid{Step: 1, Positions: 1, Start: 5, Rate: 10_000, Samples: 100})
	if err != nil || slow.Peak() > 0.01 {
		t.Errorf("%v; a tone of 9 kHz keeps %.3f of itself at 10 kHz", err, slow.Peak())
	}
}

func TestFitFindsTheUnitAndSaysWhatItDid(t *testing.T) {
	own := scanOn(modelGrid, 0)
	same, err := Fit(own, modelGrid, FitOptions{Trigger: true})
	if err != nil || same.Scan != own || same.Changes != "" {
		t.Errorf("a scan on the grid gives %+v, %v", same, err)
	}
	for _, shift := range []float64{0, 2.5} {
		fitted, err := Fit(scanOn(rigGrid, shift), modelGrid, FitOptions{Trigger: shift != 0})
		if err != nil {
			t.Fatal(err)
		}
		back := modelGrid
		back.First, back.Start = back.First+fitted.Shift-shift, back.Start+fitted.Delay
		want := scanOn(back, 0)
		for sample := range back.Samples {
			for p, value := range fitted.Row(sample) {
				if !(math.Abs(float64(value-want.At(sample, p))) <= 3) {
					t.Fatalf("shift %g: got %g µV at (%d, %d), want %g", shift, value, sample, p, want.At(sample, p))
				}
			}
		}
		said := fitted.Changes
		if !(math.Abs(fitted.Shift-shift) <= 0.5) || strings.Contains(said, "shifted") != (shift != 0) ||
			!strings.Contains(said, "cropped") || !strings.Contains(said, "from 25600 to 20000 Hz") {
			t.Errorf("shift %g: moved by %g, and says %q", shift, fitted.Shift, said)
		}
	}
}

func TestFitRefusesWhatWasNotRecorded(t *testing.T) {
	for want, spoil := range map[string]func(*electrode.Grid, *FitOptions){
		"lost the band above 5000 Hz": func(g *electrode.Grid, _ *FitOptions) { g.Rate = 10_000 },
		"coarser":                     func(g *electrode.Grid, _ *FitOptions) { g.Step = 0.1 },
		"1 mm shorter":                func(g *electrode.Grid, _ *FitOptions) { g.Positions = 41 },
		"time is missing":             func(g *electrode.Grid, _ *FitOptions) { g.Start = 2 },
		"not recorded from 0 to 0.3":  func(_ *electrode.Grid, o *FitOptions) { o.Filled = []Gap{{0, 0.3, 7}} },
	} {
		grid, options := modelGrid, FitOptions{}
		spoil(&grid, &options)
		if _, err := Fit(scanOn(grid, 0), modelGrid, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := Fit(scanOn(rigGrid, 0), modelGrid, FitOptions{Filled: []Gap{{0, 0, 1}, {3, 3.5, 13}}}); err != nil {
		t.Errorf("a short gap, and one outside the corridor: %v", err)
	}
}

func sweepsAt(positions []float64) (sweeps []Sweep) {
	for _, position := range positions {
		grid := electrode.Grid{First: position, Step: 1, Positions: 1, Rate: 10_000, Samples: 100}
		sweep := Sweep{Position: position}
		for _, value := range scanOn(grid, 0).Trace(nil, 0) {
			sweep.Samples = append(sweep.Samples, float32(value))
		}
		sweeps = append(sweeps, sweep)
	}
	return sweeps
}

func TestJoinTakesPositionsInAnyState(t *testing.T) {
	for seed := range uint64(10) {
		rng := rand.New(rand.NewPCG(seed, 1))
		var positions []float64
		lost := 5 + rng.IntN(50)
		for p := range 61 {
			position := modelGrid.Position(p)
			if p > 0 && seed%2 == 1 {
				position += 0.012 * (2*rng.Float64() - 1)
			}
			if p != lost {
				positions = append(positions, slices.Repeat([]float64{position}, 1+rng.IntN(3))...)
			}
		}
		rng.Shuffle(len(positions), func(i, j int) { positions[i], positions[j] = positions[j], positions[i] })
		joined, err := Join(sweepsAt(positions), 0, 10_000, 0.05*float64(seed%2))
		if err != nil {
			t.Fatal(err)
		}
		at := modelGrid.Position(lost)
		if miss(joined.Scan) > 0.01 || !slices.Equal(joined.Filled, []Gap{{at, at, 1}}) ||
			len(joined.Warnings()) != 1+int(seed%2) {
			t.Errorf("seed %d: off by %.4f; filled %v; %q", seed, miss(joined.Scan), joined.Filled, joined.Warnings())
		}
	}
}

func TestARobustMeanLeavesOutTheSpoiledSweep(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	sweeps := sweepsAt([]float64{0, 0, 0, 0})
	for _, sweep := range sweeps {
		for i := range sweep.Samples {
			sweep.Samples[i] += float32(2 * rng.NormFloat64())
		}
	}
	for i := range 15 {
		sweeps[1].Samples[60+i] += 500
	}
	if joined, err := Join(sweeps, 0, 10_000, 0); err != nil || miss(joined.Scan) > 0.03 {
		t.Errorf("%v; off by %.3f", err, miss(joined.Scan))
	}
}
