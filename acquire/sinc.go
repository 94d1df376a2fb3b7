package acquire

import "math"

// The lobes of the interpolating kernel to each side. Traces are well sampled; a corridor is short, and less so.
const timeLobes, corridorLobes = 8, 3

// A kernel interpolates between samples with a Lanczos window: sinc(x)·sinc(x/lobes).
type kernel struct {
	first   int // the sample of the first weight
	weights []float64
}

// centre sets the weights for a place, in samples. A width above 1 also removes what a rate that much
// lower cannot hold.
func (k *kernel) centre(at, width float64, lobes int) {
	k.weights = k.weights[:0]
	if nearest := math.Round(at); width == 1 && math.Abs(at-nearest) < 1e-6 {
		k.first, k.weights = int(nearest), append(k.weights, 1)
		return
	}
	reach := width * float64(lobes)
	k.first = int(math.Ceil(at - reach))
	var sum float64
	for i := k.first; float64(i) <= at+reach; i++ {
		x := (float64(i) - at) / width
		weight := sinc(x) * sinc(x/float64(lobes))
		k.weights, sum = append(k.weights, weight), sum+weight
	}
	for i := range k.weights {
		k.weights[i] /= sum
	}
}

func sinc(x float64) float64 {
	if x == 0 {
		return 1
	}
	return math.Sin(math.Pi*x) / (math.Pi * x)
}

// clamp returns the index nearest to i among n.
func clamp(i, n int) int { return min(max(i, 0), n-1) }
