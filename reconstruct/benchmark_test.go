package reconstruct

import (
	"flag"
	"slices"
	"testing"
	"time"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

var (
	idealModel = flag.String("ideal-model", "",
		"start ideal searches from this estimator (default the ranges alone)")
	realisticModel = flag.String("realistic-model", "", "the same for realistic conditions")
)

// openEstimator returns nil for no path.
func openEstimator(t testing.TB, path string) *estimator.Estimator {
	if path == "" {
		return nil
	}
	e, err := estimator.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// startOf returns the start that an estimator gives for a scan, or without one the wide start.
func startOf(t testing.TB, e *estimator.Estimator, wide Start, scan *electrode.Scan) Start {
	if e == nil {
		return wide
	}
	r, err := e.Estimate(scan, nil)
	if err != nil {
		t.Fatal(err)
	}
	return StartFrom(e, r, nil)
}

// BenchmarkFit fits another unit of the standard ranges each time, and also reports the median.
func BenchmarkFit(b *testing.B) {
	for _, world := range []struct {
		name, model string
		wide        Start
	}{{"ideal", *idealModel, wideStart()}, {"realistic", *realisticModel, realisticStart()}} {
		b.Run(world.name, func(b *testing.B) {
			e := openEstimator(b, world.model)
			var seconds []float64
			for b.Loop() {
				scan := drawTrial(b, world.wide, "floors", len(seconds)).scan
				began := time.Now()
				mustFit(b, scan, startOf(b, e, world.wide, scan))
				seconds = append(seconds, time.Since(began).Seconds())
			}
			slices.Sort(seconds)
			b.ReportMetric(seconds[len(seconds)/2], "median-s")
		})
	}
}

// BenchmarkFullSize fits units of 200 fibres along 12 mm, under ideal conditions, and logs how well.
func BenchmarkFullSize(b *testing.B) {
	start := wideStart()
	start.Ranges, start.Setup.Grid.First, start.Setup.Grid.Positions = model.ClinicalRanges(), -6, 241
	var s score
	for b.Loop() {
		rng := random.Stream(1, "full size", s.explained.all)
		unit := scene.Scene{Unit: start.Ranges.Draw(rng), Setup: start.Setup}
		unit.Unit.N0 = 200
		tr := record(b, unit, unit.Fibres(nil, rng), s.explained.all)
		s.add(tr, mustFit(b, tr.scan, start))
	}
	b.Log(s)
}

// BenchmarkJacobian sets a fibre's derivatives beside the six scans that finite differences would take.
func BenchmarkJacobian(b *testing.B) {
	setup, one := electrode.DefaultSetup(), three()[:1]
	b.Run("analytic", func(b *testing.B) {
		f := fieldOf(setup, 2)
		rows := simd.NewMatrix(fibreParameters, f.view.size())
		for b.Loop() {
			f.differentiate(rows, new(sharedColumns), sourceOf(one[0], setup))
		}
	})
	b.Run("differences", func(b *testing.B) {
		solver, err := electrode.NewSolver(setup)
		if err != nil {
			b.Fatal(err)
		}
		scan := electrode.NewScan(setup.Grid)
		for b.Loop() {
			for range fibreParameters + 1 {
				solver.Scan(scan, one)
			}
		}
	})
}
