package experiments

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/testenv"
	"github.com/scanemg/scanemg/model"
)

// smallEstimator is one for the default simulation that trains in about a second.
var smallEstimator = sync.OnceValue(func() *estimator.Estimator {
	table := must(GenerateTable(context.Background(), Generation{
		Simulation: DefaultSimulation(), Seed: 1, Units: 4000,
	}))
	return must(estimator.Train(context.Background(), estimator.Options{Hidden: []int{48}, Epochs: 12}, table.Reader()))
})

func TestSpoiltScansAreFlaggedWithTheirCause(t *testing.T) {
	testenv.SkipIfHurried(t)
	for _, s := range spoilings() {
		if counts := causes(smallEstimator(), 10, s.scan); counts[s.cause] < 9 {
			t.Errorf("%s: the causes are %v, want %s", s.name, counts, s.cause)
		}
	}
}

func TestOrdinaryScansAreNotFlagged(t *testing.T) {
	solver := must(electrode.NewSolver(electrode.DefaultSetup()))
	counts := causes(smallEstimator(), 150, func(unit model.Unit, rng *rand.Rand) *electrode.Scan {
		// A converter's steps must not pass for clipping.
		scan := solver.Record(nil, unit.Fibres(nil, rng), rng)
		values, _ := scan.Raw()
		for i, value := range values {
			values[i] = float32(2 * math.Round(float64(value)/2))
		}
		return scan
	})
	if counts[""] < 147 {
		t.Errorf("the causes are %v", counts)
	}
}

func TestAScanAndItsRowGiveTheSameEstimates(t *testing.T) {
	e, g := smallEstimator(), Generation{Simulation: DefaultSimulation(), Seed: 2, Units: 5}
	evaluation := must(e.Evaluate(t.Context(), must(GenerateTable(t.Context(), g)).Reader()))
	var group sync.WaitGroup
	for row := range g.Units {
		group.Go(func() {
			result := must(e.Estimate(must(NewSimulator(g.Simulation)).Draw(g.Seed, row).Scan, nil))
			for _, o := range evaluation.Outcomes {
				want := (estimator.Estimate{Value: o.Value[row], Low: o.Low[row], High: o.High[row]})
				if result.Estimates[o.Name] != want {
					t.Errorf("unit %d: %s is %v from the scan, and %v from the row",
						row, o.Name, result.Estimates[o.Name], want)
				}
			}
		})
	}
	group.Wait()
}

func TestACleanScanGetsTheNoiseOfTraining(t *testing.T) {
	fibres := model.DefaultUnit().Fibres(nil, random.Stream(1, "test", 0))
	scan := must(electrode.NewSolver(electrode.DefaultSetup())).Scan(nil, fibres)
	before := scan.At(0, 0)
	result := must(smallEstimator().Estimate(scan, nil))
	if result.OutOfRange || !strings.Contains(result.Warnings[0], "noise was added") ||
		!(math.Abs(result.Estimates["v0"].Value-3.5) <= 0.4) {
		t.Errorf("the result is %+v", result)
	}
	again := must(smallEstimator().Estimate(scan, nil))
	if scan.At(0, 0) != before || !reflect.DeepEqual(result, again) {
		t.Error("estimating changes the scan, or gives another answer the second time")
	}
}

func TestScansThatDoNotFitAreRefused(t *testing.T) {
	e, grid := smallEstimator(), electrode.DefaultGrid()
	scan := electrode.NewScan(grid)
	_, err := e.Estimate(scan, map[string]float64{"z0": 70})
	wantError(t, err, "does not take z0 as known")

	scan.Row(20)[0] = float32(math.NaN())
	_, err = e.Estimate(scan, nil)
	wantError(t, err, "NaN at 1 ms and -1.5 mm")

	scan.Row(20)[0] = 1e30
	_, err = e.Estimate(scan, nil)
	wantError(t, err, "holds 1e+30")

	grid.Rate /= 2
	_, err = e.Estimate(electrode.NewScan(grid), nil)
	wantError(t, err, "at 10000 Hz from 0 ms, and the model takes")
}

func TestExtremeScansGiveFiniteEstimates(t *testing.T) {
	simulator := must(NewSimulator(DefaultSimulation()))
	for _, factor := range []float64{0, 1e-30, 1e-12, 1e8} {
		scan := simulator.Draw(1, 0).Scan
		scan.Scale(factor)
		result := must(smallEstimator().Estimate(scan, nil))
		for name, e := range result.Estimates {
			if !result.OutOfRange || !(e.Low <= e.Value && e.Value <= e.High) {
				t.Errorf("times %g: %s is %v, and out of range is %v", factor, name, e, result.OutOfRange)
			}
		}
	}
}

func TestAKnownPlaceMovesWithItsScan(t *testing.T) {
	g := Generation{Simulation: DefaultSimulation(), Seed: 1, Units: 400}
	g.Simulation.Features = features.ProfileSet
	training := estimator.Options{Targets: []string{"r0"}, Known: []string{"y0"}, Hidden: []int{8}, Epochs: 2}
	e := must(estimator.Train(t.Context(), training, must(GenerateTable(t.Context(), g)).Reader()))
	sample := must(NewSimulator(g.Simulation)).Draw(2, 0)
	estimate := func(shift float64) Estimated {
		options := EstimateOptions{Known: map[string]float64{"y0": sample.Unit.Y0 + shift}}
		return must(EstimateFile(e, &scans.File{Scan: moved(sample.Scan, shift, 0)}, options))
	}
	here, there := estimate(0), estimate(10)
	a, b := here.Estimates["r0"].Value, there.Estimates["r0"].Value
	if !(math.Abs(a-b) <= 1e-4) || here.Cause != there.Cause {
		t.Errorf("r0 is %g (%q), and 10 mm on it is %g (%q)", a, here.Cause, b, there.Cause)
	}
	if got, want := there.Known["y0"], sample.Unit.Y0+10; got != want {
		t.Errorf("the caller's y0 has become %g, from %g", got, want)
	}
}
