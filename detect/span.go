package detect

import (
	"math"
	"slices"
	"time"
)

// A span is the samples, or the frames, from one index up to but not including another.
type span struct{ from, to int }

func (s span) size() int { return s.to - s.from }

func byStart(a, b span) int { return a.from - b.from }

// ordered returns the spans of two lists in one, by their starts.
func ordered(a, b []span) []span {
	return slices.SortedFunc(slices.Values(slices.Concat(a, b)), byStart)
}

// count returns the number of samples in a duration, and at least one.
func count(duration time.Duration, rate float64) int {
	return max(1, int(math.Round(duration.Seconds()*rate)))
}

// atLeast returns the fewest samples that last as long as a duration.
func atLeast(duration time.Duration, rate float64) int {
	return int(min(math.Ceil(duration.Seconds()*rate-1e-6), math.MaxInt32))
}

// spansWhere returns the longest spans of values that pass a test.
func spansWhere[T any](values []T, passes func(T) bool) []span {
	var spans []span
	for i := 0; i < len(values); i++ {
		from := i
		for i < len(values) && passes(values[i]) {
			i++
		}
		if i > from {
			spans = append(spans, span{from, i})
		}
	}
	return spans
}

func above(values []float64, threshold float64) []span {
	return spansWhere(values, func(v float64) bool { return v > threshold })
}

// join merges, in place, spans that touch or that lie less than gap apart.
func join(spans []span, gap int) []span {
	joined := spans[:0]
	for _, s := range spans {
		if last := len(joined) - 1; last >= 0 && s.from-joined[last].to < max(gap, 1) {
			joined[last].to = max(joined[last].to, s.to)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

func dropShorter(spans []span, size int) []span {
	return slices.DeleteFunc(spans, func(s span) bool { return s.size() < size })
}

// inSamples converts, in place, spans of frames of the given width. The last frame ends at sample n.
func inSamples(spans []span, width, n int) []span {
	for i, s := range spans {
		spans[i] = (span{s.from * width, s.to * width})
		if s.to == n/width {
			spans[i].to = n
		}
	}
	return spans
}

// between returns what ordered spans leave of the indices from 0 to n.
func between(spans []span, n int) []span {
	var left []span
	from := 0
	for _, s := range spans {
		left, from = append(left, span{from, s.from}), s.to
	}
	return dropShorter(append(left, span{from, n}), 1)
}

func total(spans []span) (size int) {
	for _, s := range spans {
		size += s.size()
	}
	return size
}
