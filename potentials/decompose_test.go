package potentials

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/testenv"
)

func TestUnitsAreFoundAndMeasuredInHumAndDrift(t *testing.T) {
	m := newMixture(3, 6, 1).fire(testShapes...)
	for i := range m.samples {
		time := float64(i) / testRate
		m.samples[i] += 3000 + 100*math.Sin(2*math.Pi*50*time) + 60*math.Sin(2*math.Pi*0.7*time)
	}
	d := expectFound(t, m, 0.98)
	if d.Explained < 0.8 || d.TooDense || len(d.Warnings) > 0 {
		t.Errorf("it explains %g, with the warnings %q", d.Explained, d.Warnings)
	}
	for k, unit := range d.Units { // the shapes are listed from the largest
		var clean []float64
		for i := range 500 {
			clean = append(clean, testShapes[k](float64(i-250)/10))
		}
		want, times := Measure(clean, 250, testRate), m.truth[k].Discharges
		expectNear(t, "amplitude", unit.Amplitude, want.Amplitude, 0.05*want.Amplitude)
		expectNear(t, "duration", unit.Duration, want.Duration, 1)
		expectNear(t, "rate", unit.Rate, float64(len(times)-1)/(times[len(times)-1]-times[0]), 0.2)
		expectNear(t, "CoV", unit.IntervalCoV, 0.12, 0.05)
	}
}

func TestOverlapsAreResolved(t *testing.T) {
	// Each third discharge of the second unit is moved to within a millisecond of one of the first's.
	m := newMixture(4, 5, 2).fire(testShapes[0])
	second := Train{ID: 2}
	for i, time := range m.truth[0].Discharges[1 : len(m.truth[0].Discharges)-1] {
		time += 0.002 * (m.rng.Float64() - 0.5)
		if i%3 > 0 {
			time += 0.05 * (m.rng.Float64() - 0.5)
		}
		m.add(testShapes[1], time)
		second.Discharges = append(second.Discharges, time)
	}
	m.truth = append(m.truth, second)
	expectFound(t, m, 1)
}

func TestHardUnitsComeOutWhole(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	t.Run("with a satellite", func(t *testing.T) {
		withSatellite := func(ms float64) float64 { return testShapes[0](ms) + testShapes[3](ms-14) }
		expectFound(t, newMixture(4, 5, 3).fire(withSatellite), 0.97)
	})
	t.Run("two nearly alike", func(t *testing.T) {
		expectFound(t, newMixture(6, 5, 4).fire(wavelet(300, 0.7, 0.6, 1), wavelet(280, 0.7, 0.63, 1.1)), 0.95)
	})
	t.Run("as the needle drifts", func(t *testing.T) {
		m := newMixture(8, 5, 5).fire(testShapes[:2]...)
		for i := range m.samples {
			m.samples[i] *= 1.3 - 0.6*float64(i)/float64(len(m.samples))
		}
		expectFound(t, m, 0.97)
	})
}

func TestNoUnitInWhatHoldsNone(t *testing.T) {
	const seconds = 3
	band, err := dsp.Butterworth(2, dsp.Band{Low: 100, High: 600}, testRate)
	if err != nil {
		t.Fatal(err)
	}
	over := func(noise float64, value func(time float64) float64) []float64 {
		x := newMixture(seconds, noise, 6).samples
		for i := range x {
			x[i] += value(float64(i) / testRate)
		}
		return x
	}
	pulses := func(frequency float64) []float64 {
		return over(3, func(time float64) float64 { return testShapes[1](1000*math.Mod(time, 1/frequency) - 4) })
	}
	for name, samples := range map[string][]float64{
		"white noise":     newMixture(seconds, 100, 7).samples,
		"coloured noise":  band.Causal(nil, newMixture(seconds, 500, 8).samples),
		"hum":             over(0, func(time float64) float64 { return 300 * math.Sin(2*math.Pi*50*time) }),
		"hum in noise":    over(5, func(time float64) float64 { return 300 * math.Sin(2*math.Pi*59.9*time) }),
		"a tone":          over(1, func(time float64) float64 { return 300 * math.Sin(2*math.Pi*333*time) }),
		"pulses at 50 Hz": pulses(50), "pulses at 120 Hz": pulses(120),
		"a flat line": over(0, func(float64) float64 { return 7 }),
		"all missing": over(0, func(float64) float64 { return math.NaN() }),
		"one step":    over(0, func(time float64) float64 { return 500 * math.Floor(time/2) }),
	} {
		t.Run(name, func(t *testing.T) {
			d := decomposed(t, samples, testRate)
			if len(d.Units) > 0 || d.Explained != 0 {
				t.Errorf("got %d units that explain %g", len(d.Units), d.Explained)
			}
			expectWarning(t, d, "no unit")
		})
	}
}

func TestADenseRecordingGivesOnlyWhatIsSure(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	m := newMixture(3, 5, 9).fire(wavelet(2500, 0.5, 0.8, 1))
	for range 60 {
		m.fire(wavelet(60+60*m.rng.Float64(), 0.6+m.rng.Float64(), 0.2+0.3*m.rng.Float64(), 6*m.rng.Float64()))
	}
	m.truth = m.truth[:1]
	d := expectFound(t, m, 0.95)
	expectWarning(t, d, "too dense")
	if !d.TooDense {
		t.Error("it is not marked as too dense")
	}
}

func TestFlawsAreNamed(t *testing.T) {
	testenv.SkipIfHurried(t)
	m := newMixture(2, 5, 10).fire(testShapes[0])
	for rate, units := range map[float64]int{1000: 0, 4000: 1} {
		slow, err := dsp.Resample(m.samples, testRate, rate)
		if err != nil {
			t.Fatal(err)
		}
		d := decomposed(t, slow, rate)
		expectWarning(t, d, "too slow")
		if len(d.Units) != units {
			t.Errorf("got %d units at %g Hz, want %d", len(d.Units), rate, units)
		}
	}
	for i := range m.samples {
		m.samples[i] = min(m.samples[i], 300)
		if i%5000 < 20 {
			m.samples[i] = math.NaN()
		}
	}
	d := expectFound(t, m, 0.9)
	expectWarning(t, d, "80 of the 20000 samples are missing")
	expectWarning(t, d, "clipped")
}

func TestBadCallsAreRefused(t *testing.T) {
	x := newMixture(2, 5, 11).samples
	for want, call := range map[string]struct {
		samples []float64
		rate    float64
	}{
		"lasts 0.5 s": {x[:5000], testRate}, "lasts 0 s": {nil, testRate}, "rate is 0 Hz": {x, 0},
		"rate is NaN": {x, math.NaN()}, "sample 20001 is +Inf": {append(slices.Clone(x), math.Inf(1)), testRate},
	} {
		_, err := Decompose(t.Context(), call.samples, call.rate)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Decompose(ctx, x, testRate); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v after a cancellation", err)
	}
}

func TestDescribeLeavesOnlyTheNoise(t *testing.T) {
	m := newMixture(4, 5, 12).fire(testShapes...)
	d, err := Describe(m.samples, testRate, append(m.truth, Train{ID: 9, Discharges: []float64{-1, 2, 99}}))
	if err != nil || len(d.Units) != len(m.truth) {
		t.Fatalf("got %+v, %v", d, err)
	}
	expectWarning(t, d, "unit 9 is left out")
	expectNear(t, "the residual's deviation", stat.StdDev(d.Residual, nil), 5, 0.4)
	for _, sweep := range d.Sweeps(3, 5) { // of the smallest unit, among the larger ones
		expectNear(t, "a sweep's misfit",
			floats.Distance(sweep, d.Units[3].Potential, 2)/math.Sqrt(float64(len(sweep))), 5, 1.2)
	}
}

// BenchmarkDecompose shows that time and memory for each second stay level as a recording grows.
func BenchmarkDecompose(b *testing.B) {
	for _, seconds := range []float64{11, 110} {
		b.Run(fmt.Sprint(seconds, "s"), func(b *testing.B) {
			m := newMixture(seconds, 8, 13).fire(testShapes...).fire(
				wavelet(-400, 1, 0.4, 0), wavelet(200, 0.6, 0.7, 2.5),
				wavelet(90, 0.9, 0.6, 0), wavelet(150, 0.3, 1, 1))
			b.ReportAllocs()
			var d *Decomposition
			for b.Loop() {
				d = decomposed(b, m.samples, testRate)
			}
			b.ReportMetric(100*Compare(d.Trains(), m.truth).Accuracy, "%accuracy")
		})
	}
}
