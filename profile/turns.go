package profile

import (
	"math/bits"
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
)

// A Turn is a maximum or minimum of a trace.
type Turn struct {
	Index int // of its sample
	Sign  int // 1 for a maximum, −1 for a minimum
}

// Turns finds, into dst, the alternating maxima and minima of a trace that differ
// by more than the threshold from the turns beside them. The first is judged
// against the first sample if it is a maximum, and the last must be left by that much.
func Turns(dst []Turn, trace []float64, threshold float64) []Turn {
	dst = dst[:0]
	candidate := Turn{0, 1}
	for i, value := range trace {
		switch gain := float64(candidate.Sign) * (value - trace[candidate.Index]); {
		case gain > 0:
			candidate.Index = i
		case -gain > threshold:
			if len(dst) > 0 || candidate.Sign < 0 || trace[candidate.Index]-trace[0] > threshold {
				dst = append(dst, candidate)
			}
			candidate = Turn{i, -candidate.Sign}
		}
	}
	return dst
}

// turnFinder is the scratch space of findTurns.
type turnFinder struct {
	flags       []uint64
	extremeRows []float32
	turns       [][]Turn // of V, at each position
}

// findTurns does what Turns does, for V at all positions at once.
func (e *Extractor) findTurns() [][]Turn {
	f, samples := &e.turns, e.grid.Samples
	if len(f.flags) != samples {
		f.flags, f.extremeRows = make([]uint64, samples), simd.Floats(samples*simd.TileWidth)
	}
	f.turns = slices.Grow(f.turns[:0], e.grid.Positions)[:e.grid.Positions]
	for p := range f.turns {
		f.turns[p] = f.turns[p][:0]
	}
	for first := 0; first < e.grid.Positions; first += simd.TileWidth {
		simd.Reversals(f.flags, f.extremeRows,
			e.values.ColRange(first, first+simd.TileWidth), float32(e.profile.Threshold))
		used := ^uint64(0) >> max(first+simd.TileWidth-e.grid.Positions, 0)
		var falling uint64
		for row, flags := range f.flags {
			for left := flags & used; left != 0; left &= left - 1 {
				lane := bits.TrailingZeros64(left)
				p := first + lane
				turn := Turn{int(f.extremeRows[row*simd.TileWidth+lane]), 1 - 2*int(falling>>lane&1)}
				if len(f.turns[p]) > 0 || turn.Sign < 0 || e.at(0, p)-e.at(turn.Index, p) > e.profile.Threshold {
					f.turns[p] = append(f.turns[p], turn)
				}
			}
			falling ^= flags
		}
	}
	return f.turns
}
