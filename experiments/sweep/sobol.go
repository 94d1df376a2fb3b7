package sweep

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/scanemg/scanemg/internal/random"
)

// An Index is a share of a feature's variance, with its 95% confidence interval.
type Index struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// A saltelli is Saltelli's design for a model that is itself random.
//
// Each sample has two independent points of the unit cube, A and B, and for each
// input the point A with that input taken from B. Every point is run twice, with
// two draws of the model's own chance. The mixed points reuse A's two draws.
type saltelli struct {
	inputs, samples int
	seed            uint64
}

// The points of a sample; input i's mixed point is firstMixed + i.
const (
	pointA = iota
	pointB
	firstMixed
)

const drawsPerPoint = 2

func (s saltelli) runsPerSample() int { return (firstMixed + s.inputs) * drawsPerPoint }
func (s saltelli) runs() int          { return s.samples * s.runsPerSample() }

// run returns the inputs of one run, each from 0 to 1, and the number of the draw to use.
func (s saltelli) run(run int) (shares []float64, draw int) {
	sample, point := run/s.runsPerSample(), run%s.runsPerSample()/drawsPerPoint
	rng := random.Stream(s.seed, "sobol", sample)
	shares = make([]float64, s.inputs)
	for i := range shares {
		a, b := rng.Float64(), rng.Float64()
		shares[i] = a
		if point == pointB || point == firstMixed+i {
			shares[i] = b
		}
	}
	draw = 2*sample*drawsPerPoint + run%drawsPerPoint
	if point == pointB {
		draw += drawsPerPoint
	}
	return shares, draw
}

// indices splits the variance of one output, given for every run. First-order and total
// indices are those of the output's mean over chance; the rest of the variance is chance.
//
// The first-order estimator is Saltelli's. The total one is Jansen's, with the square of a
// difference replaced by the product of its two draws, from which chance cancels.
func (s saltelli) indices(output []float64) (first, total []Index, chance Index) {
	mean := stat.Mean(output, nil)
	at := func(sample, point int) (one, two float64) {
		pair := output[sample*s.runsPerSample()+point*drawsPerPoint:]
		return pair[0] - mean, pair[1] - mean
	}
	variance, scatter := make([]float64, s.samples), make([]float64, s.samples)
	for sample := range s.samples {
		a1, a2 := at(sample, pointA)
		b1, b2 := at(sample, pointB)
		variance[sample] = (a1*a1 + a2*a2 + b1*b1 + b2*b2) / 4
		scatter[sample] = ((a1-a2)*(a1-a2) + (b1-b2)*(b1-b2)) / 4
	}
	alone, withOthers := make([]float64, s.samples), make([]float64, s.samples)
	for input := range s.inputs {
		for sample := range s.samples {
			a1, a2 := at(sample, pointA)
			b1, b2 := at(sample, pointB)
			m1, m2 := at(sample, firstMixed+input)
			alone[sample] = (b1 + b2) * (m1 - a1 + m2 - a2) / 4
			withOthers[sample] = (m1 - a1) * (m2 - a2) / 2
		}
		first, total = append(first, shareOf(alone, variance)), append(total, shareOf(withOthers, variance))
	}
	return first, total, shareOf(scatter, variance)
}

// shareOf returns the ratio of two means over the same samples, with an interval
// by the delta method, all held between 0 and 1. It is zero if the whole is.
func shareOf(part, whole []float64) Index {
	size := stat.Mean(whole, nil)
	if size == 0 {
		return Index{}
	}
	ratio := stat.Mean(part, nil) / size
	var squares float64
	for i := range part {
		squares += (part[i] - ratio*whole[i]) * (part[i] - ratio*whole[i])
	}
	n := float64(len(part))
	margin := distuv.UnitNormal.Quantile(0.975) * math.Sqrt(squares/(n-1)/n) / size
	clip := func(share float64) float64 { return max(0, min(1, share)) }
	return Index{Value: clip(ratio), Low: clip(ratio - margin), High: clip(ratio + margin)}
}
