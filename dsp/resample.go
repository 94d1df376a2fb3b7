package dsp

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

const (
	sincLobes   = 24   // on each side of the kernel's centre
	sincSteps   = 1024 // table entries for each lobe
	kaiserShape = 8    // Kaiser's rule, 0.1102·(A − 8.7), gives 7.9 for A = 80 dB

	maxRateRatio = 10_000
	maxResampled = 1 << 30
)

// sincTable holds one side of a Kaiser-windowed sinc, and then zeros.
var sincTable = sync.OnceValue(func() []float64 {
	table := make([]float64, sincLobes*sincSteps+2)
	table[0] = besselI0(kaiserShape)
	for i := 1; i < sincLobes*sincSteps; i++ {
		t := float64(i) / sincSteps
		taper := besselI0(kaiserShape * math.Sqrt(1-t*t/(sincLobes*sincLobes)))
		table[i] = taper * math.Sin(math.Pi*t) / (math.Pi * t)
	}
	return table
})

func besselI0(x float64) float64 {
	sum, term := 1.0, 1.0
	for k := 1.0; term > 1e-17*sum; k++ {
		term *= x * x / (4 * k * k)
		sum += term
	}
	return sum
}

// Resample returns x at another rate, with ⌈len(x)·to/from⌉ samples that start
// at the same instant. The rates need not be in a simple ratio.
//
// The gain is flat to 89% of the lower of the two Nyquist frequencies, and 80 dB
// down from 111% of it. An offset is kept exactly. The ends are mirrored.
//
// Each output is a sum of inputs, weighted by a Kaiser-windowed sinc that is read from a table.
//
// See Smith and Gossett (1984), "A flexible sampling-rate conversion method".
func Resample(x []float64, from, to float64) ([]float64, error) {
	if err := cmp.Or(checkRate(from), checkRate(to)); err != nil {
		return nil, err
	}
	if from == to {
		return slices.Clone(x), nil
	}
	step := from / to
	count := math.Ceil(float64(len(x))/step - 1e-6)
	if max(step, 1/step) > maxRateRatio || count > maxResampled {
		return nil, fmt.Errorf("cannot resample %d samples from %g Hz to %g Hz: the limits are a "+
			"ratio of %d and %d samples\ncheck both rates", len(x), from, to, maxRateRatio, maxResampled)
	}

	y := make([]float64, int(count))
	outputs, inputs := cycle(step, len(y), len(x))
	var taps []float64
	for phase := range outputs {
		var first int
		taps, first = sincTaps(taps[:0], float64(phase)*step, max(1, step))
		for i := phase; i < len(y); i, first = i+outputs, first+inputs {
			if first >= 0 && first+len(taps) <= len(x) {
				y[i] = floats.Dot(taps, x[first:first+len(taps)])
				continue
			}
			for j, tap := range taps {
				y[i] += tap * x[mirror(first+j, len(x))]
			}
		}
	}
	return y, nil
}

// cycle returns the fewest outputs that span a whole number of inputs, and that
// number. The taps repeat from there on. With no short cycle it returns all of them.
func cycle(step float64, allOutputs, allInputs int) (outputs, inputs int) {
	const longest = 4096
	for outputs = 1; outputs < min(longest, allOutputs); outputs++ {
		if span := float64(outputs) * step; math.Abs(span-math.Round(span)) < 1e-15*span {
			return outputs, int(math.Round(span))
		}
	}
	return allOutputs, allInputs
}

// sincTaps appends the weights, which add up to 1, of the samples round a
// position, and returns the index of the first. A lobe is so many samples wide.
func sincTaps(taps []float64, centre, lobe float64) (_ []float64, first int) {
	table, sum := sincTable(), 0.0
	first, last := int(math.Ceil(centre-sincLobes*lobe)), int(centre+sincLobes*lobe)
	for j := first; j <= last; j++ {
		position := math.Abs(float64(j)-centre) * (sincSteps / lobe)
		entry := int(position)
		weight := table[entry] + (position-float64(entry))*(table[entry+1]-table[entry])
		taps, sum = append(taps, weight), sum+weight
	}
	floats.Scale(1/sum, taps)
	return taps, first
}

// mirror folds any index into a signal of n samples, repeating the end samples.
func mirror(i, n int) int {
	for i < 0 || i >= n {
		if i < 0 {
			i = -1 - i
		} else {
			i = 2*n - 1 - i
		}
	}
	return i
}
