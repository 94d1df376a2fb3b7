package reconstruct

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/scanemg/scanemg/internal/simd"
)

// weights turn a residual into white noise.
//
// Each position records another discharge, in which each fibre is early or late by its own Gaussian
// amount. With V the fibre's mean potential and j the jitter, that adds Σₙ j²ⁿ/n! · V⁽ⁿ⁾·V⁽ⁿ⁾ᵀ to the
// covariance of the trace. Near a fibre this dwarfs the noise, but only in a few directions.
type weights struct {
	bins   []binWeights
	scales []float32 // of each bin, after its own weights; nil for none
	ends   endsMask
	parts  simd.Matrix // scratch: a residual along each direction
}

// binWeights change a row x of one bin to x + (x·directions)·changes. Without changes they leave it.
type binWeights struct{ directions, changes simd.Matrix }

const (
	maxDirections = 2 * simd.Lanes
	// faintVariance is a variance that is not worth a direction, over that of the noise.
	faintVariance = 1
)

// apply weighs each row of m, which holds one of the view's matrices.
func (w *weights) apply(m simd.Matrix) {
	if w.parts.Rows < m.Rows {
		w.parts = simd.NewMatrix(2*m.Rows, maxDirections)
	}
	for bin, b := range w.bins {
		if b.changes.Rows > 0 {
			rows := m.ColRange(bin*b.changes.Cols, (bin+1)*b.changes.Cols)
			parts := w.parts.RowRange(0, m.Rows).ColRange(0, b.directions.Cols)
			simd.Mul(parts, rows.N(), b.directions)
			simd.MulAdd(rows, parts.ColRange(0, b.changes.Rows).N(), b.changes)
		}
	}
	for bin, scale := range w.scales {
		for i := 0; i < m.Rows && scale < 1; i++ {
			length := m.Cols / len(w.scales)
			blas32.Scal(scale, vector(m.Row(i)[bin*length:][:length]))
		}
	}
	w.ends.apply(m)
}

// discount scales down each bin in which a weighted residual is unlike that of most of its four
// neighbours. Another unit has fired there, as the scanned one changes slowly along the corridor.
func (w *weights) discount(residual simd.Matrix) {
	const (
		usual  = 1.6 // times the variance of noise
		narrow = 8   // its potential lies in about an eighth of the directions, and in those that a fibre's does
	)
	row := func(bin int) simd.Matrix { return residual.RowRange(bin, bin+1) }
	w.scales = make([]float32, residual.Rows)
	for bin := range w.scales {
		var differences []float64
		first := min(max(bin-2, 0), residual.Rows-5)
		for other := first; other < first+5; other++ {
			differences = append(differences, power(row(bin))+power(row(other))-2*overlap(row(bin), row(other)))
		}
		slices.Sort(differences)
		w.scales[bin] = 1
		variance := differences[2]/float64(residual.Cols) - 1
		if variance > usual {
			w.scales[bin] = float32(1 / math.Sqrt(1+narrow*(variance-1)))
		}
	}
}

// A scatter says how the discharges differ from one position to the next.
type scatter struct {
	jitter    float64 // of each fibre, ms
	tolerance float64 // the share by which each fibre's size may stray
	whole     bool    // each trace is timed by one fibre, and so has that one's jitter as a whole too
}

func (w *weights) build(f *field, fibres []fibre, by scatter) {
	v := f.view
	w.bins, w.scales = make([]binWeights, v.bins), nil
	if by.jitter == 0 && by.tolerance == 0 {
		return
	}
	groups := slices.Collect(slices.Chunk(fibres, 1))
	if by.whole {
		groups = append(groups, fibres)
	}
	potentials := make([]simd.Matrix, len(groups))
	for i, group := range groups {
		potentials[i] = v.newMatrix()
		f.add(potentials[i], float32(1/math.Sqrt(float64(v.bin))), group...)
	}
	strays := simd.NewMatrix(straysEach*len(groups), v.basis.Cols)
	for bin := range w.bins {
		count := 0
		for _, potential := range potentials {
			count += by.strays(strays.RowRange(count, count+straysEach), potential.RowRange(bin, bin+1), v.omegas)
		}
		w.bins[bin] = newBinWeights(strays.RowRange(0, count))
	}
}

// The orders of derivative that jitter reaches, and the most ways in which one trace strays.
const jitterOrders, straysEach = 3, jitterOrders + 3

// strays fills some rows of dst with the ways in which a fibre's trace strays, and returns how many.
// It uses the trace up.
//
// The tolerance lets its shape change as by a smooth filter: along its derivatives and their Hilbert transforms.
func (by scatter) strays(dst, trace simd.Matrix, omegas []float64) (count int) {
	const shapeOrders = 2
	doubt, late := square(by.tolerance)*power(trace), 1.0
	keep := func(variance, length float64) bool {
		if variance < faintVariance/2.0 {
			return false
		}
		blas32.Copy(vector(trace.Row(0)), vector(dst.Row(count)))
		blas32.Scal(float32(math.Sqrt(variance/length)), vector(dst.Row(count)))
		count++
		return true
	}
	for order := 0; order <= jitterOrders; order++ {
		length, variance := power(trace), 0.0
		if order > 0 {
			late *= square(by.jitter) / float64(order)
			variance = late * length
		}
		if order <= shapeOrders {
			variance += doubt
		}
		if !keep(variance, length) && order > 0 {
			break
		}
		if order < shapeOrders && keep(doubt, length) {
			differentiateInTime(dst.Row(count-1), nil)
		}
		differentiateInTime(trace.Row(0), omegas)
	}
	return count
}

func vector(row []float32) blas32.Vector { return blas32.Vector{N: len(row), Inc: 1, Data: row} }

// differentiateInTime multiplies a row of a view by iω. Without omegas it multiplies by i, as a Hilbert transform does.
func differentiateInTime(row []float32, omegas []float64) {
	for i := range len(row) / 2 {
		gain := float32(1)
		if omegas != nil {
			gain = float32(omegas[i])
		}
		row[2*i], row[2*i+1] = -gain*row[2*i+1], gain*row[2*i]
	}
}

// newBinWeights returns the weights for the covariance I + straysᵀ·strays. It uses the strays up.
func newBinWeights(strays simd.Matrix) binWeights {
	basis, parts := span(strays)
	n := basis.Rows
	if n == 0 {
		return binWeights{}
	}
	// Within the span, the covariance is L·Lᵀ and the weights are L⁻¹.
	l := make([]float64, n*n)
	for i := range n {
		l[i*n+i] = 1
		for j := range i + 1 {
			for k, part := range parts[i] {
				l[i*n+j] += part * parts[j][k]
			}
		}
	}
	gonum.Implementation{}.Dpotf2(blas.Lower, n, l, n)
	gonum.Implementation{}.Dtrti2(blas.Lower, blas.NonUnit, n, l, n)

	b := binWeights{simd.NewMatrix(basis.Cols, simd.Pad(n)), simd.NewMatrix(n, basis.Cols)}
	change := simd.NewMatrix(n, n)
	for i := range n {
		l[i*n+i]--
		for j := range n {
			change.Row(i)[j] = float32(l[i*n+j])
		}
		for j, value := range basis.Row(i) {
			b.directions.Row(j)[i] = value
		}
	}
	simd.Mul(b.changes, change.T(), basis)
	return b
}

// span returns orthonormal rows that span all but a faint rest of m's rows, and each one's part in each of those.
// It is the method of Gram and Schmidt, with the longest row first.
func span(m simd.Matrix) (basis simd.Matrix, parts [][]float64) {
	basis = simd.NewMatrix(min(m.Rows, maxDirections), m.Cols)
	lengths, negated := make([]float64, m.Rows), simd.NewMatrix(m.Rows, 1)
	for len(parts) < basis.Rows {
		longest := 0
		for i := range lengths {
			lengths[i] = float64(blas32.Dot(vector(m.Row(i)), vector(m.Row(i))))
			if lengths[i] > lengths[longest] {
				longest = i
			}
		}
		if lengths[longest] < faintVariance {
			break
		}
		direction := basis.RowRange(len(parts), len(parts)+1)
		blas32.Axpy(float32(1/math.Sqrt(lengths[longest])), vector(m.Row(longest)), vector(direction.Row(0)))
		along := make([]float64, m.Rows)
		for i := range along {
			part := blas32.Dot(vector(m.Row(i)), vector(direction.Row(0)))
			along[i], negated.Data[i] = float64(part), -part
		}
		simd.MulAdd(m, negated.N(), direction)
		parts = append(parts, along)
	}
	return basis.RowRange(0, len(parts)), parts
}
