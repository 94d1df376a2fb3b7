package features

import (
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
)

// A meanFinder takes the mean of each row of a scan: first down to one vector, and then across that.
type meanFinder struct {
	weights           simd.Matrix // of each position, a vector to a row
	lanes, transposed simd.Matrix // the sum in each lane, for each sample
	ones, means       simd.Matrix // rows
}

func newMeanFinder(grid electrode.Grid, width int) meanFinder {
	samples := simd.Pad(grid.Samples)
	m := meanFinder{
		weights: simd.NewMatrix(width/simd.Lanes, simd.Lanes),
		lanes:   simd.NewMatrix(samples, simd.Lanes), transposed: simd.NewMatrix(simd.Lanes, samples),
		ones: simd.NewMatrix(1, simd.Lanes), means: simd.NewMatrix(1, samples),
	}
	for p := range grid.Positions {
		m.weights.Data[p] = 1 / float32(grid.Positions)
	}
	for i := range m.ones.Data {
		m.ones.Data[i] = 1
	}
	return m
}

// find returns the means, which last until the next call.
func (m *meanFinder) find(scan simd.Matrix) []float32 {
	clear(m.lanes.Data)
	simd.AddColumnFilters(m.lanes.RowRange(0, scan.Rows), m.weights, scan, simd.Lanes)
	simd.Transpose(m.transposed, m.lanes)
	simd.Mul(m.means, m.ones.N(), m.transposed)
	return m.means.Data[:scan.Rows]
}
