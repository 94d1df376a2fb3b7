package acquire

import (
	"math"
	"slices"
)

// sampleOf returns up to n values that are spread evenly over x, less any that are missing.
func sampleOf(dst, x []float64, n int) []float64 {
	dst = dst[:0]
	for i := 0; i < len(x); i += (len(x) + n - 1) / n {
		if !math.IsNaN(x[i] - x[i]) {
			dst = append(dst, x[i])
		}
	}
	return dst
}

// extremes returns the least and the greatest value, which are infinite if all are missing.
func extremes(x []float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, value := range x {
		if value < low {
			low = value
		}
		if value > high {
			high = value
		}
	}
	return low, high
}

// pulseLevels reports whether a channel holds square pulses, with its level at rest and their height, which may be
// negative. Such a channel is nearly always at one of two levels, where a needle passes through all between.
func pulseLevels(x []float64) (rest, height float64, ok bool) {
	rest = medianInPlace(sampleOf(nil, x, 2001))
	low, high := extremes(x)
	height, opposite := high-rest, rest-low
	if opposite > height {
		height, opposite = -opposite, height
	}
	if !(opposite < math.Abs(height)/4) {
		return 0, 0, false
	}
	var raised, atTop int
	for _, value := range x {
		if share := (value - rest) / height; share > 0.25 {
			raised++
			if share > 0.8 {
				atTop++
			}
		}
	}
	return rest, height, 4*atTop >= 3*raised
}

// crossings returns the places at which a channel passes a level, counted from its baseline and in the level's
// direction. It must fall back to half of the level, and rest for the dead time, before it counts again.
func crossings(x []float64, rate, level float64, baseline func(stretch []float64) float64) (places []float64) {
	const (
		deadTime = 0.01 // s, over which a potential's later phases pass
		stretch  = 0.1  // s
	)
	armed, before, last := false, math.NaN(), math.Inf(-1)
	i := 0
	for part := range slices.Chunk(x, max(int(stretch*rate), 1)) {
		rest := baseline(part)
		for _, value := range part {
			share := (value - rest) / level
			if share < 0.5 {
				armed = true
			} else if share >= 1 && armed {
				at := float64(i)
				if before < 1 {
					at -= (share - 1) / (share - before)
				}
				if at-last > deadTime*rate {
					places, last = append(places, at), at
				}
				armed = false
			}
			before = share
			i++
		}
	}
	return places
}

// alignCrossings moves each place at which a needle's spike crosses a threshold to where their common peak falls.
func alignCrossings(x []float64, rate, level float64, places []float64) {
	band, _ := newSpikeBand(x, rate)
	m := matcher{spikeBand: band}
	var peaks []float64
	for _, at := range sampleOf(nil, places, 200) {
		m.wide = m.filter(m.wide, int(at), m.samples(spikeReach)+2)
		top := 0
		for i, value := range m.wide {
			if value/level > m.wide[top]/level {
				top = i
			}
		}
		peaks = append(peaks, float64(int(at)+top))
	}
	shape := m.templateOf(peaks, longTemplate)
	if shape.energy() == 0 {
		return
	}
	for i, at := range places {
		places[i] = m.match(shape, at).at
	}
	band.centre(places, shape)
}
