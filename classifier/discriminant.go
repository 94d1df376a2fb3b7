package classifier

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/scanemg/scanemg/internal/modelfile"
)

// A linear rule is the softmax of an affine map.
type linear struct{ affine }

func (l *linear) score(dst, x []float64) {
	l.apply(dst, x)
	softmax(dst)
}

func (l *linear) put(f *modelfile.File) { l.putAs(f, "linear") }

func getLinear(f *modelfile.File, _ Rule, dimensions, classes int) (rule, error) {
	a, err := getAffine(f, "linear", dimensions, classes)
	return &linear{a}, err
}

func fitLDA(_ context.Context, s sample, r Rule, _ Options) (rule, error) {
	return linearDiscriminant(s, r)
}

// linearDiscriminant models the classes as Gaussians with one covariance.
func linearDiscriminant(s sample, r Rule) (*linear, error) {
	means, weights := s.means(), s.weights(r.Covariance == "averaged")
	floats.Scale(1/float64(len(s.labels)), weights)
	factors, err := factorise(s.covariance(means, weights, r.Shrinkage), s.variances())
	if err != nil {
		return nil, err
	}
	var l linear
	for class, prior := range s.priors(r.Balance) {
		mean := means.RawRowView(class)
		direction := solve(factors, mean)
		l.add(direction, math.Log(prior)-floats.Dot(direction, mean)/2)
	}
	return &l, nil
}

// fitEuclidean chooses the nearest class mean.
func fitEuclidean(ctx context.Context, s sample, _ Rule, o Options) (rule, error) {
	return fitLDA(ctx, s, Rule{Shrinkage: 1, Balance: true}, o)
}

// A quadratic rule gives each class the log score constant − |whitening(x)|²/2.
type quadratic struct {
	whitening []affine
	constants []float64
}

// fitQuadratic gives each class its own covariance. QDA weighs in the prior and the
// volume of the class; the Mahalanobis rule takes the distance alone.
func fitQuadratic(ctx context.Context, s sample, r Rule, _ Options) (rule, error) {
	means, variances := s.means(), s.variances()
	q := &quadratic{make([]affine, len(s.counts)), make([]float64, len(s.counts))}
	for class, prior := range s.priors(r.Balance) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		factors, err := factorise(s.classCovariance(means, class, r.Shrinkage), variances)
		if err != nil {
			return nil, err
		}
		var inverse mat.TriDense
		_ = inverse.InverseTri(factors.RawU()) // as in solve, a poor condition does no harm
		for i := range s.dimensions {
			direction := mat.Col(nil, i, &inverse)
			q.whitening[class].add(direction, -floats.Dot(direction, means.RawRowView(class)))
		}
		if r.Method == "qda" {
			q.constants[class] = math.Log(prior) - factors.LogDet()/2
		}
	}
	return q, nil
}

func (q *quadratic) score(dst, x []float64) {
	white := make([]float64, len(x))
	for class, constant := range q.constants {
		q.whitening[class].apply(white, x)
		dst[class] = constant - floats.Dot(white, white)/2
	}
	softmax(dst)
}

func (q *quadratic) put(f *modelfile.File) {
	modelfile.Put(f, "quadratic.constants", q.constants)
	for class := range q.whitening {
		q.whitening[class].putAs(f, fmt.Sprint("quadratic.", class))
	}
}

func getQuadratic(f *modelfile.File, _ Rule, dimensions, classes int) (_ rule, err error) {
	q := &quadratic{whitening: make([]affine, classes)}
	for class := range classes {
		q.whitening[class], err = getAffine(f, fmt.Sprint("quadratic.", class), dimensions, dimensions)
		if err != nil {
			return nil, err
		}
	}
	q.constants, err = modelfile.Get[float64](f, "quadratic.constants", classes)
	return q, err
}

// fisher has a linear boundary for each pair of classes, positive on the side of the first.
// A row is rejected unless one class wins against every other.
type fisher struct {
	boundaries affine
	pairs      [][2]int
}

func fitFisher(ctx context.Context, s sample, r Rule, _ Options) (rule, error) {
	means, variances := s.means(), s.variances()
	rule := &fisher{pairs: classPairs(len(s.counts))}
	for _, pair := range rule.pairs {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		weights := make([]float64, len(s.counts))
		for _, class := range pair {
			weights[class] = 0.5 / float64(s.counts[class])
		}
		factors, err := factorise(s.covariance(means, weights, r.Shrinkage), variances)
		if err != nil {
			return nil, err
		}
		a, b := means.RawRowView(pair[0]), means.RawRowView(pair[1])
		direction := solve(factors, floats.SubTo(make([]float64, len(a)), a, b))
		rule.boundaries.add(direction, -(floats.Dot(direction, a)+floats.Dot(direction, b))/2)
	}
	return rule, nil
}

func (r *fisher) score(dst, x []float64) {
	sides, wins := make([]float64, len(r.pairs)), make([]int, len(dst))
	r.boundaries.apply(sides, x)
	for i, pair := range r.pairs {
		wins[winner(pair, sides[i])]++
	}
	if class := slices.Index(wins, len(dst)-1); class >= 0 {
		dst[class] = 1
	}
}

func winner(pair [2]int, side float64) int {
	if side > 0 {
		return pair[0]
	}
	return pair[1]
}

func (r *fisher) put(f *modelfile.File) { r.boundaries.putAs(f, "fisher") }

func getFisher(f *modelfile.File, _ Rule, dimensions, classes int) (rule, error) {
	pairs := classPairs(classes)
	boundaries, err := getAffine(f, "fisher", dimensions, len(pairs))
	return &fisher{boundaries, pairs}, err
}
