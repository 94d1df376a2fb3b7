package features

import (
	"fmt"
	"math"

	"github.com/scanemg/scanemg/internal/simd"
)

const traceTimes = 32

// The mean trace is sampled densely near the arrival, and out to 6 ms from it.
var traceFamily = richFamily{
	numbered("trace_%d", "", traceTimes),
	func(r *rich, out *row) {
		scale := math.Exp(r.spectra.level)
		edge := func(i int) float64 {
			x := 2*float64(i)/traceTimes - 1
			return r.spectra.arrival + 4*membraneTime + x*(2+4*x*x)
		}
		for i := range traceTimes {
			out.add(math.Asinh(r.meanTrace(edge(i), edge(i+1)) / scale))
		}
	},
}

// flankEdges part the time before the first fibre arrives, and after the last has passed, in ms.
var flankEdges = []float64{0, 0.3, 0.6, 1, 1.5, 2.3, 4}

const flankTerms = 5

// On a potential's flanks, its curvature along the corridor over that in time goes with 1/v²,
// however far off the fibres are. So the flanks tell whether the first fibres are faster than the last.
var flankFamily = richFamily{
	func() (list []Feature) {
		for _, side := range []string{"lead", "trail"} {
			for i := range flankEdges[1:] {
				list = append(list, numbered(fmt.Sprintf("%s_%d_%%d", side, i+1), "", flankTerms)...)
			}
		}
		return list
	}(),
	func(r *rich, out *row) {
		// The image lacks the action potential's own delay and length.
		onset := r.spectra.arrival + r.image.quantile(0.04) + 0.3
		end := r.spectra.arrival + r.image.quantile(0.96) + 0.8
		for i, far := range flankEdges[1:] {
			r.addFlank(out, onset-far, onset-flankEdges[i])
		}
		for i, far := range flankEdges[1:] {
			r.addFlank(out, end+flankEdges[i], end+far)
		}
	},
}

// addFlank adds the size of the potential between two times in ms, and its shape along the corridor.
func (r *rich) addFlank(out *row, from, to float64) {
	from, to = (from-r.grid.Start)/r.grid.Interval()+0.5, (to-r.grid.Start)/r.grid.Interval()+0.5
	var grouped curve
	simd.Mul(grouped.matrix(), r.sumRows(from, to).N(), r.weights)
	var terms [flankTerms]float64
	size, sign := 10*r.meanNoise()/max(to-from, 1), 1.0
	for degree := range terms {
		var term float64
		for g, sum := range grouped[:groups] {
			term += float64(sum) * polynomials[degree][g]
		}
		terms[degree] = term * sign / (groups * (to - from))
		size, sign = size+square(terms[degree]), sign*r.side
	}
	out.add(math.Asinh(10 * terms[0] / math.Exp(r.spectra.level)))
	for _, term := range terms[1:] {
		out.add(term / math.Sqrt(size))
	}
}

// sumRows returns the integral of each position's trace, without its offset. Row i lies from i to i+1.
func (r *rich) sumRows(from, to float64) simd.Matrix {
	from, to = max(from, 0), min(to, float64(r.grid.Samples))
	sums := r.scratch
	clear(sums.Data)
	if !(from < to) {
		return sums
	}
	first, last := int(from), int(math.Ceil(to))-1
	simd.AddScaled(sums.Data, float32(min(to, float64(first+1))-from), r.scan.Row(first))
	if last > first {
		simd.AddScaled(sums.Data, float32(to-float64(last)), r.scan.Row(last))
	}
	if last > first+1 {
		simd.MulAdd(sums, r.ones.ColRange(first+1, last).N(), r.scan.RowRange(first+1, last))
	}
	simd.AddScaled(sums.Data, float32(to-from), r.offsets.Data)
	return sums
}

// polynomials are orthogonal over the groups, and each has a mean square of 1.
var polynomials = func() (basis [flankTerms][groups]float64) {
	// The recurrence of the discrete Chebyshev polynomials.
	link := func(n float64) float64 { return n / 2 * math.Sqrt((groups*groups-n*n)/(4*n*n-1)) }
	for g := range groups {
		previous, value := 0.0, 1.0
		for degree := range basis {
			basis[degree][g] = value
			next := float64(g-groups/2) * value
			if degree > 0 {
				next -= link(float64(degree)) * previous
			}
			previous, value = value, next/link(float64(degree+1))
		}
	}
	return basis
}()
