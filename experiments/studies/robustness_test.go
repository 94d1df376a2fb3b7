package studies

import (
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
	"github.com/scanemg/scanemg/scene"
)

// A manner is how a made-up estimator answers. Lengths are shares of a parameter's standard range.
type manner struct {
	deviation, bias float64
	flags           bool
}

var (
	sharp  = manner{deviation: 0.02}
	honest = manner{deviation: 0.05}
	fooled = manner{deviation: 0.02, bias: 0.3}
	warned = manner{deviation: 0.02, bias: 0.3, flags: true}
)

// madeUpExams has Gaussian errors, and intervals that hold 90% of the truths if there is no bias.
func madeUpExams(units int, manners ...manner) [2]exam {
	rng := random.Stream(1, "made up", 0)
	answers := make([]answer, units)
	for i := range answers {
		a, unit := &answers[i], model.StandardRanges().Draw(rng)
		a.truth = map[model.Parameter]float64{}
		for world, m := range manners {
			a.results[world] = estimator.Result{Estimates: map[string]estimator.Estimate{}, OutOfRange: m.flags}
			for _, p := range model.Parameters() {
				width := model.StandardRanges()[p].High - model.StandardRanges()[p].Low
				a.truth[p] = unit.Get(p)
				value, half := a.truth[p]+width*(m.bias+m.deviation*rng.NormFloat64()), 1.645*width*m.deviation
				a.results[world].Estimates[p.String()] = estimator.Estimate{
					Value: value, Low: value - half, High: value + half,
				}
			}
		}
	}
	return newExams(answers)
}

// verdicts spells the findings as y, n or ? each.
func verdicts(r *Result) (letters string) {
	for _, f := range r.Findings {
		letters += map[string]string{"confirmed": "y", "not confirmed": "n", "inconclusive": "?"}[r.Verdict(f)]
	}
	return letters
}

func TestEachVerdictOnRobustnessTurns(t *testing.T) {
	type pair [2]manner
	for name, c := range map[string]struct {
		unspoilt, within, past pair
		want                   string
	}{
		"as expected":                    {pair{sharp, honest}, pair{fooled, honest}, pair{fooled, warned}, "yyyyyy"},
		"the ideal one never holds":      {pair{fooled, honest}, pair{fooled, honest}, pair{fooled, warned}, "nyyyny"},
		"the ideal one warns":            {pair{sharp, honest}, pair{warned, honest}, pair{fooled, honest}, "ynyyyy"},
		"the realistic one is the worse": {pair{sharp, honest}, pair{sharp, fooled}, pair{fooled, fooled}, "ynnnyn"},
		"both are alike":                 {pair{honest, honest}, pair{honest, honest}, pair{honest, honest}, "yny??y"},
	} {
		at := func(share float64, manners pair) level {
			return level{trained: model.Range{Low: 1, High: 2}, share: share, exams: madeUpExams(300, manners[:]...)}
		}
		r := &Result{}
		unspoilt := level{exams: madeUpExams(300, c.unspoilt[:]...)}
		judgeRobustness(r, unspoilt, []level{at(0.25, c.within), at(1.5, c.past)})
		if got := verdicts(r); got != c.want {
			t.Errorf("%s gives %s, want %s: %+v", name, got, c.want, r.Findings)
		}
	}
}

func TestEachVerdictOnOutsideScansTurns(t *testing.T) {
	for want, exams := range map[string][2]exam{
		"yyy": madeUpExams(200, fooled, honest),
		"nny": madeUpExams(200, honest, fooled),
		"nnn": madeUpExams(200, honest, warned),
		"???": madeUpExams(10, fooled, honest),
	} {
		r := &Result{}
		judgeOutside(r, exams)
		if got := verdicts(r); got != want {
			t.Errorf("got %s, want %s: %+v", got, want, r.Findings)
		}
	}
}

func TestLevelsSpoilOneConditionEach(t *testing.T) {
	setup := electrode.DefaultSetup()
	levels := levelsOf(estimator.Conditions{
		Setup: setup, Ranges: model.StandardRanges(), Spreads: scene.Realistic(setup),
	})
	values := map[scene.Condition][]float64{}
	for _, l := range levels[1:] {
		values[l.condition] = append(values[l.condition], math.Round(100*l.value)/100)
		for _, other := range scene.All() {
			needed := other == l.condition || l.condition == scene.TailTime && other == scene.TailShare
			if !needed && l.setting.Get(other) != levels[0].setting.Get(other) {
				t.Errorf("%v changes %v too", l, other)
			}
		}
	}
	for condition, want := range map[scene.Condition][]float64{
		scene.Gain:     {0.11, 0.33, 0.58, 1, 1.73, 3, 9},
		scene.BandHigh: {1500, 4000, 5250, 6500, 7750, 9000}, // further is past the Nyquist frequency
		scene.Cannula:  {5, 11.25, 17.5, 23.75, 30, 42.5},    // shorter is none
	} {
		if !slices.Equal(values[condition], want) {
			t.Errorf("%v has the levels %v, want %v", condition, values[condition], want)
		}
	}
}

func TestOutsideScansGetNoiseOnlyIfTheyHaveNone(t *testing.T) {
	for noise, warnings := range map[float64]int{0: 1, 5: 0} {
		simulation := experiments.DefaultSimulation()
		simulation.Features, simulation.Scans, simulation.Setup.Noise = features.ProfileSet, true, noise
		path := filepath.Join(t.TempDir(), "scans.arrow")
		generation := experiments.Generation{Simulation: simulation, Seed: 1, Units: 3}
		if err := experiments.GenerateFile(t.Context(), generation, path); err != nil {
			t.Fatal(err)
		}
		r := &Result{}
		cases, err := readOutside(Options{Outside: path, Setup: electrode.DefaultSetup()}, r)
		if err != nil {
			t.Fatal(err)
		}
		simulator, _ := experiments.NewSimulator(simulation)
		last, made := cases[2], simulator.Draw(1, 2)
		if got := profile.Noise(last.Scan); len(r.Warnings) != warnings || !(math.Abs(got-5) <= 0.7) {
			t.Errorf("scans with %g µV end with %g, and the warnings %q", noise, got, r.Warnings)
		}
		if last.Truth[model.N0] != made.Unit.Get(model.N0) || !(math.Abs(last.Peak()-made.Scan.Peak()) <= 20) {
			t.Errorf("the last unit is read as %v, with a peak of %g", last.Truth, last.Peak())
		}
	}
}

func TestAModelOfTheWrongWorldIsRefused(t *testing.T) {
	study, _ := Find("robustness")
	const stored = "../../cmd/scanemg/testdata/released/files/"
	for want, o := range map[string]Options{
		"ideal conditions, not realistic": {RealisticModel: stored + "rich.model"},
		"from a scan alone":               {IdealModel: stored + "twenty.model"},
		"and the study for":               {IdealModel: stored + "rich.model", Setup: galarzaSetup()},
	} {
		if _, err := study.Run(t.Context(), o); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
