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
	classes, n := len(s.counts), float64(len(s.labels))
	size := classes * s.dimensions
	unpack := func(parameters []float64) affine { return affine{parameters[:size], parameters[size:]} }
	classWeights, errors := s.weights(r.Balance), make([]float64, classes)

	// The optimiser asks for the loss and the gradient apart, and one pass gives both.
	var loss float64
	var at []float64
	gradient := make([]float64, size+classes)
	evaluate := func(parameters []float64) {
		if floats.Equal(at, parameters) {
			return
		}
		at = append(at[:0], parameters...)
		model, slope := unpack(parameters), unpack(gradient)
		loss = floats.Dot(model.weights, model.weights) / (2 * r.C * n)
		floats.ScaleTo(slope.weights, 1/(r.C*n), model.weights)
		clear(slope.offsets)
		for i, truth := range s.labels {
			weight := classWeights[truth] / n
			model.apply(errors, s.row(i))
			total := floats.LogSumExp(errors)
			loss += weight * (total - errors[truth])
			for class, logit := range errors {
				miss := math.Exp(logit - total)
				if class == truth {
					miss--
				}
				floats.AddScaled(slope.weights[class*s.dimensions:][:s.dimensions], weight*miss, s.row(i))
				slope.offsets[class] += weight * miss
			}
		}
	}
	result, err := optimize.Minimize(optimize.Problem{
		Func:   func(parameters []float64) float64 { evaluate(parameters); return loss },
		Grad:   func(dst, parameters []float64) { evaluate(parameters); copy(dst, gradient) },
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}, make([]float64, size+classes), &optimize.Settings{GradientThreshold: 1e-6, MajorIterations: 500}, &optimize.LBFGS{})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	// A line search that stalls in rounding is an error to the optimiser, but leaves the best point so far.
	if result == nil || result.MajorIterations <= 1 && err != nil {
		return nil, fmt.Errorf("logistic regression made no progress: %w\nstandardise the features", err)
	}
	return &linear{unpack(result.X)}, nil
}
