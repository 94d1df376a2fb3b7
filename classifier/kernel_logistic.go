package classifier

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/random"
)

// maxCentres bounds the work, which grows as the square of the centres.
const maxCentres = 500

// A kernelLogistic is logistic regression on a row's RBF kernel with each of some training rows.
// It draws boundaries like an SVM's, and gives probabilities where that gives votes.
type kernelLogistic struct {
	gamma   float64
	centres []float64 // one after another
	logits  affine
}

func fitKernelLogistic(ctx context.Context, s sample, r Rule, o Options) (rule, error) {
	m := &kernelLogistic{gamma: r.Gamma}
	if m.gamma == 0 {
		m.gamma = 1 / (float64(s.dimensions) * stat.PopVariance(s.x.RawMatrix().Data, nil))
	}
	chosen := random.Stream(o.Seed, "centres", 0).Perm(len(s.labels))[:min(len(s.labels), maxCentres)]
	for _, i := range chosen {
		m.centres = append(m.centres, s.row(i)...)
	}
	n := len(chosen)
	kernels, gram := mat.NewDense(len(s.labels), n, nil), mat.NewSymDense(n, nil)
	for i := range s.labels {
		m.kernels(kernels.RawRowView(i), s.row(i))
	}
	for a, i := range chosen {
		for b := range a {
			gram.SetSym(a, b, kernels.At(i, b))
		}
		gram.SetSym(a, a, 1+1e-6) // rows may repeat
	}

	// With gram = UᵀU, the usual penalty on the weights of kernels·U⁻¹ is the norm in the kernel's space.
	var factors mat.Cholesky
	var inverse mat.TriDense
	if !factors.Factorize(gram) || inverse.InverseTri(factors.RawU()) != nil {
		return nil, errors.New("the kernel cannot be inverted\nstandardise the features")
	}
	mapped := newSample(s.labels, len(s.counts), n)
	mapped.x.Mul(kernels, &inverse)
	fitted, err := fitLogistic(ctx, mapped, Rule{C: r.C, Balance: r.Balance}, o)
	if err != nil {
		return nil, err
	}
	m.logits = fitted.(*linear).affine
	var weights mat.Dense
	weights.Mul(mat.NewDense(len(s.counts), n, m.logits.weights), inverse.T())
	m.logits.weights = weights.RawMatrix().Data
	return m, nil
}

func (m *kernelLogistic) kernels(dst, x []float64) {
	rbf := Rule{Kernel: "rbf", Gamma: m.gamma}
	for i := range dst {
		dst[i] = rbf.kernel(m.centres[i*len(x):][:len(x)], x)
	}
}

func (m *kernelLogistic) score(dst, x []float64) {
	kernels := make([]float64, len(m.centres)/len(x))
	m.kernels(kernels, x)
	m.logits.apply(dst, kernels)
	softmax(dst)
}

func (m *kernelLogistic) put(f *modelfile.File) {
	modelfile.Put(f, "kernel.gamma", []float64{m.gamma})
	modelfile.Put(f, "kernel.centres", m.centres)
	m.logits.putAs(f, "kernel")
}

func getKernelLogistic(f *modelfile.File, _ Rule, dimensions, classes int) (rule, error) {
	gamma, err := modelfile.Get[float64](f, "kernel.gamma", 1)
	if err != nil {
		return nil, err
	}
	m := &kernelLogistic{gamma: gamma[0]}
	m.centres, err = modelfile.Get[float64](f, "kernel.centres", modelfile.AnyLength)
	if err == nil {
		m.logits, err = getAffine(f, "kernel", len(m.centres)/dimensions, classes)
	}
	return m, err
}
