package network

import "github.com/scanemg/scanemg/internal/simd"

// A batch holds what flows through a network for some rows. Workers may take
// separate ranges of rows at once; a row's results do not depend on its range.
type batch struct {
	net *Network
	// values[l] enters layer l, and ends in a column of ones that meets the biases.
	values []simd.Matrix
	// slopes[l] is the derivative of the activation that follows layer l.
	slopes []simd.Matrix
	// deltas[l] is the gradient of the loss by layer l's sums. Only training has it.
	deltas []simd.Matrix
}

func (n *Network) newBatch(rows int) *batch {
	b := &batch{net: n}
	for l, size := range n.sizes {
		values := newMatrix(rows, size)
		values.Cols++ // into the gap
		for i := range rows {
			values.Row(i)[values.Cols-1] = 1
		}
		b.values = append(b.values, values)
		if l > 0 && l < len(n.layers) {
			b.slopes = append(b.slopes, newMatrix(rows, size))
		}
	}
	return b
}

func (b *batch) input(row int) []float32 { return b.values[0].Row(row)[:b.net.sizes[0]] }

func (b *batch) output(row int) []float32 {
	last := len(b.net.layers)
	return b.values[last].Row(row)[:b.net.sizes[last]]
}

// forward computes the outputs of the rows from first up to end.
func (b *batch) forward(first, end int) {
	for l, layer := range b.net.layers {
		sums := b.values[l+1].ColRange(0, layer.Cols)
		simd.Mul(sums.RowRange(first, end), b.values[l].RowRange(first, end).N(), layer)
		if l < len(b.slopes) {
			for i := first; i < end; i++ {
				simd.SiLU(sums.Row(i), b.slopes[l].Row(i))
			}
		}
	}
}

// backward carries the last layer's deltas back to the first, through each layer's transposed weights.
func (b *batch) backward(first, end int, transposed []simd.Matrix) {
	for l := len(b.slopes) - 1; l >= 0; l-- {
		simd.Mul(b.deltas[l].RowRange(first, end), b.deltas[l+1].RowRange(first, end).N(), transposed[l+1])
		for i := first; i < end; i++ {
			simd.Chain(b.deltas[l].Row(i), b.slopes[l].Row(i))
		}
	}
}
