package classifier

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/parallel"
)

// An svm has a machine for each pair of classes, positive on the side of the first.
type svm struct {
	settings Rule // with Gamma resolved
	pairs    [][2]int
	// vectors holds the support vectors, one after another. A linear kernel needs none:
	// its machines act on the row itself, and the others on the row's kernel with each vector.
	vectors  []float64
	machines affine
}

func (r Rule) kernel(x, y []float64) float64 {
	switch r.Kernel {
	case "rbf":
		sum := 0.0
		for i, value := range x {
			sum += (value - y[i]) * (value - y[i])
		}
		return math.Exp(-r.Gamma * sum)
	case "polynomial":
		base, power := r.Gamma*floats.Dot(x, y)+r.Offset, 1.0
		for range r.Degree {
			power *= base
		}
		return power
	case "sigmoid":
		return math.Tanh(r.Gamma*floats.Dot(x, y) + r.Offset)
	}
	return floats.Dot(x, y)
}

func fitSVM(ctx context.Context, s sample, r Rule, o Options) (rule, error) {
	if r.Gamma == 0 {
		r.Gamma = 1 / (float64(s.dimensions) * stat.PopVariance(s.x.RawMatrix().Data, nil))
	}
	m := &svm{settings: r, pairs: classPairs(len(s.counts))}
	weights := s.weights(r.Balance)
	type machine struct {
		rows         []int
		coefficients []float64
		offset       float64
		weights      []float64 // in place of coefficients, for a linear machine that was solved directly
	}
	machines, err := parallel.Map(ctx, len(m.pairs), o.Workers, func(p int) (found machine, err error) {
		problem := dual{kernel: r.kernel}
		for i, class := range s.labels {
			if class == m.pairs[p][0] || class == m.pairs[p][1] {
				found.rows = append(found.rows, i)
				problem.add(s.row(i), class == m.pairs[p][0], r.C*weights[class])
			}
		}
		if r.Kernel == "linear" && problem.suitsInterior() {
			if u, err := problem.solveLinear(ctx); err != nil {
				return found, err
			} else if u != nil {
				return machine{weights: u[:s.dimensions], offset: u[s.dimensions]}, nil
			}
		}
		found.coefficients, found.offset, err = problem.solve(ctx)
		return found, err
	})
	if err != nil {
		return nil, err
	}

	vectorOf := map[int]int{}
	for _, found := range machines {
		for i, row := range found.rows {
			if _, held := vectorOf[row]; !held && found.coefficients[i] != 0 && r.Kernel != "linear" {
				vectorOf[row] = len(vectorOf)
				m.vectors = append(m.vectors, s.row(row)...)
			}
		}
	}
	for _, found := range machines {
		weights := make([]float64, m.inputs(s.dimensions))
		copy(weights, found.weights)
		for i, row := range found.rows {
			if r.Kernel == "linear" {
				floats.AddScaled(weights, found.coefficients[i], s.row(row))
			} else if found.coefficients[i] != 0 {
				weights[vectorOf[row]] = found.coefficients[i]
			}
		}
		m.machines.add(weights, found.offset)
	}
	return m, nil
}

// inputs returns the number of values that each machine weighs.
func (m *svm) inputs(dimensions int) int {
	if m.settings.Kernel == "linear" {
		return dimensions
	}
	return len(m.vectors) / dimensions
}

// margins returns the output of each machine.
func (m *svm) margins(x []float64) []float64 {
	inputs := x
	if m.settings.Kernel != "linear" {
		inputs = make([]float64, m.inputs(len(x)))
		for i := range inputs {
			inputs[i] = m.settings.kernel(m.vectors[i*len(x):][:len(x)], x)
		}
	}
	margins := make([]float64, len(m.pairs))
	m.machines.apply(margins, inputs)
	return margins
}

// score counts each class's wins. Its summed margin adds less than one win, and so only settles ties.
func (m *svm) score(dst, x []float64) {
	sums := make([]float64, len(dst))
	for i, margin := range m.margins(x) {
		pair := m.pairs[i]
		dst[winner(pair, margin)]++
		sums[pair[0]] += margin
		sums[pair[1]] -= margin
	}
	for class, sum := range sums {
		dst[class] += (1 + sum/(math.Abs(sum)+1)) / 3
	}
	normalise(dst)
}

func (m *svm) put(f *modelfile.File) {
	modelfile.Put(f, "svm.gamma", []float64{m.settings.Gamma})
	modelfile.Put(f, "svm.vectors", m.vectors)
	m.machines.putAs(f, "svm")
}

func getSVM(f *modelfile.File, r Rule, dimensions, classes int) (rule, error) {
	gamma, err := modelfile.Get[float64](f, "svm.gamma", 1)
	if err != nil {
		return nil, err
	}
	r.Gamma = gamma[0]
	m := &svm{settings: r, pairs: classPairs(classes)}
	m.vectors, err = modelfile.Get[float64](f, "svm.vectors", modelfile.AnyLength)
	if err == nil {
		m.machines, err = getAffine(f, "svm", m.inputs(dimensions), len(m.pairs))
	}
	return m, err
}
