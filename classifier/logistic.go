package classifier

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// fitLogistic is multinomial logistic regression. It minimises
// C·Σ weight·(−log p) + |W|²/2, in which the offsets carry no penalty.
func fitLogistic(ctx context.Context, s sample, r Rule, _ Options) (rule, error) {
	l := &logisticLoss{sample: s, cost: r.C, classWeights: s.weights(r.Balance)}
	l.gradient = make([]float64, len(s.counts)*(s.dimensions+1))
	result, err := optimize.Minimize(optimize.Problem{
		Func:   func(parameters []float64) float64 { l.evaluate(parameters); return l.loss },
		Grad:   func(dst, parameters []float64) { l.evaluate(parameters); copy(dst, l.gradient) },
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}, make([]float64, len(l.gradient)), &optimize.Settings{GradientThreshold: 1e-6, MajorIterations: 500}, &optimize.LBFGS{})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	// A line search that stalls in rounding is an error to the optimiser, but leaves the best point so far.
	if result == nil || result.MajorIterations <= 1 && err != nil {
		return nil, fmt.Errorf("logistic regression made no progress: %w\nstandardise the features", err)
	}
	fitted := &linear{l.unpack(result.X)}
	if r.Blend > 0 {
		discriminant, err := linearDiscriminant(s, r)
		if err != nil {
			return nil, err
		}
		floats.AddScaled(fitted.weights, r.Blend, discriminant.weights)
		floats.AddScaled(fitted.offsets, r.Blend, discriminant.offsets)
	}
	return fitted, nil
}

// A logisticLoss holds the loss for each row, and its gradient, at the latest parameters.
// The optimiser asks for the two apart, and one pass gives both.
type logisticLoss struct {
	sample
	cost         float64
	classWeights []float64

	at, gradient []float64
	loss         float64
}

// negligibleMiss is an error in a probability that is not worth adding to the gradient.
// Most are that small once the classes come apart.
const negligibleMiss = 1e-9

func (l *logisticLoss) unpack(parameters []float64) affine {
	size := len(l.counts) * l.dimensions
	return affine{parameters[:size], parameters[size:]}
}

func (l *logisticLoss) evaluate(parameters []float64) {
	if floats.Equal(l.at, parameters) {
		return
	}
	l.at = append(l.at[:0], parameters...)
	model, slope, n := l.unpack(parameters), l.unpack(l.gradient), float64(len(l.labels))
	l.loss = floats.Dot(model.weights, model.weights) / (2 * l.cost * n)
	floats.ScaleTo(slope.weights, 1/(l.cost*n), model.weights)
	clear(slope.offsets)
	misses := make([]float64, len(l.counts))
	for i, truth := range l.labels {
		weight := l.classWeights[truth] / n
		model.apply(misses, l.row(i))
		lag := floats.Max(misses) - misses[truth]
		softmax(misses)
		l.loss += weight * (lag - math.Log(floats.Max(misses))) // −log p, also where p underflows
		misses[truth]--
		for class, miss := range misses {
			if math.Abs(miss) > negligibleMiss {
				floats.AddScaled(slope.weights[class*l.dimensions:][:l.dimensions], weight*miss, l.row(i))
				slope.offsets[class] += weight * miss
			}
		}
	}
}
