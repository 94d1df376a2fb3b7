package estimator

import (
	"context"
	"slices"

	"github.com/scanemg/scanemg/internal/network"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/scale"
	"github.com/scanemg/scanemg/internal/simd"
)

// Training rows are held in memory if they take up to memoryBudget bytes. Others are read in windows
// of a share of that: reading leaves garbage, and the heap grows to twice what is live before it goes.
const (
	memoryBudget    = 400 << 20
	windowsInBudget = 5
)

// inputSteps is the number of steps to a deviation when inputs are held in 16 bits.
const inputSteps = 1024

// A source feeds the training rows of a corpus to the network. If they do not
// fit in its budget, each epoch deals the blocks out to windows anew, and reads them again.
type source struct {
	*corpus
	columns []string
	held    spread
	encoder encoder
	targets scale.Scaler
	logs    logarithms
	seed    uint64
	budget  int // bytes

	window window
}

// A window holds encoded rows.
type window struct {
	rows           int
	stride, width  int // of a row of inputs, and of targets
	inputs         []int16
	standardTruths []float32
}

func (w *window) Len() int { return w.rows }

func (w *window) Example(i int, input []float32) []float32 {
	simd.Widen(input[:w.stride], w.inputs[i*w.stride:], 1.0/inputSteps)
	return w.standardTruths[i*w.width:][:w.width]
}

func (s *source) Len() int { return s.rows - s.held.picks }

func (s *source) trainingRows(b block) int {
	return b.rows - (s.held.before(b.first+b.rows) - s.held.before(b.first))
}

func (s *source) Pass(ctx context.Context, epoch int, visit func(network.Examples) error) error {
	w := &s.window
	w.stride, w.width = simd.Pad(s.encoder.width()), len(s.targets.Mean)
	windows := 1
	if fitting := s.budget / (2*w.stride + 4*w.width); s.Len() > fitting {
		windows = min(1+s.Len()/(fitting/windowsInBudget), len(s.blocks))
	}
	if windows == 1 && epoch > 0 {
		return visit(w)
	}
	blocks := slices.Clone(s.blocks)
	if windows > 1 {
		random.Stream(s.seed, "blocks", epoch).Shuffle(len(blocks), func(i, j int) {
			blocks[i], blocks[j] = blocks[j], blocks[i]
		})
	}
	for i := range windows {
		if err := s.fill(ctx, blocks[i*len(blocks)/windows:(i+1)*len(blocks)/windows]); err != nil {
			return err
		}
		if err := visit(w); err != nil {
			return err
		}
	}
	return nil
}

func (s *source) fill(ctx context.Context, blocks []block) error {
	w, starts := &s.window, make([]int, len(blocks))
	w.rows = 0
	for i, b := range blocks {
		starts[i] = w.rows
		w.rows += s.trainingRows(b)
	}
	if len(w.inputs) < w.rows*w.stride {
		room := w.rows + w.rows/32 // later windows may be a little larger
		w.inputs, w.standardTruths = make([]int16, room*w.stride), make([]float32, room*w.width)
	}
	return s.read(ctx, blocks, s.columns, func(i int, rows *blockRows) error {
		at, inputs := starts[i], simd.Floats(w.stride)
		for j := range rows.rows {
			if s.held.has(rows.first + j) {
				continue
			}
			row := rows.row(j)
			s.encoder.encode(inputs, row)
			simd.Narrow(w.inputs[at*w.stride:], inputs, inputSteps)
			truths := s.logs.apply(w.standardTruths[at*w.width:][:0], row[s.encoder.width():])
			scale.Apply(s.targets, truths, truths)
			at++
		}
		return nil
	}, nil)
}
