package potentials

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/internal/random"
)

const testRate = 10_000

// A shape gives a potential, in µV, at a time in ms from its discharge.
type shape func(ms float64) float64

// wavelet is a Gabor function: a peak in µV, a width in ms, a frequency in kHz and a phase.
func wavelet(peak, width, frequency, phase float64) shape {
	return func(ms float64) float64 {
		return peak * math.Exp(-ms*ms/(2*width*width)) * math.Cos(2*math.Pi*frequency*ms+phase)
	}
}

var testShapes = []shape{
	wavelet(500, 0.8, 0.5, 1.2), wavelet(-250, 0.5, 0.9, 0.3), wavelet(180, 1.2, 0.3, 2), wavelet(120, 0.4, 1.2, -1),
}

// A mixture is a made-up recording at testRate, with its truth.
type mixture struct {
	samples []float64
	truth   []Train
	rng     *rand.Rand
}

func newMixture(seconds, noise float64, seed uint64) *mixture {
	m := &mixture{samples: make([]float64, int(seconds*testRate)), rng: random.Stream(seed, "mixture", 0)}
	for i := range m.samples {
		m.samples[i] = noise * m.rng.NormFloat64()
	}
	return m
}

// fire adds a unit for each shape, at 8 to 13 Hz.
func (m *mixture) fire(shapes ...shape) *mixture {
	for _, s := range shapes {
		interval, train := 1/(8+5*m.rng.Float64()), Train{ID: len(m.truth) + 1}
		for time := interval * m.rng.Float64(); time < float64(len(m.samples))/testRate; {
			m.add(s, time)
			train.Discharges = append(train.Discharges, time)
			time += interval * (1 + 0.12*m.rng.NormFloat64())
		}
		m.truth = append(m.truth, train)
	}
	return m
}

func (m *mixture) add(s shape, time float64) {
	const reach = 200 // samples
	for i := max(int(time*testRate)-reach, 0); i < min(int(time*testRate)+reach, len(m.samples)); i++ {
		m.samples[i] += s(1000 * (float64(i)/testRate - time))
	}
}

func decomposed(t testing.TB, samples []float64, rate float64) *Decomposition {
	t.Helper()
	d, err := Decompose(t.Context(), samples, rate)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// expectFound decomposes a mixture, and holds it to an accuracy with no unit too many.
func expectFound(t *testing.T, m *mixture, accuracy float64) *Decomposition {
	t.Helper()
	d := decomposed(t, m.samples, testRate)
	if score := Compare(d.Trains(), m.truth); score.Accuracy < accuracy || len(d.Units) != len(m.truth) {
		t.Fatalf("got %d units for %d, and %+v", len(d.Units), len(m.truth), score)
	}
	return d
}

func expectWarning(t *testing.T, d *Decomposition, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(d.Warnings, "\n"), want) {
		t.Errorf("got the warnings %q, want one with %q", d.Warnings, want)
	}
}

func expectNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %g, want %g ± %g", what, got, want, tolerance)
	}
}
