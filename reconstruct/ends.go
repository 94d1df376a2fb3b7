package reconstruct

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
)

// An endsMask hides from the fit what is the same at all positions from some time on. That is where
// the waves die at the tendon: a faint signal, on which models differ, and which false fibres would patch.
// It also hides that at the lowest frequencies, if asked, where the waves' far fields lie.
// Its zero value hides nothing.
type endsMask struct {
	view   *view
	change simd.Matrix // from the sum over the bins to what is added to each
	ones   simd.Matrix
	sums   simd.Matrix // scratch: the sum, and then what is added
}

// firstEnd returns a time, in ms, before which no wave of a state's unit reaches the tendon.
func (p *problem) firstEnd(s state) float64 {
	const early = 0.65 // as the velocities may still be wrong
	mean, spread := p.prior.typicalArrival(s)
	return mean - spread + early*max(p.toTendon, 0)/math.Exp(s.shared[meanLogVelocity])
}

// newEndsMask returns the mask from a time in ms, and below a frequency in rad/ms.
func newEndsMask(v *view, from, slow float64) endsMask {
	first := min(max(int((from-v.start())/v.grid.Interval()), 0), v.samples-1)
	late := simd.NewMatrix(v.samples-first, v.basis.Cols) // rows of the orthonormal basis
	for i := range late.Rows {
		for j, value := range v.basis.Row(first + i) {
			late.Row(i)[j] = value * float32(math.Sqrt(2/float64(v.samples))/v.scales[j/2])
		}
	}
	m := endsMask{
		view: v, change: simd.NewMatrix(late.Cols, late.Cols), sums: simd.NewMatrix(2, late.Cols),
		ones: simd.Matrix{Rows: 1, Cols: v.bins, Stride: v.bins, Data: slices.Repeat([]float32{1}, v.bins)},
	}
	simd.Mul(m.change, late.T(), late)
	for f, omega := range v.omegas {
		for i := 2 * f; i < 2*f+2 && omega < slow; i++ {
			for j := range late.Cols {
				m.change.Row(i)[j], m.change.Row(j)[i] = 0, 0
			}
			m.change.Row(i)[i] = 1
		}
	}
	for i := range m.change.Data {
		m.change.Data[i] /= -float32(v.bins)
	}
	return m
}

// apply masks each row of a matrix, which holds one of the view's.
func (m endsMask) apply(rows simd.Matrix) {
	if m.view == nil {
		return
	}
	sum, added := m.sums.RowRange(0, 1), m.sums.RowRange(1, 2)
	for i := range rows.Rows {
		one := m.view.shaped(rows.Row(i))
		simd.Mul(sum, m.ones.N(), one)
		simd.Mul(added, sum.N(), m.change)
		simd.MulAdd(one, m.ones.T(), added)
	}
}
