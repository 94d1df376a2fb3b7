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
	turned, led []uint64 // see simd.Reversals
	turns       [][]Turn // of V, at each position
}

// findTurns does what Turns does, for V at all positions at once.
func (e *Extractor) findTurns() [][]Turn {
	f, samples, threshold := &e.turns, e.grid.Samples, e.profile.Threshold
	if len(f.turned) != samples {
		f.turned, f.led = make([]uint64, samples), make([]uint64, samples)
	}
	f.turns = slices.Grow(f.turns[:0], e.grid.Positions)[:e.grid.Positions]
	for first := 0; first < e.grid.Positions; first += simd.TileWidth {
		simd.Reversals(f.turned, f.led, e.values.ColRange(first, first+simd.TileWidth), float32(threshold))
		f.collect(f.turns[first:min(first+simd.TileWidth, e.grid.Positions)])
	}
	for p, turns := range f.turns {
		if len(turns) > 0 && !(e.at(0, p)-e.at(turns[0].Index, p) > threshold) {
			f.turns[p] = slices.Delete(turns, 0, 1)
		}
	}
	return f.turns
}

// collect lists the turns of a tile's positions, of which the first is a maximum.
// It goes back in time: a turn is the last sample to set an extreme before a reversal.
func (f *turnFinder) collect(turns [][]Turn) {
	for lane := range turns {
		turns[lane] = turns[lane][:0]
	}
	used := ^uint64(0) >> (simd.TileWidth - len(turns))
	f.led[0] = used
	var sought uint64
	for row, turned := range slices.Backward(f.turned) {
		found := sought & (f.led[row] | turned)
		sought = sought&^found | turned&used
		for ; found != 0; found &= found - 1 {
			lane := bits.TrailingZeros64(found)
			turns[lane] = append(turns[lane], Turn{Index: row})
		}
	}
	for _, here := range turns {
		slices.Reverse(here)
		for i := range here {
			here[i].Sign = 1 - 2*(i&1)
		}
	}
}
