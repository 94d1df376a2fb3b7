package profile

import "github.com/scanemg/scanemg/internal/simd"

// bandRows is the number of positions whose fits are applied as one product.
const bandRows = 12

// A localFit is a weighted least-squares parabola about each position of a corridor. With u the distance over
// (reach + 1), a trace counts by its weight times (1 − u²)². The fit's value is linear in the traces, so it is kept
// as a band matrix that serves every sample.
type localFit struct {
	reach, positions int
	// kernels holds (1 − u²)²·uᵏ in its row k, from 0 to 4.
	kernels simd.Matrix
	// windows has, in its row j, the weight of the trace that lies j − reach from each position.
	windows simd.Matrix
	moments simd.Matrix // Σ weight·kernel for each k and position
	terms   simd.Matrix // the first row of the inverse of each position's normal matrix
	taps    simd.Matrix // laid out as windows
	band    []float32   // a dense row for each position, from reach before its group of bandRows to reach after
}

func newLocalFit(reach, positions int) localFit {
	const powers = 5
	width, cols := 2*reach+1, simd.Pad(positions)
	f := localFit{
		reach: reach, positions: positions,
		kernels: simd.NewMatrix(powers, width),
		windows: simd.Matrix{Rows: width, Cols: cols, Stride: 1, Data: simd.Floats(cols + width)},
		moments: simd.NewMatrix(powers, cols), terms: simd.NewMatrix(3, cols), taps: simd.NewMatrix(width, cols),
		band: make([]float32, positions*(bandRows+2*reach)),
	}
	for j := range width {
		u := float32(j-reach) / float32(reach+1)
		value := (1 - u*u) * (1 - u*u)
		for k := range powers {
			f.kernels.Row(k)[j] = value
			value *= u
		}
	}
	return f
}

// solve sets the band for one weight, above zero, for each trace.
func (f *localFit) solve(weights []float32) {
	// A slight ridge on the slope and the curvature stops a fit that has few sound traces from swinging.
	const slopeRidge, curveRidge = 1e-3, 1e-4
	copy(f.windows.Data[f.reach:], weights)
	simd.Mul(f.moments, f.kernels.N(), f.windows)
	n := f.positions
	s0, s1, s2 := f.moments.Row(0)[:n], f.moments.Row(1)[:n], f.moments.Row(2)[:n]
	s3, s4 := f.moments.Row(3)[:n], f.moments.Row(4)[:n]
	t0, t1, t2 := f.terms.Row(0)[:n], f.terms.Row(1)[:n], f.terms.Row(2)[:n]
	for p := range n {
		slope, curve := s2[p]+slopeRidge*s0[p], s4[p]+curveRidge*s0[p]
		c0, c1, c2 := slope*curve-s3[p]*s3[p], s2[p]*s3[p]-s1[p]*curve, s1[p]*s3[p]-slope*s2[p]
		scale := 1 / (c0*s0[p] + c1*s1[p] + c2*s2[p])
		t0[p], t1[p], t2[p] = c0*scale, c1*scale, c2*scale
	}
	simd.Mul(f.taps, f.kernels.RowRange(0, f.terms.Rows).T(), f.terms)
	width := bandRows + 2*f.reach
	for j := range f.taps.Rows {
		taps := f.taps.Row(j)
		simd.Chain(taps, f.windows.Row(j))
		for first := 0; first < n; first += bandRows {
			at := first*width + j
			for _, tap := range taps[first:min(first+bandRows, n)] {
				f.band[at] = tap
				at += width + 1
			}
		}
	}
}

// apply multiplies src, which has a row for each position, by the band. product is simd.Mul or simd.MulAdd.
func (f *localFit) apply(product func(simd.Matrix, simd.Factor, simd.Matrix), dst, src simd.Matrix) {
	width := bandRows + 2*f.reach
	band := simd.Matrix{Rows: f.positions, Cols: width, Stride: width, Data: f.band}
	for first := 0; first < f.positions; first += bandRows {
		end := min(first+bandRows, f.positions)
		from, to := max(first-f.reach, 0), min(end+f.reach, f.positions)
		block := band.RowRange(first, end).ColRange(from-first+f.reach, to-first+f.reach)
		product(dst.RowRange(first, end), block.N(), src.RowRange(from, to))
	}
}
