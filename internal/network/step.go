package network

import (
	"math"
	"runtime"

	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/simd"
)

// AdamW's memory of the gradient and of its square.
const (
	beta1 = 0.9
	beta2 = 0.99
)

const (
	// stripRows is the height of a strip: whole vectors, and whole tiles of the product.
	stripRows = 48
	// tileRows is how many rows the product takes at once.
	tileRows = 6
	// workerShare is the least work, in rows times weights, that pays for another worker.
	workerShare = 2_000_000
)

// A strip is some rows of one layer's weights.
type strip struct{ layer, first, end int }

// A stepper takes steps of AdamW. A step has two rounds. In the first, workers
// share out the batch's rows, and carry them forward and back. In the second they
// share out the weights, and each sums its strip's gradient over the whole batch.
// No sum is ever split, and so the weights do not depend on the number of workers.
//
// See Loshchilov and Hutter (2019), "Decoupled weight decay regularization".
type stepper struct {
	*batch
	loss    Loss
	crew    *crew
	targets [][]float32 // of each row of the batch
	losses  []float64   // likewise

	strips       []strip
	transposed   []simd.Matrix // each layer but the first, without its biases
	mean, square []simd.Matrix // AdamW's moments, laid out like the layers
	gradients    [][]float32   // a strip's room for each worker
	steps        int
}

// newStepper starts workers; dismiss the crew when done.
func (n *Network) newStepper(rows int, loss Loss, workers int) *stepper {
	workers = min(parallel.Workers(workers), runtime.GOMAXPROCS(0),
		1+rows*Weights(n.sizes)/workerShare, 1+rows/(2*tileRows))
	s := &stepper{
		batch: n.newBatch(rows), loss: loss, crew: newCrew(workers),
		targets: make([][]float32, rows), losses: make([]float64, rows),
		transposed: make([]simd.Matrix, len(n.layers)),
	}
	widest := 0
	for l, layer := range n.layers {
		s.deltas = append(s.deltas, newMatrix(rows, layer.Cols))
		s.mean = append(s.mean, newMatrix(layer.Rows, layer.Cols))
		s.square = append(s.square, newMatrix(layer.Rows, layer.Cols))
		if l > 0 {
			s.transposed[l] = newMatrix(layer.Cols, layer.Rows-1)
			simd.Transpose(s.transposed[l], layer.RowRange(0, layer.Rows-1))
		}
		for first := 0; first < layer.Rows; first += stripRows {
			s.strips = append(s.strips, strip{l, first, min(first+stripRows, layer.Rows)})
		}
		widest = max(widest, layer.Cols)
	}
	for range workers {
		s.gradients = append(s.gradients, simd.Floats(stripRows*widest))
	}
	return s
}

// measure returns the summed loss of some examples, and with learn set also finds their deltas.
func (s *stepper) measure(examples Examples, picks []int, learn bool) (loss float64) {
	// Two chunks for each worker even out their pace, and still reuse each weight that is fetched.
	chunks := 2 * len(s.gradients)
	chunk := (1 + (len(picks)-1)/(chunks*tileRows)) * tileRows
	outputDeltas := s.deltas[len(s.deltas)-1]
	s.crew.run((len(picks)+chunk-1)/chunk, func(_, task int) {
		first, end := task*chunk, min((task+1)*chunk, len(picks))
		for i := first; i < end; i++ {
			// The copy fetches the target from memory while the next row is on its way.
			s.targets[i] = append(s.targets[i][:0], examples.Example(picks[i], s.input(i))...)
		}
		s.forward(first, end)
		for i := first; i < end; i++ {
			outputs := s.output(i)
			s.losses[i] = s.loss.Evaluate(outputDeltas.Row(i)[:len(outputs)], outputs, s.targets[i])
		}
		if learn {
			s.backward(first, end, s.transposed)
		}
	})
	for _, rowLoss := range s.losses[:len(picks)] {
		loss += rowLoss
	}
	return loss
}

// gradient returns the gradient of the summed loss of the batch's first rows by a strip's weights.
func (s *stepper) gradient(worker int, part strip, rows int) simd.Matrix {
	deltas := s.deltas[part.layer].RowRange(0, rows)
	gradient := simd.Matrix{
		Rows: part.end - part.first, Cols: deltas.Cols, Stride: deltas.Cols, Data: s.gradients[worker],
	}
	simd.Mul(gradient, s.values[part.layer].RowRange(0, rows).ColRange(part.first, part.end).T(), deltas)
	return gradient
}

// step learns from some examples, and returns their summed loss before it did.
func (s *stepper) step(examples Examples, picks []int, rate, decay float64) float64 {
	loss := s.measure(examples, picks, true)
	s.steps++
	// The moments start at zero, and so at first fall short by these factors.
	unbias := math.Sqrt(1-math.Pow(beta2, float64(s.steps))) / (1 - math.Pow(beta1, float64(s.steps)))
	s.crew.run(len(s.strips), func(worker, task int) {
		part := s.strips[task]
		l, layer := part.layer, s.net.layers[part.layer]
		gradient := s.gradient(worker, part, len(picks))
		biases := layer.Rows - 1
		for i := part.first; i < part.end; i++ {
			keep := 1 - rate*decay
			if i == biases {
				keep = 1
			}
			simd.AdamW(layer.Row(i), s.mean[l].Row(i), s.square[l].Row(i), gradient.Row(i-part.first),
				beta1, beta2, float32(rate*unbias), float32(keep))
		}
		if end := min(part.end, biases); l > 0 && part.first < end {
			simd.Transpose(s.transposed[l].ColRange(part.first, end), layer.RowRange(part.first, end))
		}
	})
	return loss
}
