// Package network is a multilayer perceptron with SiLU units and linear outputs,
// and its training by minibatch AdamW.
package network

import (
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/simd"
)

// Limits on a network's size.
const (
	MaxLayers  = 32
	MaxWidth   = 16_384
	MaxWeights = 20_000_000
)

// A Network maps rows of inputs to rows of outputs.
type Network struct {
	sizes []int
	// Each layer has a row for each input, padded to whole vectors, and then a
	// row of biases. The padding holds zeros, which training leaves as they are.
	layers []simd.Matrix
}

// New returns an untrained network. Sizes gives the number of inputs, of the units in
// each hidden layer, and of outputs. New panics unless they pass CheckSizes.
func New(sizes []int, seed uint64) *Network {
	if err := CheckSizes(sizes); err != nil {
		panic("network: " + err.Error())
	}
	n := empty(sizes)
	for l, layer := range n.layers {
		rng := random.Stream(seed, "weights", l)
		deviation := 1 / math.Sqrt(float64(sizes[l]))
		for i := range sizes[l] {
			for j := range sizes[l+1] {
				layer.Row(i)[j] = float32(deviation * rng.NormFloat64())
			}
		}
	}
	return n
}

func empty(sizes []int) *Network {
	n := &Network{sizes: slices.Clone(sizes)}
	for l := range len(sizes) - 1 {
		n.layers = append(n.layers, newMatrix(simd.Pad(sizes[l])+1, sizes[l+1]))
	}
	return n
}

// newMatrix pads the columns to whole vectors, and leaves a gap after each row:
// rows that lie a power of two apart would compete for the same few cache sets.
func newMatrix(rows, cols int) simd.Matrix {
	return simd.NewMatrix(rows, simd.Pad(cols)+simd.Lanes).ColRange(0, simd.Pad(cols))
}

// Sizes returns the sizes given to New.
func (n *Network) Sizes() []int { return slices.Clone(n.sizes) }

// Predict returns the outputs for each row of inputs. It is safe for concurrent use.
func (n *Network) Predict(inputs [][]float32) [][]float32 {
	const chunk = 96
	width := n.sizes[len(n.sizes)-1]
	outputs, storage := make([][]float32, len(inputs)), make([]float32, len(inputs)*width)
	b := n.newBatch(min(chunk, len(inputs)))
	for first := 0; first < len(inputs); first += chunk {
		rows := min(chunk, len(inputs)-first)
		for i := range rows {
			copy(b.input(i), inputs[first+i])
		}
		b.forward(0, rows)
		for i := range rows {
			outputs[first+i], storage = storage[:width:width], storage[width:]
			copy(outputs[first+i], b.output(i))
		}
	}
	return outputs
}

// eachRow visits the weights without their padding: for each layer, a row for each input and then the biases.
func (n *Network) eachRow(visit func(weights []float32)) {
	for l, layer := range n.layers {
		for i := range n.sizes[l] {
			visit(layer.Row(i)[:n.sizes[l+1]])
		}
		visit(layer.Row(layer.Rows - 1)[:n.sizes[l+1]])
	}
}

func (n *Network) weights() (all []float32) {
	n.eachRow(func(weights []float32) { all = append(all, weights...) })
	return all
}

func (n *Network) setWeights(all []float32) {
	n.eachRow(func(weights []float32) { all = all[copy(weights, all):] })
}

// Put stores the network in a model, under a name.
func (n *Network) Put(f *modelfile.File, name string) {
	sizes := make([]float32, len(n.sizes))
	for i, size := range n.sizes {
		sizes[i] = float32(size)
	}
	modelfile.Put(f, name+".sizes", sizes)
	modelfile.Put(f, name+".weights", n.weights())
}

// Get returns the network that Put stored.
func Get(f *modelfile.File, name string) (*Network, error) {
	stored, err := modelfile.Get[float32](f, name+".sizes", modelfile.AnyLength)
	if err != nil {
		return nil, err
	}
	sizes := make([]int, len(stored))
	for i, size := range stored {
		sizes[i] = int(size)
	}
	if err := CheckSizes(sizes); err != nil {
		return nil, modelfile.Damaged("%v", err)
	}
	weights, err := modelfile.Get[float32](f, name+".weights", Weights(sizes))
	if err != nil {
		return nil, err
	}
	n := empty(sizes)
	n.setWeights(weights)
	return n, nil
}

// Weights returns how many weights and biases a network of these sizes has.
func Weights(sizes []int) (count int) {
	for l := range len(sizes) - 1 {
		count += (sizes[l] + 1) * sizes[l+1]
	}
	return count
}

// CheckSizes reports sizes that make no network, or one past the limits.
func CheckSizes(sizes []int) error {
	if len(sizes) < 2 || len(sizes)-2 > MaxLayers {
		return fmt.Errorf("a network has up to %d hidden layers, not %d", MaxLayers, len(sizes)-2)
	}
	for _, size := range sizes {
		if size < 1 || size > MaxWidth {
			return fmt.Errorf("a layer has 1 to %d units, not %d", MaxWidth, size)
		}
	}
	if count := Weights(sizes); count > MaxWeights {
		return fmt.Errorf("a network has up to %d weights, not %d", MaxWeights, count)
	}
	return nil
}
