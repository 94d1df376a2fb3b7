//go:build acceptance

package experiments

import (
	"flag"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/testenv"
	"github.com/scanemg/scanemg/model"
)

var modelPath = flag.String("model", "", "test this estimator of the default simulation, in place of training one")

// floors are the least R² of the main job.
var floors = map[string]float64{
	"n0": 0.98, "r0": 0.76, "v0": 0.98, "z0": 0.90, "x0": 0.79, "y0": 0.89, "dz": 0.52, "cov": 0.54,
}

func TestTheMainJob(t *testing.T) {
	var e *estimator.Estimator
	if *modelPath != "" {
		e = must(estimator.Open(*modelPath))
	} else {
		job := DefaultJob()
		job.TestUnits, job.NoData = minTestUnits, true
		e = must(job.Run(t.Context(), Files{Folder: t.TempDir()})).Estimator
	}
	t.Run("fresh units", func(t *testing.T) { checkFreshUnits(t, e, DefaultSimulation(), floors) })
	t.Run("another simulator", func(t *testing.T) { checkAnotherSimulator(t, e) })
	t.Run("flags", func(t *testing.T) { checkFlags(t, e) })
	t.Run("reference scan", func(t *testing.T) {
		scan := must(scans.Read(testenv.Path(t, "reference/scans/typical.noisy.csv"), scans.Options{}))
		result := must(e.Estimate(scan, nil))
		if !(math.Abs(result.Estimates["n0"].Value-11) <= 2) ||
			!(math.Abs(result.Estimates["v0"].Value-3.5) <= 0.2) || len(result.Warnings) > 0 {
			t.Errorf("11 fibres at 3.5 m/s give %+v", result)
		}
	})
}

func checkFreshUnits(t *testing.T, e *estimator.Estimator, s Simulation, floors map[string]float64) {
	table := must(GenerateTable(t.Context(), Generation{Simulation: s, Seed: 78, Units: 15_000}))
	evaluation := must(e.Evaluate(t.Context(), table.Reader()))
	for _, o := range evaluation.Outcomes {
		s := o.Scores()
		var coverage []float64
		for _, rows := range thirds(evaluation.Peaks) {
			coverage = append(coverage,
				evaluate.Intervals(pick(o.Truth, rows), pick(o.Low, rows), pick(o.High, rows)).Coverage)
		}
		t.Logf("%-3s R² %.3f, coverage %.3f; of weak, middle and strong scans %.3f", o.Name, s.R2, s.Coverage, coverage)
		if s.R2 < floors[o.Name] || slices.Min(coverage) < 0.87 || slices.Max(coverage) > 0.93 {
			t.Errorf("%s misses its floor of %g, or a coverage of 87 to 93%%", o.Name, floors[o.Name])
		}
	}
}

// The same fibres go through both simulators, so most of the sampling error cancels in the difference.
func checkAnotherSimulator(t *testing.T, e *estimator.Estimator) {
	const units = 1200
	direct, solver := directScanner(t), must(electrode.NewSolver(electrode.DefaultSetup()))
	theirs, ours := make([]estimator.Outcome, len(floors)), make([]estimator.Outcome, len(floors))
	note := func(outcomes []estimator.Outcome, unit model.Unit, scan *electrode.Scan) (flagged int) {
		result := must(e.Estimate(scan, nil))
		for _, p := range model.Parameters() {
			o, got := &outcomes[p], result.Estimates[p.String()]
			o.Truth, o.Value = append(o.Truth, unit.Get(p)), append(o.Value, got.Value)
			o.Low, o.High = append(o.Low, got.Low), append(o.High, got.High)
		}
		return len(result.Warnings)
	}
	flagged := 0
	for i := range units {
		rng := random.Stream(78, "unit", i)
		unit := model.StandardRanges().Draw(rng)
		fibres := unit.Fibres(nil, rng)
		flagged += note(theirs, unit, direct(fibres, rng))
		note(ours, unit, solver.Record(nil, fibres, rng))
	}
	for _, p := range model.Parameters() {
		s, own := theirs[p].Scores(), ours[p].Scores()
		// This is the standard error of R² for Gaussian variables.
		sampling := 2 * math.Sqrt(s.R2/units) * (1 - s.R2)
		t.Logf("%-3v R² %.3f ± %.3f (%.3f on our scans), coverage %.3f", p, s.R2, sampling, own.R2, s.Coverage)
		if s.R2 < floors[p.String()]-2*sampling || s.R2 < own.R2-3*sampling ||
			!(math.Abs(s.Coverage-estimator.Level) <= 0.03) {
			t.Errorf("%v does worse on the other simulator's scans", p)
		}
	}
	t.Logf("%d of %d are flagged", flagged, units)
	if flagged > units/50 {
		t.Fail()
	}
}

func checkFlags(t *testing.T, e *estimator.Estimator) {
	const ordinaryUnits, spoiltUnits = 3000, 200
	solver := must(electrode.NewSolver(electrode.DefaultSetup()))
	ordinary := causes(e, ordinaryUnits, func(unit model.Unit, rng *rand.Rand) *electrode.Scan {
		return solver.Record(nil, unit.Fibres(nil, rng), rng)
	})
	t.Logf("ordinary: %.1f%% flagged, %v", 100-100*float64(ordinary[""])/ordinaryUnits, ordinary)
	if ordinaryUnits-ordinary[""] > ordinaryUnits/50 {
		t.Fail()
	}
	for _, s := range spoilings() {
		counts := causes(e, spoiltUnits, s.scan)
		t.Logf("%s: %v", s.name, counts)
		if counts[""] > spoiltUnits/50 || counts[s.cause] < spoiltUnits*9/10 {
			t.Errorf("%s: want %s", s.name, s.cause)
		}
	}
}

func TestThePublishedEstimator(t *testing.T) {
	job := DefaultJob()
	job.Units, job.TestUnits, job.Training.Hidden = 10_000, 10_000, []int{40}
	s := &job.Simulation
	s.Features = features.ProfileSet
	s.Setup.Tissue = model.Published()
	s.Setup.Shape = electrode.Point
	s.Setup.Noise = 0
	result := must(job.Run(t.Context(), Files{Folder: t.TempDir()}))
	for name, floor := range map[string]float64{"n0": 0.78, "v0": 0.85, "y0": 0.70} {
		t.Logf("%s: R² %.3f", name, result.Targets[name].R2)
		if result.Targets[name].R2 < floor {
			t.Errorf("%s misses its floor of %g", name, floor)
		}
	}
}
