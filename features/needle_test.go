package features

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/interp"
	"pgregory.net/rapid"
)

var (
	turnsNames     = []string{"rate", "amplitude", "interval", "amplitude_spread", "interval_spread", "short"}
	potentialNames = []string{
		"amplitude", "duration", "area", "thickness", "phases", "turns", "irregularity", "rise", "variability", "rate",
	}
	envelopeNames = []string{"rms", "typical", "loud", "quiet", "swing", "drift"}
)

// repeatedPolyline repeats straight lines through points in ms and µV, the last of which ends the period.
func repeatedPolyline(times, values []float64) func(t float64) float64 {
	var line interp.PiecewiseLinear
	line.Fit(times, values)
	return func(t float64) float64 { return line.Predict(math.Mod(1000*t, times[len(times)-1])) }
}

func TestTurnsOfASawtooth(t *testing.T) {
	// It rises in 0.5 ms and falls in 4.5 ms, with a notch of 60 µV on the way down.
	x := needleSignal(4, 20000, repeatedPolyline([]float64{0, 0.5, 2, 2.5, 5}, []float64{-150, 150, 0, 60, -150}))
	needleExpect(t, needleValues(t, &Turns{Names: turnsNames, Threshold: 100}, x, 20000), map[string]float64{
		"turns100.rate": 400, "turns100.amplitude": 300, "turns100.interval": 1.5, "turns100.short": 0.5,
		"turns100.amplitude_spread": 0, "turns100.interval_spread": math.Log(3),
	}, 0.002, 1e-6)
	needleExpect(t, needleValues(t, &Turns{Names: turnsNames, Threshold: 50, Log: true}, x, 20000), map[string]float64{
		"turns50.log_rate": math.Log(801), "turns50.log_amplitude": math.Log((300 + 150 + 60 + 210) / 4),
	}, 0, 0.002)
}

// triphasic fires 10 times a second. It is 1000 µV from peak to peak, and off the baseline from 0.5 to
// 9.5 ms of its 10.
var triphasic = repeatedPolyline([]float64{0, 40, 42, 43, 44, 46, 48, 50, 100},
	[]float64{0, 0, 200, 0, -800, 0, 200, 0, 0})

func TestPotentialsOfAKnownUnit(t *testing.T) {
	const area = 300 + 1200 + 400 - 2*12.5
	for _, rate := range []float64{20000, 48000} {
		needleExpect(t, needleValues(t, &Potentials{Names: potentialNames}, needleSignal(2, rate, triphasic), rate),
			map[string]float64{
				"potentials.amplitude": 1000, "potentials.duration": 9,
				"potentials.area": area, "potentials.thickness": area / 1000,
				"potentials.phases": 3, "potentials.turns": 3, "potentials.irregularity": 2.3,
				"potentials.rise": 1.25, "potentials.rate": 10,
			}, 0.01, 0)
	}
}

func TestPotentialsAreAveragedOutOfNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	x := needleSignal(4, 10000, func(t float64) float64 { return triphasic(t) + 25*rng.NormFloat64() })
	// One sample in twenty is off the baseline by noise alone, so a single discharge would never come to rest.
	got := needleValues(t, &Potentials{Names: potentialNames}, x, 10000)
	needleExpect(t, got, map[string]float64{
		"potentials.amplitude": 1000, "potentials.duration": 9, "potentials.phases": 3, "potentials.rate": 10,
	}, 0.05, 0)
}

func TestPotentialsKeepTwoUnitsApart(t *testing.T) {
	x := needleSignal(2, 20000, func(t float64) float64 { return triphasic(t) + 0.4*triphasic(t+0.025) })
	needleExpect(t, needleValues(t, &Potentials{Names: potentialNames}, x, 20000),
		map[string]float64{"potentials.amplitude": math.Sqrt(1000 * 400), "potentials.rate": 20}, 0.01, 0)
}

func TestEnvelopeOfAModulatedTone(t *testing.T) {
	// The logarithm of the level is a sine of 20 Hz, of which a mean over w ms passes sinc(0.02·w).
	const depth = 0.5
	x := needleSignal(8, 16000, func(t float64) float64 {
		return 100 * math.Sqrt2 * math.Exp(depth*math.Sin(2*math.Pi*20*t)) * math.Sin(2*math.Pi*1000*t)
	})
	passed := func(w float64) float64 { return math.Sin(0.02*math.Pi*w) / (0.02 * math.Pi * w) }
	const besselHalf, besselOne = 1.063483, 1.266066 // I₀(0.5) and I₀(1)
	got := needleValues(t, &Envelope{Names: envelopeNames, Edges: []float64{30, 300, 3000}}, x, 16000)
	needleExpect(t, got, map[string]float64{
		"envelope300Hz.rms": 100 * math.Sqrt(besselOne), "envelope300Hz.typical": 100,
		"envelope300Hz.loud": 100 * besselHalf, "envelope300Hz.quiet": 100 * besselHalf,
		"envelope300Hz.swing16": 2 / math.Pi * depth * (passed(4.25) - passed(16.25)),
		"envelope300Hz.swing64": 2 / math.Pi * depth * (passed(16.25) - passed(64.25)),
	}, 0.02, 0)
	needleExpect(t, got, map[string]float64{"envelope30Hz.typical": 0}, 0, 1)
	needleExpect(t, got, map[string]float64{"envelope300Hz.drift": 0}, 0, 0.01)
}

func TestEnvelopeFollowsAChangeOfEffort(t *testing.T) {
	x := needleSignal(8, 16000, func(t float64) float64 {
		return math.Sqrt2 * (50 + 150*math.Floor(t/4)) * math.Sin(2*math.Pi*1000*t)
	})
	// A step of ln 4, smoothed into a ramp over an eighth of the time.
	needleExpect(t, needleValues(t, &Envelope{Names: envelopeNames, Edges: []float64{300, 3000}}, x, 16000),
		map[string]float64{
			"envelope300Hz.quiet": 50,
			"envelope300Hz.loud":  200,
			"envelope300Hz.drift": math.Ln2 * math.Sqrt(1-2.0/3/8),
		}, 0.01, 0)
}

func needleFamilies() []WindowFamily {
	return []WindowFamily{
		&Turns{Names: turnsNames, Threshold: 100, Log: true},
		&Potentials{Names: potentialNames, Log: true},
		&Envelope{Names: envelopeNames, Edges: []float64{30, 500, 5000}, Log: true},
	}
}

// Silence, a lone spike and a clipped trace must all give moderate numbers: one outlier would spoil the
// scaling of a whole data set.
func TestNeedleFeaturesAreModerateForAnySignal(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := make([]float64, rapid.IntRange(1000, 1500).Draw(t, "samples"))
		for range rapid.IntRange(0, 30).Draw(t, "steps") {
			from, length := rapid.IntRange(0, len(x)-1).Draw(t, "from"), rapid.IntRange(1, 200).Draw(t, "length")
			floats.AddConst(float64(rapid.IntRange(-20000, 20000).Draw(t, "height")), x[from:min(from+length, len(x))])
		}
		extractor, _ := NewWindowExtractor(needleFamilies(), WindowSignal{
			Channels: []string{"c"}, Rate: 4000, Unit: "µV",
		})
		row, err := extractor.Extract(nil, [][]float64{x})
		if err != nil {
			t.Fatal(err)
		}
		for i, value := range row {
			if !(math.Abs(float64(value)) <= 20) {
				t.Errorf("%s is %g", extractor.Columns()[i].Name, value)
			}
		}
	})
}

// Clinics differ in which way up they store a trace.
func TestNeedleFeaturesIgnorePolarity(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	x := needleSignal(5, 10000, func(t float64) float64 {
		return triphasic(t) + 0.5*triphasic(1.37*t) + 10*rng.NormFloat64()
	})
	for _, family := range needleFamilies() {
		upright := needleValues(t, family, x, 10000)
		floats.Scale(-1, x)
		needleExpect(t, needleValues(t, family, x, 10000), upright, 0, 0.02)
	}
}

func TestNeedleFamiliesRefuseBadSettings(t *testing.T) {
	for want, family := range map[string]WindowFamily{
		"threshold is 0": &Turns{Names: turnsNames},
		"duration":       &Potentials{Names: []string{"duraton"}},
		"1 to 64 bands":  &Envelope{Names: envelopeNames, Edges: []float64{30}},
		"rising order":   &Envelope{Names: envelopeNames, Edges: []float64{300, 30}},
		"6000":           &Envelope{Names: envelopeNames, Edges: []float64{6000, 7000}},
		"no names":       &Hilbert{},
	} {
		_, err := NewWindowExtractor(WindowSet{family}, WindowSignal{Channels: []string{"c"}, Rate: 10000, Unit: "µV"})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}
