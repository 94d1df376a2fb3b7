package classifier

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize"

	"github.com/scanemg/scanemg/internal/simd"
)

// fitLogistic is multinomial logistic regression. It minimises
// C·Σ weight·(−log p) + |W|²/2, in which the offsets carry no penalty.
func fitLogistic(ctx context.Context, s sample, r Rule, _ Options) (rule, error) {
	l, err := newLogisticLoss(s, r)
	if err != nil {
		return nil, err
	}
	result, err := optimize.Minimize(optimize.Problem{
		Func:   func(position []float64) float64 { l.evaluate(position); return l.loss },
		Grad:   func(dst, position []float64) { l.evaluate(position); copy(dst, l.gradient) },
		Status: func() (optimize.Status, error) { return optimize.NotTerminated, ctx.Err() },
	}, make([]float64, len(l.gradient)), &optimize.Settings{
		GradientThreshold: 1e-6, MajorIterations: 200,
		Converger: &optimize.FunctionConverge{Relative: 1e-6, Iterations: 5},
	}, &optimize.LBFGS{})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	// A line search that stalls in rounding is an error to the optimiser, but leaves the best point so far.
	if result == nil || result.MajorIterations <= 1 && err != nil {
		return nil, fmt.Errorf("logistic regression made no progress: %w\nstandardise the features", err)
	}
	fitted := &linear{l.model(result.X)}
	for class := range fitted.offsets {
		fitted.offsets[class] -= floats.Dot(fitted.weights[class*s.dimensions:][:s.dimensions], l.mean)
	}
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

// A logisticLoss holds the mean loss of the rows, and its gradient, at the optimiser's latest position.
// The optimiser asks for the two apart, and one pass gives both.
//
// Features that nearly repeat one another make a long, narrow valley of the loss. So a position holds
// not the weights w of each class but U·w, where UᵀU is a guess at the curvature; the offsets follow.
type logisticLoss struct {
	sample
	penalty      float64 // on half the squared weights
	classWeights []float64
	mean         []float64
	centred      simd.Matrix // the rows, less the mean; room for one block if the sample has a source
	root         blas64.Triangular

	position, gradient []float64
	loss               float64

	weights, logits, slopes simd.Matrix // scratch
	point                   []float64
}

const (
	// logisticBlock is the number of rows that are summed in single precision.
	logisticBlock = 256
	// typicalDoubt stands for the mean of p·(1 − p) in the guess at the curvature.
	typicalDoubt = 0.001
)

func newLogisticLoss(s sample, r Rule) (*logisticLoss, error) {
	n, d, classes := len(s.labels), s.dimensions, len(s.counts)
	l := &logisticLoss{
		sample:       s,
		penalty:      1 / (r.C * float64(n)),
		classWeights: s.weights(r.Balance),
		gradient:     make([]float64, classes*(d+1)),
		point:        make([]float64, d),
		weights:      simd.NewMatrix(d, simd.Pad(classes)),
		logits:       simd.NewMatrix(logisticBlock, simd.Pad(classes)),
		slopes:       simd.NewMatrix(classes, simd.Pad(d)),
	}
	l.centreRows()
	products, curvature := simd.NewMatrix(d, simd.Pad(d)), mat.NewSymDense(d, nil)
	for first := 0; first < n; first += logisticBlock {
		block := l.block(first, min(first+logisticBlock, n))
		simd.MulAdd(products, block.ColRange(0, d).T(), block)
	}
	for i := range d {
		for j := i; j < d; j++ {
			curvature.SetSym(i, j, typicalDoubt*float64(products.Row(i)[j])/float64(n))
		}
		const rounding = 1e-3 // well above that of the products
		curvature.SetSym(i, i, (1+rounding)*curvature.At(i, i)+l.penalty)
	}
	var factors mat.Cholesky
	if !factors.Factorize(curvature) {
		return nil, errors.New("the features are too large for logistic regression\nstandardise them")
	}
	l.root = factors.RawU().(mat.RawTriangular).RawTriangular()
	return l, nil
}

// centreRows finds the mean, and takes it from the rows unless that is left to block.
func (l *logisticLoss) centreRows() {
	if l.source != nil {
		l.mean, l.centred = l.source.prepareCentring(), simd.NewMatrix(logisticBlock, simd.Pad(l.dimensions))
		return
	}
	l.mean, l.centred = l.sample.mean(), simd.NewMatrix(len(l.labels), simd.Pad(l.dimensions))
	for i := range l.labels {
		row := l.centred.Row(i)
		for j, value := range l.row(i) {
			row[j] = float32(value - l.mean[j])
		}
	}
}

// block returns the centred rows from first up to end, which last until the next call.
func (l *logisticLoss) block(first, end int) simd.Matrix {
	if l.source == nil {
		return l.centred.RowRange(first, end)
	}
	block := l.centred.RowRange(0, end-first)
	l.source.centre(block, first)
	return block
}

func (l *logisticLoss) split(values []float64) affine {
	size := len(l.counts) * l.dimensions
	return affine{values[:size], values[size:]}
}

// unwind multiplies each class's weights by the inverse of U, or of its transpose, and scales the offsets to match.
func (l *logisticLoss) unwind(a affine, transpose blas.Transpose) {
	for class := range a.offsets {
		blas64.Trsv(transpose, l.root, blas64.Vector{
			N: l.dimensions, Inc: 1, Data: a.weights[class*l.dimensions:][:l.dimensions],
		})
		a.offsets[class] /= math.Sqrt(typicalDoubt + l.penalty) // as for a feature of unit variance
	}
}

// model returns the map from centred rows to logits that a position stands for.
func (l *logisticLoss) model(position []float64) affine {
	model := l.split(append([]float64(nil), position...))
	l.unwind(model, blas.NoTrans)
	return model
}

func (l *logisticLoss) evaluate(position []float64) {
	if floats.Equal(l.position, position) {
		return
	}
	l.position = append(l.position[:0], position...)
	model, slope := l.model(position), l.split(l.gradient)
	for i, weight := range model.weights {
		l.weights.Row(i % l.dimensions)[i/l.dimensions] = float32(weight)
	}
	l.loss = l.penalty * floats.Dot(model.weights, model.weights) / 2
	floats.ScaleTo(slope.weights, l.penalty, model.weights)
	clear(slope.offsets)
	for first := 0; first < len(l.labels); first += logisticBlock {
		l.addBlock(slope, model, first, min(first+logisticBlock, len(l.labels)))
	}
	l.unwind(slope, blas.Trans)
}

// addBlock adds the part of the rows from first up to end to the loss and to its slope.
func (l *logisticLoss) addBlock(slope, model affine, first, end int) {
	block, logits := l.block(first, end), l.logits.RowRange(0, end-first)
	// Many rows average out the rounding of their logits. With few, it would stall the line search early.
	exact := len(l.labels) <= logisticBlock
	if !exact {
		simd.Mul(logits, block.ColRange(0, l.dimensions).N(), l.weights)
	}
	misses := make([]float64, len(model.offsets))
	for i, truth := range l.labels[first:end] {
		row, weight := logits.Row(i), l.classWeights[truth]/float64(len(l.labels))
		if exact {
			model.apply(misses, floats.SubTo(l.point, l.row(first+i), l.mean))
		} else {
			for class, offset := range model.offsets {
				misses[class] = float64(row[class]) + offset
			}
		}
		lag := floats.Max(misses) - misses[truth]
		softmax(misses)
		l.loss += weight * (lag - math.Log(floats.Max(misses))) // −log p, also where p underflows
		misses[truth]--
		for class, miss := range misses {
			row[class] = 0
			if math.Abs(miss) > 1e-15 { // subnormal numbers would slow the kernel down
				row[class] = float32(weight * miss)
			}
			slope.offsets[class] += weight * miss
		}
	}
	simd.Mul(l.slopes, logits.ColRange(0, len(misses)).T(), block)
	for class := range misses {
		for j, value := range l.slopes.Row(class)[:l.dimensions] {
			slope.weights[class*l.dimensions+j] += float64(value)
		}
	}
}
