package features

import (
	"fmt"
	"math"

	"github.com/scanemg/scanemg/internal/simd"
)

// flankEdges part the time before the first fibre arrives, and after the last has passed, in ms.
var flankEdges = [...]float64{0, 0.3, 0.6, 1, 1.5, 2.3, 4}

const (
	flankParts = len(flankEdges) - 1 // to each side
	flankTerms = 5
)

// flanks is the scratch space of flankFamily. Its sums and terms have a row for each part, and then the offsets.
type flanks struct {
	basis       simd.Matrix // from the positions to the terms
	shares      simd.Matrix // a row: how much of each sample lies in a part
	sums, terms simd.Matrix
}

// newFlanks takes the weight of each position in each group.
func newFlanks(weights simd.Matrix, samples int) flanks {
	f := flanks{
		basis: simd.NewMatrix(weights.Rows, simd.Lanes), shares: simd.NewMatrix(1, samples),
		sums: simd.NewMatrix(2*flankParts+1, weights.Rows), terms: simd.NewMatrix(2*flankParts+1, simd.Lanes),
	}
	simd.Mul(f.basis, weights.N(), polynomials())
	return f
}

// On a potential's flanks, its curvature along the corridor over that in time goes with 1/v²,
// however far off the fibres are. So the flanks tell whether the first fibres are faster than the last.
var flankFamily = richFamily{
	func() (list []Feature) {
		for _, side := range []string{"lead", "trail"} {
			for i := range flankParts {
				list = append(list, numbered(fmt.Sprintf("%s_%d_%%d", side, i+1), "", flankTerms)...)
			}
		}
		return list
	}(),
	func(r *rich, out *row) {
		// The image lacks the action potential's own delay and length.
		onset := r.spectra.arrival + r.image.quantile(0.04) + 0.3
		end := r.spectra.arrival + r.image.quantile(0.96) + 0.8
		f := &r.flanks
		var parts [2 * flankParts]stretch
		for i, far := range flankEdges[1:] {
			parts[i] = r.stretch(onset-far, onset-flankEdges[i])
			parts[flankParts+i] = r.stretch(end+flankEdges[i], end+far)
		}
		var recorded [len(parts)]float32
		for i, part := range parts {
			recorded[i] = f.sum(f.sums.RowRange(i, i+1), r.scan, part)
		}
		copy(f.sums.Row(len(parts)), r.offsets)
		simd.Mul(f.terms, f.sums.N(), f.basis)
		level := math.Exp(r.spectra.level)
		for i, part := range parts {
			simd.AddScaled(f.terms.Row(i), recorded[i], f.terms.Row(len(parts)))
			r.addFlank(out, f.terms.Row(i), part.to-part.from, level)
		}
	},
}

// A stretch is a time in samples, of which sample i lies from i to i+1.
type stretch struct{ from, to float64 }

// stretch takes times in ms.
func (r *rich) stretch(from, to float64) stretch {
	return stretch{(from-r.grid.Start)/r.grid.Interval() + 0.5, (to-r.grid.Start)/r.grid.Interval() + 0.5}
}

// sum sets a row to the integral of each position's trace, and returns how much of the stretch the scan holds.
func (f *flanks) sum(dst, scan simd.Matrix, s stretch) float32 {
	from, to := max(s.from, 0), min(s.to, float64(scan.Rows))
	if !(from < to) {
		clear(dst.Row(0))
		return 0
	}
	first, end := int(from), int(math.Ceil(to))
	shares := f.shares.Data
	for i := first; i < end; i++ {
		shares[i] = 1
	}
	shares[end-1] = float32(to - float64(end-1))
	shares[first] = float32(min(to, float64(first+1)) - from)
	simd.Mul(dst, f.shares.ColRange(first, end).N(), scan.RowRange(first, end))
	return float32(to - from)
}

// addFlank adds the size of the potential against a level, and its shape along the corridor.
// It takes the terms of the integral over so many samples.
func (r *rich) addFlank(out *row, integrals []float32, samples, level float64) {
	var terms [flankTerms]float64
	size, sign := 10*r.meanNoise()/max(samples, 1), 1.0
	for degree := range terms {
		terms[degree] = float64(integrals[degree]) * sign / samples
		size, sign = size+square(terms[degree]), sign*r.side
	}
	out.add(math.Asinh(10 * terms[0] / level))
	for _, term := range terms[1:] {
		out.add(term / math.Sqrt(size))
	}
}

// polynomials returns a column for each degree and a row for each group. They are
// orthogonal, and a product with them gives a curve's terms in polynomials whose mean square is 1.
func polynomials() simd.Matrix {
	basis := simd.NewMatrix(simd.Lanes, simd.Lanes)
	// The recurrence of the discrete Chebyshev polynomials.
	link := func(n float64) float64 { return n / 2 * math.Sqrt((groups*groups-n*n)/(4*n*n-1)) }
	for g := range groups {
		previous, value := 0.0, 1.0
		for degree := range flankTerms {
			basis.Row(g)[degree] = float32(value / groups)
			next := float64(g-groups/2) * value
			if degree > 0 {
				next -= link(float64(degree)) * previous
			}
			previous, value = value, next/link(float64(degree+1))
		}
	}
	return basis
}
