package classifier

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

const (
	sbmlrSweeps    = 300
	sbmlrTolerance = 1e-3 // the largest change of a weight in a sweep that counts as settled
	sbmlrWarmUp    = 10   // sweeps at the first penalty, so that its first estimate rests on a fit
)

// sbmlr is sparse Bayesian multinomial logistic regression: a logistic model of the standardised features
// with a Laplace prior, whose strength is integrated out. That amounts to an L1 penalty of
// (number of weights in use) / Σ|w|, which leaves nothing to tune. The merit is a feature's largest weight.
//
// See Cawley, Talbot and Girolami (2007), "Sparse multinomial logistic regression via Bayesian L1
// regularisation".
func sbmlr(ctx context.Context, s sample, _ Selection, _ Options) ([]float64, error) {
	n, classes := len(s.labels), len(s.counts)
	columns := mat.NewDense(s.dimensions+1, n, nil) // the last stands for the offsets
	for j := range s.dimensions {
		column := mat.Col(columns.RawRowView(j), j, s.x)
		mean, deviation := stat.PopMeanStdDev(column, nil)
		floats.AddConst(-mean, column)
		floats.Scale(1/deviation, column)
	}
	floats.AddConst(1, columns.RawRowView(s.dimensions))

	// odds holds each row's unnormalised probabilities, and totals their sum over classes.
	weights := mat.NewDense(s.dimensions+1, classes, nil)
	odds := mat.NewDense(classes, n, nil)
	totals := make([]float64, n)
	logits := make([]float64, classes)
	refresh := func() {
		odds.Mul(weights.T(), columns)
		for i := range n {
			softmax(mat.Col(logits, i, odds))
			odds.SetCol(i, logits)
			totals[i] = 1
		}
	}
	// step moves one weight by Newton's rule, stopping at zero where the penalty holds it.
	step := func(j, class int, penalty float64) (change float64) {
		column, own := columns.RawRowView(j), odds.RawRowView(class)
		slope, curvature := 0.0, 1e-9
		for i, x := range column {
			p := own[i] / totals[i]
			curvature += p * (1 - p) * x * x
			if s.labels[i] == class {
				p--
			}
			slope += p * x
		}
		weight := weights.At(j, class)
		free := weight - slope/curvature
		change = math.Copysign(max(math.Abs(free)-penalty/curvature, 0), free) - weight
		change = min(max(change, -0.5), 0.5)
		if change != 0 { // a full step overshoots where the classes are separable
			weights.Set(j, class, weight+change)
			for i, x := range column {
				others := max(totals[i]-own[i], 1e-300)
				own[i] *= math.Exp(change * x)
				totals[i] = others + own[i]
			}
		}
		return math.Abs(change)
	}

	penalty := 1.0
	for sweep := range sbmlrSweeps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		refresh()
		var largest, used, size float64
		for class := range classes {
			step(s.dimensions, class, 0)
			for j := range s.dimensions {
				largest = max(largest, step(j, class, penalty))
				if weight := weights.At(j, class); weight != 0 {
					used, size = used+1, size+math.Abs(weight)
				}
			}
		}
		if used == 0 || sweep > sbmlrWarmUp && largest < sbmlrTolerance {
			break
		}
		if sweep >= sbmlrWarmUp {
			penalty = used / size
		}
	}
	merits := make([]float64, s.dimensions)
	for j := range merits {
		merits[j] = floats.Norm(weights.RawRowView(j), math.Inf(1))
	}
	return merits, nil
}
