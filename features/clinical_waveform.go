package features

import (
	"math"
	"math/cmplx"
	"slices"
)

// The features of this file tell the shape in time that all fibres share: that of the action potential and its tail.

const waveformHarmonics = 8

// The low harmonics, as each cell has them and as their sum over the unit has them.
var waveformFamily = clinicalFamily{
	repeated(waveformHarmonics, Feature{"harmonic_%d_step", ""}, Feature{"harmonic_%d_coherence", ""},
		Feature{"harmonic_%d_cos", ""}, Feature{"harmonic_%d_sin", ""}),
	func(c *clinical, out *row) {
		var sums [waveformHarmonics]complex128
		var powers [waveformHarmonics]float64
		for k := range sums {
			for cell := range c.cells {
				value := c.at(k, cell)
				size := math.Sqrt(power(value))
				sums[k] += value * complex(size, 0) // weighted so that the cannula's inverted copy hardly counts
				powers[k] += size * size
			}
		}
		const reference = 2 // the harmonic whose phase tells the arrival
		delay := -cmplx.Phase(sums[reference]) / longFrequency(reference)
		previous, floor := c.level, c.floors[lowBand]
		for k, sum := range sums {
			level, phase := math.Log(powers[k]*c.width+floor)/2, unit(turned(sum, k, delay), floor*floor)
			out.add(level-previous, math.Sqrt(power(sum))/(powers[k]+floor), real(phase), imag(phase))
			previous = level
		}
	},
}

// skewPairs are pairs of harmonics, numbered from 1.
var skewPairs = [][2]int{{1, 1}, {1, 2}, {2, 2}, {2, 4}, {3, 3}, {4, 4}, {4, 8}, {6, 6}, {9, 9}, {13, 13}, {19, 19}}

// The phase of X(a)·X(b)·X*(a+b) does not change when a trace is shifted, so it holds
// across fractions that arrive apart. This is the bispectrum (Nikias and Raghuveer, 1987).
var skewFamily = clinicalFamily{
	slices.Concat(numbered("skew_cos_%d", "", len(skewPairs)), numbered("skew_sin_%d", "", len(skewPairs))),
	func(c *clinical, out *row) {
		sines := make(row, 0, len(skewPairs))
		for _, pair := range skewPairs {
			var sum complex128
			whole := 1e-30
			for cell := range c.cells {
				product := c.at(pair[0]-1, cell) * c.at(pair[1]-1, cell) * cmplx.Conj(c.at(pair[0]+pair[1]-1, cell))
				sum, whole = sum+product, whole+math.Sqrt(power(product))
			}
			out.add(real(sum) / whole)
			sines.add(imag(sum) / whole)
		}
		*out = append(*out, sines...)
	},
}
