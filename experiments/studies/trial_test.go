package studies

import (
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/model"
)

// shrunkTrial has estimates of n0 that go only a share of the way from the mean to the truth.
func shrunkTrial(share float64) trial {
	o := estimator.Outcome{Quantity: estimator.Quantity{Name: "n0"}, Truth: floats.Span(make([]float64, 100), -1, 1)}
	o.Value = floats.ScaleTo(make([]float64, 100), share, o.Truth)
	o.Low, o.High = o.Value, o.Value
	return newTrial("shrunk", []estimator.Outcome{o})
}

func TestTrialMeasures(t *testing.T) {
	half, flat := shrunkTrial(0.5), shrunkTrial(0)
	truths, estimates := half.truthBins("n0", 4)
	got := []float64{half.slope("n0"), half.meanR2(), truths[3], float64(len(estimates[3]))}
	if !floats.EqualApprox(got, []float64{0.5, 0.75, 75.0 / 99, 25}, 1e-9) {
		t.Errorf("got %v", got)
	}
	if half.unrelated("", "n0").Reproduced || !flat.unrelated("", "n0").Reproduced {
		t.Error("only flat estimates are unrelated to the truth")
	}
	if !meanR2Trend("", []trial{flat, half}, 1).Reproduced || meanR2Trend("", []trial{flat, half, half},
		1).Reproduced || meanR2Trend("", []trial{flat, half}, -1).Reproduced {
		t.Error("a trend must hold at every step")
	}
}

func TestEstimatorStudiesAtASmallSize(t *testing.T) {
	skipIfShort(t)
	options := Options{Sizes: map[string]int{thesisUnits.Name: 300, freshUnits.Name: 200}, Workers: 1}
	for name, findings := range map[string]int{
		"hidden-size": 2, "estimation": 4, "extended-range": 4, "known-parameters": 2,
	} {
		r := runNamed(t, name, options)
		if len(r.Findings) != findings ||
			slices.ContainsFunc(r.Findings, func(f Finding) bool { return strings.ContainsAny(f.Measured, "–!") }) {
			t.Errorf("%s finds %+v", name, r.Findings)
		}
		if err := r.Save(Files{Folder: t.TempDir()}); err != nil {
			t.Error(err)
		}
	}
	one := runNamed(t, "estimation", options)
	options.Workers = 3
	if !reflect.DeepEqual(one.Findings, runNamed(t, "estimation", options).Findings) {
		t.Error("the findings depend on the workers")
	}
}

func TestTheCeilingSeesTheUnitsThatAreScanned(t *testing.T) {
	lab := &trainer{
		ctx: t.Context(),
		Options: Options{
			Setup:    galarzaSetup(),
			Sizes:    map[string]int{thesisUnits.Name: 50, freshUnits.Name: 50},
			Progress: func(string, int, int) {},
		},
	}
	scanned, shown := lab.thesisTask(model.StandardRanges()), lab.ceilingTask(model.StandardRanges(), 50)
	r0 := func(units task) (training, test []float32) {
		return units.training.Float32s(units.training.Index("r0")), units.test.Float32s(units.test.Index("r0"))
	}
	training, test := r0(scanned)
	if a, b := r0(shown); !slices.Equal(a, training) || !slices.Equal(b, test) || slices.Equal(training, test) {
		t.Error("both tasks must have the same training units, and the same fresh ones")
	}
	if slices.ContainsFunc(describeFibres([]model.Fibre{fixedFibre}), math.IsNaN) {
		t.Error("one fibre has no statistics")
	}
}
