package classifier

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/scanemg/scanemg/internal/modelfile"
)

// A sample is the training data as a stage sees it. Every class has at least one row.
type sample struct {
	x          *mat.Dense // nil if the rows are made as they are asked for
	source     *rowSource // nil if they are not
	labels     []int
	counts     []int // of each class's rows
	dimensions int
}

func newSample(labels []int, classes, dimensions int) sample {
	s := newEmptySample(labels, classes, dimensions)
	s.x = mat.NewDense(len(labels), dimensions, nil)
	return s
}

func newEmptySample(labels []int, classes, dimensions int) sample {
	s := sample{labels: labels, counts: make([]int, classes), dimensions: dimensions}
	for _, class := range labels {
		s.counts[class]++
	}
	return s
}

// row returns row i. If the sample has a source, that lasts only until the next call.
func (s sample) row(i int) []float64 {
	if s.source != nil {
		return s.source.row(i)
	}
	return s.x.RawRowView(i)
}

// weights returns the weight of a row of each class. They average 1 over the rows.
func (s sample) weights(balance bool) []float64 {
	weights := make([]float64, len(s.counts))
	for class, count := range s.counts {
		weights[class] = 1
		if balance {
			weights[class] = float64(len(s.labels)) / float64(len(s.counts)*count)
		}
	}
	return weights
}

// priors returns each class's share of the total weight.
func (s sample) priors(balance bool) []float64 {
	priors := s.weights(balance)
	for class, count := range s.counts {
		priors[class] *= float64(count) / float64(len(s.labels))
	}
	return priors
}

// mean returns the mean of all rows.
func (s sample) mean() []float64 {
	mean := make([]float64, s.dimensions)
	for i := range s.labels {
		floats.AddScaled(mean, 1/float64(len(s.labels)), s.row(i))
	}
	return mean
}

// means returns a row for each class.
func (s sample) means() *mat.Dense {
	means := mat.NewDense(len(s.counts), s.dimensions, nil)
	for i, class := range s.labels {
		floats.AddScaled(means.RawRowView(class), 1/float64(s.counts[class]), s.row(i))
	}
	return means
}

// covariance returns Σ weight·(x − centre)(x − centre)ᵀ over the rows, where each class has its
// own weight and its own row of centres. The weights must add up to 1 over the rows.
func (s sample) covariance(centres *mat.Dense, weights []float64, shrinkage Shrinkage) *mat.SymDense {
	const blockRows = 256
	d := s.dimensions
	sum := mat.NewSymDense(d, nil)
	block, filled := mat.NewDense(d, blockRows, nil), 0
	flush := func() {
		if filled > 0 {
			sum.SymRankK(sum, 1, block.Slice(0, d, 0, filled))
		}
		filled = 0
	}
	var fourthPowers, squaredWeights float64
	residual := make([]float64, d)
	for i, class := range s.labels {
		weight := weights[class]
		if weight == 0 {
			continue
		}
		floats.SubTo(residual, s.row(i), centres.RawRowView(class))
		floats.Scale(math.Sqrt(weight), residual)
		block.SetCol(filled, residual)
		square := floats.Dot(residual, residual)
		fourthPowers += square * square
		squaredWeights += weight * weight
		filled++
		if filled == blockRows {
			flush()
		}
	}
	flush()

	share, level := float64(shrinkage), sum.Trace()/float64(d)
	if shrinkage == AutoShrinkage {
		// Ledoit and Wolf: the estimate's own variance, over its squared distance from the target.
		norm := math.Pow(sum.Norm(2), 2)
		share = 1
		if distance := norm - float64(d)*level*level; distance > 0 {
			share = min(max(fourthPowers-squaredWeights*norm, 0)/distance, 1)
		}
	}
	sum.ScaleSym(1-share, sum)
	for i := range d {
		sum.SetSym(i, i, sum.At(i, i)+share*level)
	}
	return sum
}

// classCovariance returns the covariance, over n − 1, of one class.
func (s sample) classCovariance(means *mat.Dense, class int, shrinkage Shrinkage) *mat.SymDense {
	weights := make([]float64, len(s.counts))
	weights[class] = 1 / float64(s.counts[class])
	covariance := s.covariance(means, weights, shrinkage)
	covariance.ScaleSym(float64(s.counts[class])/float64(max(s.counts[class]-1, 1)), covariance)
	return covariance
}

// variances returns the variance of each column over all rows.
func (s sample) variances() []float64 {
	n := float64(len(s.labels))
	mean, variances := s.mean(), make([]float64, s.dimensions)
	for i := range s.labels {
		for j, x := range s.row(i) {
			variances[j] += (x - mean[j]) * (x - mean[j]) / n
		}
	}
	return variances
}

// factorise returns the Cholesky factors of a covariance, which it changes. A trace of each
// column's overall variance is added first, as features may repeat or outnumber the rows.
func factorise(covariance *mat.SymDense, variances []float64) (*mat.Cholesky, error) {
	const ridge = 1e-9
	for i, variance := range variances {
		covariance.SetSym(i, i, covariance.At(i, i)+ridge*variance)
	}
	var factors mat.Cholesky
	if !factors.Factorize(covariance) {
		return nil, errors.New("the covariance of the features cannot be inverted\n" +
			"set shrinkage = \"auto\" for the classifier")
	}
	return &factors, nil
}

// solve returns Σ⁻¹·v. Features on very different scales make Σ look ill-conditioned, and do no harm.
func solve(factors *mat.Cholesky, v []float64) []float64 {
	solution := mat.NewVecDense(len(v), nil)
	_ = factors.SolveVecTo(solution, mat.NewVecDense(len(v), v))
	return solution.RawVector().Data
}

// An affine map gives output i the value weights[i]·x + offsets[i].
type affine struct {
	weights []float64 // a row for each output
	offsets []float64
}

func (a *affine) add(weights []float64, offset float64) {
	a.weights, a.offsets = append(a.weights, weights...), append(a.offsets, offset)
}

func (a *affine) apply(dst, x []float64) {
	for i, offset := range a.offsets {
		dst[i] = floats.Dot(a.weights[i*len(x):][:len(x)], x) + offset
	}
}

func (a *affine) putAs(f *modelfile.File, name string) {
	modelfile.Put(f, name+".weights", a.weights)
	modelfile.Put(f, name+".offsets", a.offsets)
}

func getAffine(f *modelfile.File, name string, inputs, outputs int) (a affine, err error) {
	a.offsets, err = modelfile.Get[float64](f, name+".offsets", outputs)
	if err == nil {
		a.weights, err = modelfile.Get[float64](f, name+".weights", inputs*len(a.offsets))
	}
	return a, err
}

// softmax turns logarithms of unnormalised probabilities into probabilities, in place.
func softmax(scores []float64) {
	top := floats.Max(scores)
	for i, score := range scores {
		scores[i] = math.Exp(score - top)
	}
	normalise(scores)
}

func normalise(scores []float64) { floats.Scale(1/floats.Sum(scores), scores) }

// classPairs lists every pair of classes, the lower first.
func classPairs(classes int) (pairs [][2]int) {
	for a := range classes {
		for b := a + 1; b < classes; b++ {
			pairs = append(pairs, [2]int{a, b})
		}
	}
	return pairs
}
