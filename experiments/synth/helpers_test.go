package synth

import (
	"math"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/dsp"
)

// itemsOf returns what a kind makes of so many subjects for each class.
func itemsOf(t testing.TB, kind Kind, subjects int) (items []Item) {
	t.Helper()
	err := Each(t.Context(), kind, Options{Subjects: subjects, Seed: 1, Workers: 1}, func(item Item) error {
		items = append(items, item)
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return items
}

// smallNeedle returns a needle that is quick to simulate.
func smallNeedle() Needle {
	n := DefaultNeedle()
	n.Muscle.Units, n.Muscle.Fibres, n.Duration = 20, 40, 0.5
	return n
}

func expectNear(t *testing.T, name string, got, want, share float64) {
	t.Helper()
	if !(math.Abs(got-want) <= share*math.Abs(want)) {
		t.Errorf("%s is %.5g, want %.5g within %g%%", name, got, want, 100*share)
	}
}

func middleOf(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

// powerWithin returns the power of a signal in a band.
func powerWithin(t *testing.T, x []float64, rate, low, high float64) (power float64) {
	t.Helper()
	const frame = 1000
	frames, err := dsp.NewSTFT(dsp.Hann(frame), frame/2)
	if err != nil {
		t.Fatal(err)
	}
	spectrum, err := frames.Welch(nil, x, rate)
	if err != nil {
		t.Fatal(err)
	}
	for bin, density := range spectrum {
		if frequency := float64(bin) * rate / frame; frequency >= low && frequency <= high {
			power += density * rate / frame
		}
	}
	return power
}
