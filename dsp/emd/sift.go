package emd

import (
	"context"

	"github.com/scanemg/scanemg/internal/simd"
)

// block is the number of samples sifted at a time, so that both envelopes stay
// in the fastest cache. It is a multiple of the 64 samples in a word of marks.
const block = 1024

// A sifter owns all the space that sifting a signal of one length takes.
type sifter struct {
	rest []float64 // what the earlier modes have left
	mode []float64 // starts as a copy of rest

	padded       []float64 // mode, with a sample before it and whole words after
	rises        []uint64  // bit i: sample i is above sample i−1
	tied         bool      // two neighbours are equal, which rises cannot show
	upper, lower *envelope
}

func newSifter(n int) *sifter {
	const lead = 8 // keeps mode aligned
	words := (n + 63) / 64
	padded := simd.Doubles(lead + 64*words)[lead-1:]
	return &sifter{
		rest: simd.Doubles(n), mode: padded[1 : n+1], padded: padded,
		rises: make([]uint64, words), upper: newEnvelope(n, +1), lower: newEnvelope(n, -1),
	}
}

// extract sifts s.mode. It finds no mode if there are too few extrema to start.
func (s *sifter) extract(ctx context.Context, sifts int) (found bool, err error) {
	s.markRises(0, len(s.mode))
	for sift := range sifts {
		if err := ctx.Err(); err != nil {
			return false, err
		}
		s.findExtrema()
		if s.upper.extrema+s.lower.extrema < 3 {
			return sift > 0, nil
		}
		s.upper.start(s.mode)
		s.lower.start(s.mode)
		for from := 0; from < len(s.mode); from += block {
			to := min(from+block, len(s.mode))
			simd.SubtractMean(s.mode[from:to], s.upper.sample(from, to), s.lower.sample(from, to))
			if sift < sifts-1 {
				s.markRises(from, to)
			}
		}
	}
	return true, nil
}

// markRises brings rises up to date for a range of samples. Calls go in order from 0.
func (s *sifter) markRises(from, to int) {
	if from == 0 {
		// Carrying the first step on backwards makes no extremum of sample 0.
		s.padded[0], s.tied = 2*s.mode[0]-s.mode[1], false
	}
	if simd.MarkRises(s.rises[from/64:], s.padded[from:to+1]) {
		s.tied = true
	}
}

// findExtrema gives each envelope its extrema.
func (s *sifter) findExtrema() {
	maxima, minima := s.upper.marks, s.lower.marks
	if s.tied {
		markExtrema(maxima, minima, s.mode)
	} else {
		var following uint64
		for w := len(s.rises) - 1; w >= 0; w-- {
			into := s.rises[w]
			outOf := into>>1 | following<<63
			maxima[w], minima[w], following = into&^outOf, outOf&^into, into
		}
		last := len(s.mode) - 1
		maxima[last/64] &^= 1 << (last % 64)
	}
	s.upper.pick(s.padded[1:])
	s.lower.pick(s.padded[1:])
}

// markExtrema is the slow way, for quantised or clipped signals: a level top or
// bottom has one extremum, in its middle.
func markExtrema(maxima, minima []uint64, x []float64) {
	clear(maxima)
	clear(minima)
	levelFrom := 0
	for i := 1; i < len(x); i++ {
		if x[i] == x[i-1] {
			continue
		}
		if middle := (levelFrom + i - 1) / 2; levelFrom > 0 {
			switch rose, rises := x[levelFrom] > x[levelFrom-1], x[i] > x[i-1]; {
			case rose && !rises:
				maxima[middle/64] |= 1 << (middle % 64)
			case rises && !rose:
				minima[middle/64] |= 1 << (middle % 64)
			}
		}
		levelFrom = i
	}
}
