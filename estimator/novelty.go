package estimator

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/scanemg/scanemg/internal/scale"
	"github.com/scanemg/scanemg/internal/simd"
)

// A novelty measures how far a scan's inputs lie from those of training, by Mahalanobis's distance.
//
// For inputs x, whose mean in training was μ and whose covariance was Σ, its square is (x − μ)ᵀ·Σ⁻¹·(x − μ).
//
// See Mahalanobis (1936), "On the generalised distance in statistics".
type novelty struct {
	whitening simd.Matrix // takes inputs to uncorrelated values of unit variance
	limit     float64     // the distance that few held-out units pass
}

const (
	// noveltyRidge is added to each variance, so that a near-exact relation between features does not
	// rule the distance.
	noveltyRidge = 1e-3
	// falseAlarms is the share of ordinary scans that lie past the limit.
	falseAlarms = 0.003
)

func fitNovelty(sample, heldOut simd.Matrix, width int) (novelty, error) {
	covariance := scale.Covariance(sample, width)
	for i := range width {
		covariance.SetSym(i, i, covariance.At(i, i)+noveltyRidge)
	}
	var cholesky mat.Cholesky
	var inverse mat.TriDense
	if !cholesky.Factorize(covariance) || inverse.InverseTri(cholesky.RawU()) != nil {
		return novelty{}, errors.New("the features' covariance cannot be inverted")
	}
	n := novelty{whitening: simd.NewMatrix(sample.Cols, sample.Cols)}
	for i := range width {
		for j := i; j < width; j++ {
			n.whitening.Row(i)[j] = float32(inverse.At(i, j))
		}
	}
	distances := n.distances(heldOut)
	slices.Sort(distances)
	n.limit = distances[conformalRank(1-falseAlarms, len(distances))]
	return n, nil
}

// distances returns that of each row of inputs.
func (n novelty) distances(inputs simd.Matrix) []float64 {
	white := simd.NewMatrix(inputs.Rows, inputs.Cols)
	simd.Mul(white, inputs.N(), n.whitening)
	distances := make([]float64, inputs.Rows)
	for i := range distances {
		var sum float64
		for _, value := range white.Row(i) {
			sum += float64(value) * float64(value)
		}
		distances[i] = math.Sqrt(sum)
	}
	return distances
}

// conformalRank returns the index, among n sorted values, of the one that a further value stays within
// with the given probability.
func conformalRank(probability float64, n int) int {
	return min(int(math.Ceil(probability*float64(n+1))), n) - 1
}
