package classifier

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// An axis is a unit eigenvector of a covariance, with its eigenvalue.
type axis struct {
	direction []float64
	variance  float64
}

// principalAxes returns the axes whose variance is more than rounding, largest first.
// The largest component of each is positive.
func principalAxes(covariance *mat.SymDense) ([]axis, error) {
	var eigen mat.EigenSym
	var axes []axis
	if eigen.Factorize(covariance, true) {
		var vectors mat.Dense
		eigen.VectorsTo(&vectors)
		values := eigen.Values(nil)
		for i, value := range slices.Backward(values) {
			if value > 1e-11*values[len(values)-1] {
				direction := mat.Col(nil, i, &vectors)
				if -floats.Min(direction) > floats.Max(direction) {
					floats.Scale(-1, direction)
				}
				axes = append(axes, axis{direction, value})
			}
		}
	}
	if len(axes) == 0 {
		return nil, errors.New("the projection finds no direction in which the classes differ\n" +
			"use other features, or no projection")
	}
	return axes, nil
}

func fitProjection(s sample, p Projection) (*affine, error) {
	mean, means, priors := s.mean(), s.means(), s.priors(false)
	centres := mat.NewDense(len(priors), s.dimensions, slices.Repeat(mean, len(priors)))
	axes, err := principalAxes(s.covariance(centres,
		slices.Repeat([]float64{1 / float64(len(s.labels))}, len(priors)), 0))
	if err != nil {
		return nil, err
	}
	if p.Method == "ulda" {
		means.Sub(means, centres)
		axes, err = discriminantAxes(axes, means, priors)
		if err != nil {
			return nil, err
		}
	} else if p.Dimensions == 0 {
		axes = axes[:axesHolding(axes, p.Variance)]
	}
	if p.Dimensions > 0 {
		axes = axes[:min(p.Dimensions, len(axes))]
	}
	var projection affine
	for _, a := range axes {
		projection.add(a.direction, -floats.Dot(a.direction, mean))
	}
	return &projection, nil
}

// axesHolding returns the least number of leading axes that hold a share of the variance.
func axesHolding(axes []axis, share float64) int {
	sums := make([]float64, len(axes))
	for i, a := range axes {
		sums[i] = a.variance
	}
	floats.CumSum(sums, sums)
	last, _ := slices.BinarySearch(sums, share*sums[len(sums)-1])
	return last + 1
}

// discriminantAxes is uncorrelated LDA. It whitens the total covariance within the span of the data,
// which works also when features outnumber rows, and there takes the principal axes of the class means.
// The outputs are uncorrelated, and have unit variance.
//
// See Ye (2005), "Characterization of a family of algorithms for generalized discriminant analysis on
// undersampled problems".
func discriminantAxes(total []axis, centredMeans *mat.Dense, priors []float64) ([]axis, error) {
	whitening := mat.NewDense(len(total), len(total[0].direction), nil)
	for i, a := range total {
		floats.ScaleTo(whitening.RawRowView(i), 1/math.Sqrt(a.variance), a.direction)
	}
	between := mat.NewSymDense(len(total), nil)
	var white mat.VecDense
	for class, prior := range priors {
		white.MulVec(whitening, centredMeans.RowView(class))
		between.SymRankOne(between, prior, &white)
	}
	axes, err := principalAxes(between)
	axes = axes[:min(len(axes), len(priors)-1)]
	for i, a := range axes {
		var direction mat.VecDense
		direction.MulVec(whitening.T(), mat.NewVecDense(len(total), a.direction))
		axes[i].direction = direction.RawVector().Data
	}
	return axes, err
}
