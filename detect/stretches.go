package detect

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

const (
	shortestStretch = 250 * time.Millisecond // that is worth searching
	longestBridge   = 10 * time.Millisecond  // of missing samples that does not end a stretch
	shortestSilence = 100 * time.Millisecond // of equal samples that no live electrode gives
)

func present(v float64) bool { return v-v == 0 }

// findStretches sets the parts of a channel that can be searched. A flat channel has none.
func (s *signal) findStretches(samples []float64) error {
	need := atLeast(shortestStretch, s.rate)
	if len(samples) < need {
		return unfitError{fmt.Errorf("it has %d samples, and finding bursts needs at least %d (%v at %g Hz)\ngive a longer recording, or check the rate", len(samples), need, shortestStretch, s.rate)}
	}
	stretches := spansWhere(samples, present)
	if len(stretches) == 0 {
		return unfitError{errors.New("all of its samples are missing\nleave the channel out")}
	}
	if gaps := between(stretches, len(samples)); len(gaps) > 0 {
		s.warnings = append(s.warnings, fmt.Sprintf("samples are missing %s; the search goes around them", s.describe(gaps)))
	}
	bridge := count(longestBridge, s.rate) + 1
	if s.stretches = dropShorter(join(stretches, bridge), need); len(s.stretches) == 0 {
		return unfitError{fmt.Errorf("its missing samples leave no stretch of the %d (%v at %g Hz) that finding bursts needs\nleave the channel out", need, shortestStretch, s.rate)}
	}

	var silences []span
	silences, s.step = findSilences(samples, max(count(shortestSilence, s.rate), 20))
	if s.step == 0 {
		s.stretches = nil
	} else if len(silences) > 0 && !s.restsInSilence(samples, silences) {
		left := ordered(silences, between(s.stretches, len(samples)))
		if live := dropShorter(between(join(left, 0), len(samples)), need); len(live) > 0 {
			s.stretches = live
			s.warnings = append(s.warnings, fmt.Sprintf("the value is stuck %s; the search goes around that", s.describe(silences)))
		}
	}
	return nil
}

// findSilences returns the spans of at least size equal samples, and the
// smallest step between neighbours that differ, which is 0 if none do.
func findSilences(samples []float64, size int) (silences []span, step float64) {
	step = math.Inf(1)
	from := 0
	for i := 1; i <= len(samples); i++ {
		if i < len(samples) {
			change := math.Abs(samples[i] - samples[i-1])
			if change == 0 {
				continue
			} else if change < step {
				step = change
			}
		}
		if i-from >= size {
			silences = append(silences, span{from, i})
		}
		from = i
	}
	if math.IsInf(step, 1) {
		step = 0
	}
	return silences, step
}

// restsInSilence tells a signal whose rest has no noise, because it is made up,
// gated or coarsely quantised, from one with padding or dropouts. Its silences
// recur, and it is never quiet in any other way.
func (s *signal) restsInSilence(samples []float64, silences []span) bool {
	const (
		leastShare = 0.05
		quiet      = 0.25 // of the usual roughness of a live stretch's loudest part
		mostQuiet  = 0.3
	)
	if float64(total(silences)) < leastShare*float64(len(samples)) {
		return false
	}
	block := count(shortestSilence, s.rate)
	blocks, quietBlocks := 0, 0
	for _, live := range between(silences, len(samples)) {
		var roughness []float64
		for from := live.from + 1; from+block <= live.to; from += block {
			sum := 0.0
			for i := from; i < from+block; i++ {
				sum += math.Abs(samples[i] - samples[i-1])
			}
			if present(sum) {
				roughness = append(roughness, sum)
			}
		}
		if len(roughness) > 0 {
			blocks += len(roughness)
			quietBlocks += len(roughness) - total(above(roughness, quiet*slices.Max(roughness)))
		}
	}
	return len(silences) > 1 && float64(quietBlocks) <= mostQuiet*float64(blocks) && total(silences)*5 > len(samples) ||
		len(silences) > 2 && quietBlocks == 0
}

// describe words where some spans of the channel lie.
func (s *signal) describe(spans []span) string {
	first := fmt.Sprintf("from %.6g to %.6g s", s.time(spans[0].from), s.time(spans[0].to))
	if len(spans) == 1 {
		return first
	}
	return fmt.Sprintf("in %d places, %.3g s in all, first %s", len(spans), float64(total(spans))/s.rate, first)
}
