package features

import (
	"fmt"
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

// spikeRuns are runs of harmonics, in each of which the crests' mean spectrum is taken.
var spikeRuns = []band{{0, 2}, {2, 4}, {4, 6}, {6, 9}, {9, 13}, {13, 18}, {18, 25}, {25, 34}, {34, 46}}

// meanSpikes are the numbers of crests that are averaged.
var meanSpikes = []int{3, 16}

// The mean of the highest crests, aligned in time, is one near fibre's potential. Taken as the bend along the
// corridor, it is free of the far fibres. Its low frequencies tell the tail, which would pass for more far fibres.
var meanSpikeFamily = clinicalFamily{
	func() (list []Feature) {
		for _, count := range meanSpikes {
			name := fmt.Sprintf("spike_of_%d_%%d_", count)
			traits := []Feature{{name + "step", ""}, {name + "cos", ""}, {name + "sin", ""}}
			list = append(list, repeated(len(spikeRuns), traits...)...)
		}
		return list
	}(),
	func(c *clinical, out *row) {
		sums, crests, done := make([]complex128, len(spikeRuns)), c.picture.crests, 0
		for _, count := range meanSpikes {
			for ; done < min(count, len(crests)); done++ {
				c.addSpike(sums, crests[done])
			}
			floor := c.floors[lowBand]
			previous := c.level
			for _, sum := range sums {
				level, phase := math.Log(power(sum)+floor)/2, unit(sum, floor)
				out.add(level-previous, real(phase), imag(phase))
				previous = level
			}
		}
	},
}

// addSpike adds the bend along the corridor at a crest, in each of spikeRuns, as it is seen from the crest's time.
func (c *clinical) addSpike(sums []complex128, at crest) {
	lag := c.cellsIn(0.5)
	before, after := max(at.cell-lag, 0), min(at.cell+lag, c.cells-1)
	step := cmplx.Rect(1, longFrequency(0)*at.time)
	turn := step
	for i, run := range spikeRuns {
		for k := run.first; k < run.end; k++ {
			sums[i] += (c.at(k, at.cell) - (c.at(k, before)+c.at(k, after))/2) * turn
			turn *= step
		}
	}
}
