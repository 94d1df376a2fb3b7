package detect

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func plainRuns(values []float64, threshold float64) (runs, high int) {
	for i, v := range values {
		if i == 0 || (v > threshold) != (values[i-1] > threshold) {
			runs++
		}
		if v > threshold {
			high++
		}
	}
	return runs, high
}

// plainScore finds the mean and the variance of the number of runs by listing every sequence.
func plainScore(values []float64, threshold float64) float64 {
	n := len(values)
	runs, high := plainRuns(values, threshold)
	p := float64(high) / float64(n)
	var mean, square float64
	sequence := make([]float64, n)
	for bits := range 1 << n {
		for i := range sequence {
			sequence[i] = float64(bits >> i & 1)
		}
		r, ones := plainRuns(sequence, 0.5)
		chance := math.Pow(p, float64(ones)) * math.Pow(1-p, float64(n-ones))
		mean, square = mean+chance*float64(r), square+chance*float64(r*r)
	}
	return (float64(runs) - mean) / math.Sqrt(square-mean*mean)
}

func TestTheRunsThresholdHasTheLeastExactScore(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1, 2, 3, 4}), 2, 9).Draw(t, "values")
		counter, best := newRunCounter(values), runsThreshold(values)
		for _, threshold := range slices.Sorted(slices.Values(values)) {
			if want, _ := plainRuns(values, threshold); counter.at(threshold) != want {
				t.Fatalf("%d runs at %g, want %d", counter.at(threshold), threshold, want)
			}
			if threshold < slices.Max(values) && !(plainScore(values, best) <= plainScore(values, threshold)+1e-9) {
				t.Fatalf("%g beats %g", threshold, best)
			}
		}
	})
}

func TestViterbiFindsTheLikeliestOfAllPaths(t *testing.T) {
	const low, high, n = 1, 30, 10
	rapid.Check(t, func(t *rapid.T) {
		p := power{
			frames:  rapid.SliceOfN(rapid.Float64Range(0, 12), n, n).Draw(t, "frames"),
			roles:   make([]role, n),
			scratch: make([]float64, n),
			weight:  2,
		}
		likelihood := func(path int) (sum float64) {
			for i, frame := range p.frames {
				level := []float64{low, high}[path>>i&1]
				sum -= p.weight * (frame/level + math.Log(level))
				if i > 0 && path>>i&1 != path>>(i-1)&1 {
					sum -= switchCost
				}
			}
			return sum
		}
		found := 0
		for _, loud := range p.likeliest(low, high) {
			found |= 1<<loud.to - 1<<loud.from
		}
		for path := range 1 << n {
			if likelihood(path) > likelihood(found)+1e-9 {
				t.Fatalf("%b beats %b", path, found)
			}
		}
	})
}
