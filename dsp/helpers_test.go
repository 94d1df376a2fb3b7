package dsp

import (
	"math"
	"testing"

	"github.com/scanemg/scanemg/internal/random"
)

func noise(n, seed int) []float64 {
	rng := random.Stream(1, "test", seed)
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

// chirp is the input behind the expected values from SciPy and PyWavelets. In NumPy:
//
//	i = arange(n); x = sin(0.013*i*i) + 0.5*cos(0.3*i) + 0.25
func chirp(n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		t := float64(i)
		x[i] = math.Sin(0.013*t*t) + 0.5*math.Cos(0.3*t) + 0.25
	}
	return x
}

func tone(n int, frequency, rate float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = math.Sin(2 * math.Pi * frequency * float64(i) / rate)
	}
	return x
}

// probes returns five values from the first to the last, at indices k·(n−1)/4.
func probes(x []float64) []float64 {
	picked := make([]float64, 5)
	for k := range picked {
		picked[k] = x[k*(len(x)-1)/4]
	}
	return picked
}

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Fatalf("%s: value %d is %.12g, want %.12g", what, i, got[i], want[i])
		}
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
