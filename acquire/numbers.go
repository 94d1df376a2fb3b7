package acquire

import (
	"fmt"
	"slices"
	"strings"
)

// medianDeviations is the median of the size of a Gaussian value, in deviations.
const medianDeviations = 0.6745

func square(x float64) float64 { return x * x }

// median returns that of some values, or 0 if there are none.
func median(values []float64) float64 { return medianInPlace(slices.Clone(values)) }

func medianInPlace(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

// movingMean returns the mean of the values within reach of each.
func movingMean(values []float64, reach int) []float64 {
	sums := make([]float64, len(values)+1)
	for i, value := range values {
		sums[i+1] = sums[i] + value
	}
	means := make([]float64, len(values))
	for i := range means {
		first, end := max(i-reach, 0), min(i+reach+1, len(values))
		means[i] = (sums[end] - sums[first]) / float64(end-first)
	}
	return means
}

// plural returns a count with the words for one or for many.
func plural(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return fmt.Sprintf("%d %s", n, many)
}

// listSome words the first few items of a list, and counts the rest.
func listSome[T any](items []T, word func(T) string) string {
	const most = 6
	var words []string
	for _, item := range items[:min(len(items), most)] {
		words = append(words, word(item))
	}
	if len(items) > most {
		words = append(words, fmt.Sprintf("and %d more", len(items)-most))
	}
	return strings.Join(words, ", ")
}
