// Package rank orders values for statistics that depend only on their order.
package rank

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// Of returns each value's rank, from 1. Equal values get the mean of their ranks.
func Of(values []float64) []float64 {
	sorted, order := slices.Clone(values), make([]int, len(values))
	floats.Argsort(sorted, order)
	ranks := make([]float64, len(values))
	for first, end := 0, 0; first < len(sorted); first = end {
		for end = first + 1; end < len(sorted) && sorted[end] == sorted[first]; {
			end++
		}
		for _, i := range order[first:end] {
			ranks[i] = float64(first+end+1) / 2
		}
	}
	return ranks
}

// Correlation returns Spearman's rank correlation, or zero if either side is constant.
func Correlation(x, y []float64) float64 {
	if rho := stat.Correlation(Of(x), Of(y), nil); !math.IsNaN(rho) {
		return rho
	}
	return 0
}
