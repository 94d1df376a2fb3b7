package reconstruct

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/scanemg/scanemg/internal/simd"
)

// A covariance is that of all parameters about a fit, by Laplace's approximation.
type covariance struct {
	descent *descent
	upper   []float64 // the upper triangle, row by row in full
}

// covariances returns that of a state at each of some slacks.
func (p *problem) covariances(s state, slacks ...float64) []covariance {
	defer func(slack float64) { p.slack = slack }(p.slack)
	d := p.newDescent(s, everyFibre(s))
	n, weights := d.unknowns(), d.damping()
	var products []float64
	gram := func(dst []float64, m simd.Matrix) {
		if products == nil {
			products = exactGram(m)
		}
		copy(dst, products)
	}
	var all []covariance
	for _, p.slack = range slacks {
		d.linearise(s, gram)
		inverse := make([]float64, n*n)
		// The prior holds every parameter, so only rounding can call for damping.
		for lambda, ok := 1e-6, false; !ok && lambda < 1e30; lambda *= 100 {
			copy(inverse, d.hessian)
			for i, weight := range weights {
				inverse[i*n+i] += lambda * weight
			}
			ok = gonum.Implementation{}.Dpotf2(blas.Upper, n, inverse, n)
		}
		gonum.Implementation{}.Dpotri(blas.Upper, n, inverse, n)
		all = append(all, covariance{d, inverse})
	}
	return all
}

// exactGram is simd.Gram in double precision. Single precision loses the
// directions that a scan hardly tells beside those that it tells to a micrometre.
func exactGram(m simd.Matrix) []float64 {
	const block = 256
	gram, wide := make([]float64, m.Rows*m.Rows), make([]float64, m.Rows*block)
	for first := 0; first < m.Cols; first += block {
		n := min(block, m.Cols-first)
		for i := range m.Rows {
			row := wide[i*block:][:n]
			for k, value := range m.Row(i)[first:][:n] {
				row[k] = float64(value)
			}
			for j := range i + 1 {
				gram[i*m.Rows+j] += floats.Dot(row, wide[j*block:][:n])
				gram[j*m.Rows+i] = gram[i*m.Rows+j]
			}
		}
	}
	return gram
}

// between returns the covariance of two sums of parameters.
func (c covariance) between(a, b []slope) (sum float64) {
	for _, p := range a {
		for _, q := range b {
			if i, j := c.descent.unknown(p), c.descent.unknown(q); i >= 0 && j >= 0 {
				sum += p.value * q.value * c.upper[min(i, j)*c.descent.unknowns()+max(i, j)]
			}
		}
	}
	return sum
}

// spread returns the standard deviation of a sum of parameters.
func (c covariance) spread(sum ...slope) float64 { return math.Sqrt(max(c.between(sum, sum), 0)) }

// of returns the standard deviation of one parameter.
func (c covariance) of(fibre, parameter int) float64 { return c.spread(slope{fibre, parameter, 1}) }
