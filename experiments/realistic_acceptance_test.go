//go:build acceptance

package experiments

import (
	"flag"
	"maps"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/testenv"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
	"github.com/scanemg/scanemg/scene"
)

var realisticPath = flag.String("realistic-model", "",
	"test this estimator of realistic conditions, in place of training one")

// The least R² of the main job under realistic conditions, on our own scans and on another simulator's.
var (
	realisticFloors = map[string]float64{
		"n0": 0.76, "r0": 0.69, "v0": 0.92, "z0": 0.55, "x0": 0.75, "y0": 0.88, "dz": 0.36, "cov": 0.36,
	}
	outsideFloors = map[string]float64{"n0": 0.68, "r0": 0.63, "v0": 0.91}
)

func realisticSimulation() Simulation {
	s := DefaultSimulation()
	s.MakeRealistic()
	return s
}

func TestTheRealisticJob(t *testing.T) {
	var e *estimator.Estimator
	if *realisticPath != "" {
		e = must(estimator.Open(*realisticPath))
	} else {
		job := DefaultJob()
		job.Simulation, job.TestUnits, job.NoData = realisticSimulation(), minTestUnits, true
		e = must(job.Run(t.Context(), Files{Folder: t.TempDir()})).Estimator
	}
	t.Run("fresh units", func(t *testing.T) {
		main := maps.Clone(realisticFloors)
		// its floor holds for 5 µV of noise, and a wide range of noise leaves it within sampling error
		delete(main, "y0")
		checkFreshUnits(t, e, realisticSimulation(), main)
	})
	t.Run("with 5 µV of noise", func(t *testing.T) {
		s := realisticSimulation()
		s.Conditions.Fix(scene.Noise, 5)
		table := must(GenerateTable(t.Context(), Generation{Simulation: s, Seed: 77, Units: 10_000}))
		for name, scores := range must(Evaluate(t.Context(), e, table.Reader())).Targets {
			t.Logf("%s: R² %.3f", name, scores.R2)
			if scores.R2 < realisticFloors[name] {
				t.Errorf("%s misses its floor of %g", name, realisticFloors[name])
			}
		}
	})
	t.Run("another simulator", func(t *testing.T) { checkOutside(t, e) })
	t.Run("one condition fixed", func(t *testing.T) { checkFixedConditions(t, e) })
	t.Run("flags", func(t *testing.T) { checkRealisticFlags(t, e) })
}

// Each scan is taken with five draws of the noise.
func checkOutside(t *testing.T, e *estimator.Estimator) {
	const draws = 5
	cases := must(scans.ReadCases(testenv.Path(t, "reference/outside"), electrode.DefaultGrid()))
	amplifier := must(electrode.NewSolver(electrode.DefaultSetup()))
	var outcomes [3]estimator.Outcome
	flagged := 0
	for i := range draws * len(cases) {
		c := cases[i%len(cases)]
		scan, _ := profile.Clean(c.Scan, profile.CleanOff) // a copy
		amplifier.Amplify(scan, 5, random.Stream(1, "noise", i))
		result := must(e.Estimate(scan, nil))
		if result.OutOfRange {
			flagged++
		}
		for p := range model.Parameter(len(outcomes)) {
			o, got := &outcomes[p], result.Estimates[p.String()]
			o.Name, o.Truth, o.Value = p.String(), append(o.Truth, c.Truth[p]), append(o.Value, got.Value)
			o.Low, o.High = append(o.Low, got.Low), append(o.High, got.High)
		}
	}
	for _, o := range outcomes {
		s := o.Scores()
		t.Logf("%s: R² %.3f, coverage %.3f", o.Name, s.R2, s.Coverage)
		if s.R2 < outsideFloors[o.Name] || s.Coverage < 0.82 {
			t.Errorf("%s misses its floor of %g, or a coverage of 82%%", o.Name, outsideFloors[o.Name])
		}
	}
	t.Logf("%d of %d are flagged", flagged, draws*len(cases))
	if flagged > draws*len(cases)/10 {
		t.Fail()
	}
}

func checkFixedConditions(t *testing.T, e *estimator.Estimator) {
	least := 1.0
	check := func(name string, s Simulation) {
		table := must(GenerateTable(t.Context(), Generation{Simulation: s, Seed: 79, Units: 400}))
		for _, o := range must(Evaluate(t.Context(), e, table.Reader())).Evaluation.Outcomes[:3] {
			coverage := o.Scores().Coverage
			least = math.Min(least, coverage)
			if coverage < 0.78 {
				t.Errorf("%s: the coverage of %s is %.3f", name, o.Name, coverage)
			}
		}
	}
	check("ideal conditions", DefaultSimulation())
	for _, c := range realisticSimulation().Conditions.Given() {
		for _, share := range []float64{0.25, 0.75} {
			s := realisticSimulation()
			s.Conditions.Fix(c, c.At(s.spread(c).Range, share))
			check(c.String()+" at "+s.spread(c).String(), s)
		}
	}
	t.Logf("the least coverage is %.3f", least)
}

func checkRealisticFlags(t *testing.T, e *estimator.Estimator) {
	flagged := func(units int, change func(*Simulation)) (share float64, counts map[estimator.Cause]int) {
		s := realisticSimulation()
		change(&s)
		s.Features = "profile"
		simulator := must(NewSimulator(s))
		counts = causes(e, units, func(_ model.Unit, rng *rand.Rand) *electrode.Scan {
			return simulator.Record(s.Ranges.Draw(rng), rng).Scan
		})
		return 1 - float64(counts[""])/float64(units), counts
	}
	share, counts := flagged(4000, func(*Simulation) {})
	t.Logf("ordinary: %.1f%% flagged, %v", 100*share, counts)
	if share > 0.02 {
		t.Fail()
	}
	for _, c := range []struct {
		name   string
		least  float64
		cause  estimator.Cause
		change func(*Simulation)
	}{
		{"inverted", 0.95, estimator.Inverted, func(s *Simulation) { s.inverted = true }},
		{"gain 1000", 0.95, "", func(s *Simulation) { s.Conditions.Fix(scene.Gain, 1000) }},
		{"gain 10", 0.3, estimator.OutsideConditions, func(s *Simulation) { s.Conditions.Fix(scene.Gain, 10) }},
		{
			"high-pass at 200 Hz", 0.5,
			estimator.OutsideConditions, func(s *Simulation) { s.Conditions.Fix(scene.BandLow, 200) },
		},
		{
			"jitter of 0.1 ms", 0.5,
			estimator.OutsideConditions, func(s *Simulation) { s.Conditions.Fix(scene.Jitter, 0.1) },
		},
		{
			"100 fibres", 0.5,
			estimator.LargerUnit, func(s *Simulation) { s.Ranges[model.N0] = model.Range{Low: 100, High: 100} },
		},
		{
			"8 m/s", 0.5,
			estimator.OutsideRanges, func(s *Simulation) { s.Ranges[model.V0] = model.Range{Low: 8, High: 8} },
		},
		{"a trigger", 0.2, estimator.TimeOrigin, func(s *Simulation) { s.Trigger = true }},
	} {
		const units = 200
		share, counts := flagged(units, c.change)
		t.Logf("%s: %.0f%% flagged, %v", c.name, 100*share, counts)
		if share < c.least || c.cause != "" && 2*counts[c.cause] < units-counts[""] {
			t.Errorf("%s: want %.0f%% flagged, mostly as %s", c.name, 100*c.least, c.cause)
		}
	}
}
