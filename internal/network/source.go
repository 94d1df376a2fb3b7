package network

import "context"

// Examples are rows in memory.
type Examples interface {
	Len() int
	// Example fills input with row i's inputs, and returns its target. The input has spare capacity
	// up to a whole vector, which may be set to zeros. Example must be safe for concurrent use.
	Example(i int, input []float32) (target []float32)
}

// A Source holds the training rows, which need not fit in memory.
type Source interface {
	Len() int
	// Pass gives every row to visit once, in one or more windows. Training shuffles the
	// rows of a window; a source of many should deal its rows out anew for each epoch.
	Pass(ctx context.Context, epoch int, visit func(window Examples) error) error
}

// Rows are the plainest Examples, and a Source.
type Rows struct {
	Inputs, Targets [][]float32
}

// Len returns the number of rows.
func (r Rows) Len() int { return len(r.Inputs) }

// Example implements Examples.
func (r Rows) Example(i int, input []float32) []float32 {
	copy(input, r.Inputs[i])
	return r.Targets[i]
}

// Pass implements Source.
func (r Rows) Pass(_ context.Context, _ int, visit func(Examples) error) error { return visit(r) }
