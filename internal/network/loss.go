package network

import (
	"math"
	"slices"
)

// A Loss says how bad one row's outputs are. It must be safe for concurrent use.
type Loss interface {
	// Evaluate returns the loss, and sets gradient to its derivative by each output.
	Evaluate(gradient, outputs, target []float32) float64
}

// SquaredError is the sum over the outputs of (output − target)².
type SquaredError struct{}

// Evaluate implements Loss.
func (SquaredError) Evaluate(gradient, outputs, target []float32) (loss float64) {
	for i, output := range outputs {
		miss := output - target[i]
		gradient[i] = 2 * miss
		loss += float64(miss * miss)
	}
	return loss
}

// CrossEntropy is −Σ target·log softmax(outputs). A target is 0 for every class
// but the true one, where it is the row's weight: usually 1.
type CrossEntropy struct{}

// Evaluate implements Loss.
func (CrossEntropy) Evaluate(gradient, outputs, target []float32) (loss float64) {
	copy(gradient, outputs)
	logTotal := softmax(gradient)
	var weight float32
	for i, share := range target {
		weight += share
		loss += float64(share) * (logTotal - float64(outputs[i]))
	}
	for i, share := range target {
		gradient[i] = weight*gradient[i] - share
	}
	return loss
}

// Softmax turns the outputs of a network trained with CrossEntropy into probabilities, in place.
func Softmax(outputs []float32) { softmax(outputs) }

// softmax also returns log Σ exp(outputs).
func softmax(outputs []float32) float64 {
	largest := slices.Max(outputs)
	var total float32
	for i, output := range outputs {
		// The floor keeps clear of subnormal numbers, which are slow.
		outputs[i] = float32(math.Exp(float64(max(output-largest, -30))))
		total += outputs[i]
	}
	for i := range outputs {
		outputs[i] /= total
	}
	return float64(largest) + math.Log(float64(total))
}
