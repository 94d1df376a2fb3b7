// Package tones adds sinusoids of random phase to a signal: hum, and slow drifts.
package tones

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
)

// Add adds a sinusoid of random phase and so many cycles a sample, unless that is too many to sample.
func Add(x []float64, cycles, amplitude float64, rng *rand.Rand) {
	phasor := cmplx.Rect(amplitude, 2*math.Pi*rng.Float64())
	if amplitude == 0 || cycles >= 0.5 {
		return
	}
	turn := cmplx.Rect(1, 2*math.Pi*cycles)
	for i := range x {
		x[i] += real(phasor)
		phasor *= turn
	}
}

// AddDrift adds a slow random wave with that RMS, as a sum of tones from low to high. Frequencies are in Hz.
func AddDrift(x []float64, rate, low, high, rms float64, rng *rand.Rand) {
	const count = 8
	for tone := range count {
		frequency := low * math.Pow(high/low, (float64(tone)+rng.Float64())/count)
		Add(x, frequency/rate, rms*math.Sqrt(2.0/count), rng)
	}
}
