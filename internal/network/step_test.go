package network

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas32"

	"github.com/scanemg/scanemg/internal/random"
)

// A blasStepper takes the same step as a stepper, with gonum's matrix product and plain loops.
type blasStepper struct {
	layers, mean, square, gradients []blas32.General // the last row of each is for the biases
	values, slopes, deltas          []blas32.General // each row of values ends in a one
	steps                           float64
}

func general(rows, cols int) blas32.General {
	return blas32.General{Rows: rows, Cols: cols, Stride: cols, Data: make([]float32, rows*cols)}
}

func newBLASStepper(n *Network, rows Rows) *blasStepper {
	s, weights := &blasStepper{}, n.weights()
	for l, size := range n.sizes[1:] {
		for _, matrices := range []*[]blas32.General{&s.layers, &s.mean, &s.square, &s.gradients} {
			*matrices = append(*matrices, general(n.sizes[l]+1, size))
		}
		weights = weights[copy(s.layers[l].Data, weights):]
		s.values = append(s.values, general(rows.Len(), n.sizes[l]+1))
		s.slopes, s.deltas = append(s.slopes, general(rows.Len(), size)), append(s.deltas, general(rows.Len(), size))
		for i := range rows.Len() {
			s.values[l].Data[i*s.values[l].Stride+n.sizes[l]] = 1
		}
	}
	return s
}

func (s *blasStepper) step(rows Rows, rate, decay float64) {
	row := func(m blas32.General, i int) []float32 { return m.Data[i*m.Stride:][:m.Cols] }
	last := len(s.layers) - 1
	for i, input := range rows.Inputs {
		copy(row(s.values[0], i), input)
	}
	for l, layer := range s.layers {
		sums := s.deltas[l]
		blas32.Gemm(blas.NoTrans, blas.NoTrans, 1, s.values[l], layer, 0, sums)
		for i := range sums.Rows {
			if l == last {
				SquaredError{}.Evaluate(row(sums, i), row(sums, i), rows.Targets[i])
				continue
			}
			values, slopes := row(s.values[l+1], i), row(s.slopes[l], i)
			for j, sum := range row(sums, i) {
				gate := 1 / (1 + float32(math.Exp(float64(-sum))))
				values[j], slopes[j] = sum*gate, gate+sum*gate*(1-gate)
			}
		}
	}
	s.steps++
	size := float32(rate * math.Sqrt(1-math.Pow(beta2, s.steps)) / (1 - math.Pow(beta1, s.steps)))
	for l := last; l >= 0; l-- {
		weights := s.layers[l]
		weights.Rows--
		if l > 0 {
			blas32.Gemm(blas.NoTrans, blas.Trans, 1, s.deltas[l], weights, 0, s.deltas[l-1])
			for i, slope := range s.slopes[l-1].Data {
				s.deltas[l-1].Data[i] *= slope
			}
		}
		blas32.Gemm(blas.Trans, blas.NoTrans, 1, s.values[l], s.deltas[l], 0, s.gradients[l])
		blas32.Scal(float32(1-rate*decay), blas32.Vector{N: weights.Rows * weights.Cols, Inc: 1, Data: weights.Data})
		mean, square := s.mean[l].Data, s.square[l].Data
		for i, g := range s.gradients[l].Data {
			mean[i] += (1 - beta1) * (g - mean[i])
			square[i] += (1 - beta2) * (g*g + 1e-16 - square[i])
			weights.Data[i] -= size * mean[i] / float32(math.Sqrt(float64(square[i])))
		}
	}
}

func TestStepsMatchThoseOnBLAS(t *testing.T) {
	n, rows := New([]int{20, 60, 33, 1}, 1), randomRows(1, 50, 20, product)
	ours, theirs := n.newStepper(rows.Len(), SquaredError{}, 1), newBLASStepper(n, rows)
	defer ours.crew.dismiss()
	for range 5 {
		ours.step(rows, random.Stream(1, "test", 0).Perm(rows.Len()), 0.01, 0.5)
		theirs.step(rows, 0.01, 0.5)
	}
	got := n.weights()
	for l, layer := range theirs.layers {
		for i, want := range layer.Data {
			if !(math.Abs(float64(got[i]-want)) < 1e-3) {
				t.Fatalf("layer %d: weight %d is %g, want %g", l, i, got[i], want)
			}
		}
		got = got[len(layer.Data):]
	}
}

// BenchmarkStep times one step of the default estimator. Both cases use every core that -cpu allows.
func BenchmarkStep(b *testing.B) {
	sizes := []int{448, 192, 192, 192, 192, 24}
	rows := randomRows(1, 256, sizes[0], func(x []float32) []float32 { return x[:24] })
	report := func(b *testing.B) {
		operations := 2 * rows.Len() * (3*Weights(sizes) - sizes[0]*sizes[1])
		b.ReportMetric(float64(operations)*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOP/s")
	}
	b.Run("scanemg", func(b *testing.B) {
		s := New(sizes, 1).newStepper(rows.Len(), SquaredError{}, 0)
		picks := random.Stream(1, "test", 0).Perm(rows.Len())
		defer s.crew.dismiss()
		for b.Loop() {
			s.step(rows, picks, 1e-4, 0.01)
		}
		report(b)
	})
	b.Run("gonum", func(b *testing.B) {
		s := newBLASStepper(New(sizes, 1), rows)
		for b.Loop() {
			s.step(rows, 1e-4, 0.01)
		}
		report(b)
	})
}
