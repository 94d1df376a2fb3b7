package scene

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func usualScene() Scene { return Scene{Unit: model.DefaultUnit(), Setup: electrode.DefaultSetup()} }

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(1, uint64(seed))) }

func valuesOf(s Scene) []float32 {
	rng := seeded(1)
	values, _ := must(must(NewRecorder(s.Setup)).Record(nil, s, s.Fibres(nil, rng), rng)).Raw()
	return values
}

func TestAnIdealSceneIsTheSolversOwnScan(t *testing.T) {
	s, rng := usualScene(), seeded(1)
	drawn := Conditions{}.Draw(s, rng)
	want, _ := must(electrode.NewSolver(s.Setup)).Record(nil, s.Unit.Fibres(nil, rng), rng).Raw()
	if drawn != s || !slices.Equal(valuesOf(s), want) {
		t.Error("the ideal world draws something, or changes the scan")
	}
}

func TestEveryConditionReachesTheScan(t *testing.T) {
	base := usualScene()
	base.Setup.Grid.Positions = 8
	base.Set(TailShare, 0.3)
	base.Set(Branches, 2)
	before := valuesOf(base)
	for _, c := range All() {
		s := base
		value := max(1.25*s.Get(c), min(c.Limits().High/4, 3000))
		if c.Whole() {
			value = 3
		}
		s.Set(c, value)
		if err := s.Validate(); err != nil || s.Get(c) != value || slices.Equal(valuesOf(s), before) {
			t.Errorf("%v = %g changes nothing, or gives %v", c, value, err)
		}
		if parsed := must(ParseCondition(strings.ReplaceAll(c.String(), "_", "-"))); parsed != c {
			t.Errorf("%v is read as %v", c, parsed)
		}
	}
}

func TestRealisticConditionsHaveTheirDistributions(t *testing.T) {
	const draws = 4000
	c, values := Realistic(electrode.DefaultSetup()), map[Condition][]float64{}
	for i := range draws {
		s := c.Draw(usualScene(), seeded(i))
		if err := s.Validate(); err != nil {
			t.Fatal(err)
		}
		for _, of := range c.Given() {
			values[of] = append(values[of], s.Get(of))
		}
	}
	for of, want := range map[Condition]struct{ none, median float64 }{
		Gain: {0, 1}, Tau: {0, 0.135}, Anisotropy: {0, 5.24}, FibreLength: {0, 140}, TailShare: {0.25, 0.425},
		Jitter: {0.25, 0.0175}, BandLow: {0.25, 13.5}, BandHigh: {0.5, 6500}, Cannula: {0.5, 17.5},
	} {
		some := slices.DeleteFunc(slices.Sorted(slices.Values(values[of])), func(x float64) bool { return x == 0 })
		none, median := 1-float64(len(some))/draws, some[len(some)/2]
		if !(math.Abs(none-want.none) <= 0.03) || !(math.Abs(median/want.median-1) <= 0.06) {
			t.Errorf("%v: none in %.3f, and a median of %.4g; want %v", of, none, median, want)
		}
	}
	if r := stat.Correlation(values[Gain], values[Tau], nil); !(math.Abs(r) <= 0.05) {
		t.Errorf("the gain and tau have a correlation of %.2f", r)
	}
}

func TestFixingOneConditionLeavesTheOthers(t *testing.T) {
	free := Realistic(electrode.DefaultSetup())
	fixed := free
	fixed.Fix(Gain, 2)
	want := free.Draw(usualScene(), seeded(3))
	want.Set(Gain, 2)
	if got := fixed.Draw(usualScene(), seeded(3)); got != want || free.Ideal() || fixed.Ideal() {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestAnExponentOfOneFixesTheActionPotentialInSpace(t *testing.T) {
	s := usualScene()
	s.TauExponent = 1
	for _, s.Unit.V0 = range []float64{2.5, 3.7, 6} {
		if length := s.Solved().Tissue.Tau * s.Unit.V0; !(math.Abs(length-0.135*3.7) <= 1e-12) {
			t.Errorf("at %g m/s, τ·v is %g mm", s.Unit.V0, length)
		}
	}
}

func TestConditionsWithoutMeaningAreNamed(t *testing.T) {
	for want, c := range map[string]struct {
		of        Condition
		low, high float64
	}{
		"the range of gain is reversed": {Gain, 3, 1},
		"gain (factor":                  {Gain, 0, 1},
		"jitter (":                      {Jitter, -0.1, 0.1},
		"tail (":                        {TailShare, 0, 1},
		"branches (":                    {Branches, 1, 2.5},
		"leaves no band":                {BandHigh, 10, 9000},
		"outside the tendons":           {FibreLength, 60, 140},
		"Nyquist":                       {BandLow, 0, 3000},
	} {
		conditions, setup := Realistic(electrode.DefaultSetup()), electrode.DefaultSetup()
		setup.Grid.Rate = 5000
		conditions.Set(c.of, Spread{Range: model.Range{Low: c.low, High: c.high}})
		err := conditions.Validate(setup, model.StandardRanges())
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %q, want one with %q", err, want)
		}
	}
}

// Whatever conditions a file holds, those that pass for valid draw scenes that are.
func FuzzConditions(f *testing.F) {
	f.Add(must(json.Marshal(Realistic(electrode.DefaultSetup()).Branched().InClinic())))
	f.Add([]byte(`{"band_low":{"low":0,"high":900},"tail":{"low":0.5,"high":0.5,"none":0.5}}`))
	f.Fuzz(func(t *testing.T, text []byte) {
		var c, again Conditions
		s := usualScene()
		if json.Unmarshal(text, &c) != nil || c.Validate(s.Setup, s.Unit.Only()) != nil {
			return
		}
		if err := json.Unmarshal(must(json.Marshal(c)), &again); err != nil || again != c {
			t.Fatalf("%v comes back as %v", c, again)
		}
		for i := range 8 {
			if err := c.Draw(s, seeded(i)).Validate(); err != nil {
				t.Fatalf("%v draws a scene that is not valid: %v", c, err)
			}
		}
	})
}

func TestANeighbourAppearsWhereAndWhenItFires(t *testing.T) {
	s := usualScene()
	s.Setup.Noise, s.Setup.Grid.Positions, s.Setup.Grid.First = 0, 3, 0
	s.Set(TailShare, 0.5)
	other := Neighbour{Fibres: []model.Fibre{{X: 0.3, Z: 70, Velocity: 4}}, Discharges: []float64{1.005, 1.997}}
	recorder := must(NewRecorder(s.Setup))
	scan := must(recorder.RecordAmong(nil, s, nil, []float64{1, 1.5, 2}, []Neighbour{other}, nil))
	for position, delay := range []float64{5, 500, -3} {
		other.Fibres[0].Delay = delay
		want := must(recorder.Clean(nil, s, other.Fibres))
		for sample := range s.Setup.Grid.Samples {
			if got := scan.At(sample, position); !(math.Abs(float64(got-want.At(sample, position))) <= 0.5) {
				t.Fatalf("position %d, sample %d: %g µV, want %g", position, sample, got, want.At(sample, position))
			}
		}
	}
}

func TestTheBackgroundsPowerGrowsWithItsUnitsAndTheGain(t *testing.T) {
	s := usualScene()
	s.Setup.Noise, s.Setup.Grid = 0, electrode.Grid{Step: 0.05, Positions: 32, Rate: 5000, Samples: 100}
	recorder := must(NewRecorder(s.Setup))
	power := func(units, gain float64) (sum float64) {
		s.Set(Background, units)
		s.Set(Gain, gain)
		for i := range 150 {
			values, _ := must(recorder.Record(nil, s, nil, seeded(i))).Raw()
			for _, value := range values {
				sum += float64(value * value)
			}
		}
		return sum
	}
	few := power(10, 1)
	if more, louder := power(40, 1)/few, power(10, 3)/few; more < 3 || more > 5.5 || !(math.Abs(louder-9) <= 0.01) {
		t.Errorf("four times the units give %.2f times the power, and three times the gain %.2f", more, louder)
	}
}
