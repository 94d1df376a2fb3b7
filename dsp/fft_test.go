package dsp

import (
	"fmt"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/dsp/fourier"
)

func TestFFTMatchesGonumAndInverts(t *testing.T) {
	lengths := []int{250, 1000, 1009, 2018, 3125, 4096}
	for n := 1; n <= 130; n++ {
		lengths = append(lengths, n)
	}
	for _, n := range lengths {
		x := noise(n, n)
		plan := NewFFT(n)
		got := plan.Forward(nil, x)
		for k, want := range fourier.NewFFT(n).Coefficients(nil, x) {
			if !(cmplx.Abs(got[k]-want) <= 1e-8) {
				t.Fatalf("length %d: X[%d] = %v, want %v", n, k, got[k], want)
			}
		}
		near(t, fmt.Sprint("inverse of length ", n), plan.Inverse(nil, got), x, 1e-12)

		clear(x[n/2:])
		near(t, fmt.Sprint("padding to length ", n), plan.Inverse(nil, plan.Forward(got, x[:n/2])), x, 1e-12)
	}
}

func TestFastLength(t *testing.T) {
	for n, want := range map[int]int{
		0: 2, 1: 2, 3: 4, 7: 8, 15: 16, 17: 18, 1000: 1000, 1001: 1024, 1025: 1080, 262134: 262144,
	} {
		if got := FastLength(n); got != want {
			t.Errorf("FastLength(%d) = %d, want %d", n, got, want)
		}
	}
}

func BenchmarkFFT(b *testing.B) {
	for _, n := range []int{256, 1000, 163840, 262134, 262144} {
		x, spectrum := noise(n, 1), make([]complex128, n/2+1)
		b.Run(fmt.Sprint("ours/", n), func(b *testing.B) {
			plan := NewFFT(n)
			for b.Loop() {
				plan.Forward(spectrum, x)
			}
		})
		b.Run(fmt.Sprint("gonum/", n), func(b *testing.B) {
			plan := fourier.NewFFT(n)
			for b.Loop() {
				plan.Coefficients(spectrum, x)
			}
		})
	}
}
