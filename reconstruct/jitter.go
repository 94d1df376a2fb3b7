package reconstruct

import (
	"math"
	"slices"
)

// A measurement is a value with its standard error.
type measurement struct{ value, spread float64 }

// measureJitter returns the jitter, in ms, that gives the residual its roughness along the corridor.
// A misplaced fibre leaves a smooth residual, which hardly counts.
func (p *problem) measureJitter(s state) measurement {
	const (
		gain       = 1 + 4 + 1 // of a second difference
		noiseError = 0.05      // of the noise's measured power
	)
	v := p.fine.view
	residual, potential := v.newMatrix(), v.newMatrix()
	copy(residual.Data, v.data.Data)
	p.fine.under(s.shared, p.jitter.mean)
	steepness := make([]float64, v.bins) // the variance that a jitter of 1 ms would add
	for _, f := range s.fibres {
		clear(potential.Data)
		p.fine.add(potential, 1, f)
		subtract(residual, potential)
		for bin := range steepness {
			differentiateInTime(potential.Row(bin), v.omegas)
			steepness[bin] += power(potential.RowRange(bin, bin+1))
		}
	}
	size := float64(residual.Cols)
	var excesses, expected []float64
	for bin := 1; bin+1 < v.bins; bin++ {
		var roughness float64
		before, after := residual.Row(bin-1), residual.Row(bin+1)
		for i, value := range residual.Row(bin) {
			roughness += square(float64(before[i]-2*value+after[i])) / gain
		}
		excesses = append(excesses, roughness-size)
		expected = append(expected, (steepness[bin-1]+4*steepness[bin]+steepness[bin+1])/gain)
	}
	if slices.Max(expected) == 0 {
		return measurement{p.jitter.bounds.Low, p.jitter.bounds.High}
	}

	// The variance is the slope of a line through zero, whose points scatter in proportion to their height.
	noise := 2*size + square(noiseError*size)*float64(len(expected))/2
	variance, precision := square(p.jitter.bounds.High), 0.0
	for range 8 {
		var sum float64
		precision = 0
		for i, x := range expected {
			weight := x / (noise + 1.5*square(variance*x))
			sum, precision = sum+weight*excesses[i], precision+weight*x
		}
		variance = max(sum/precision, 0)
	}
	const sharing = 2 // neighbouring differences are not independent
	jitter := math.Sqrt(variance)
	return measurement{
		value:  clamp(jitter, p.jitter.bounds.Low, p.jitter.bounds.High),
		spread: math.Sqrt(variance+math.Sqrt(sharing/precision)) - jitter,
	}
}
