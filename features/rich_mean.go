package features

import (
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
)

// A meanFinder takes the means of a scan. Those of the rows go first down to one vector, and then across that.
type meanFinder struct {
	weights           []float32   // of each position
	lanes, transposed simd.Matrix // the sum in each lane, for each sample
	ones, means       simd.Matrix // rows
}

func newMeanFinder(grid electrode.Grid, width int) meanFinder {
	samples := simd.Pad(grid.Samples)
	m := meanFinder{
		weights: simd.Floats(width),
		lanes:   simd.NewMatrix(samples, simd.Lanes), transposed: simd.NewMatrix(simd.Lanes, samples),
		ones: simd.NewMatrix(1, simd.Lanes), means: simd.NewMatrix(1, samples),
	}
	for p := range grid.Positions {
		m.weights[p] = 1 / float32(grid.Positions)
	}
	for i := range m.ones.Data {
		m.ones.Data[i] = 1
	}
	return m
}

// find sets offsets to what takes the mean out of each position's
// trace, and returns the mean trace, which lasts until the next call.
func (m *meanFinder) find(offsets []float32, scan simd.Matrix) []float32 {
	clear(m.lanes.Data)
	simd.Sums(offsets, m.lanes.Data, m.weights, scan)
	for i := range offsets {
		offsets[i] /= -float32(scan.Rows)
	}
	simd.Transpose(m.transposed, m.lanes)
	simd.Mul(m.means, m.ones.N(), m.transposed)
	return m.means.Data[:scan.Rows]
}
