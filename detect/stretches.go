package detect

import (
	"errors"
	"fmt"
	"math"
	"time"
)

const (
	shortestStretch = 250 * time.Millisecond // that is worth searching
	longestBridge   = 10 * time.Millisecond  // of missing samples that does not end a stretch
)

func missing(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }

// findStretches sets the parts of a channel that can be searched. A flat channel has none.
func (s *signal) findStretches(samples []float64) error {
	need := atLeast(shortestStretch, s.rate)
	if len(samples) < need {
		return unfitError{fmt.Errorf("it has %d samples, and finding bursts needs at least %d (%v at %g Hz)\n"+
			"give a longer recording, or check the rate", len(samples), need, shortestStretch, s.rate)}
	}
	gaps := spansWhere(samples, missing)
	stretches := between(gaps, len(samples))
	if len(stretches) == 0 {
		return unfitError{errors.New("all of its samples are missing\nleave the channel out")}
	}
	if len(gaps) > 0 {
		s.warnings = append(s.warnings,
			fmt.Sprintf("samples are missing %s; the search goes around them", s.describe(gaps)))
	}
	bridge := count(longestBridge, s.rate) + 1
	s.stretches = dropShorter(join(stretches, bridge), need)
	if len(s.stretches) == 0 {
		return unfitError{fmt.Errorf("its missing samples leave no stretch of the %d (%v at %g "+
			"Hz) that finding bursts needs\nleave the channel out", need, shortestStretch, s.rate)}
	}

	still := findStillness(samples, s.rate)
	s.step = still.step
	if s.step == 0 {
		s.stretches = nil
	} else if len(still.spans) > 0 && !still.isRest() {
		left := ordered(still.spans, between(s.stretches, len(samples)))
		if live := dropShorter(between(join(left, 0), len(samples)), need); len(live) > 0 {
			s.stretches = live
			s.warnings = append(s.warnings,
				fmt.Sprintf("the value is stuck %s; the search goes around that", s.describe(still.spans)))
		}
	}
	return nil
}

// describe words where some spans of the channel lie.
func (s *signal) describe(spans []span) string {
	first := fmt.Sprintf("from %.6g to %.6g s", s.time(spans[0].from), s.time(spans[0].to))
	if len(spans) == 1 {
		return first
	}
	return fmt.Sprintf("in %d places, %.3g s in all, first %s", len(spans), float64(total(spans))/s.rate, first)
}
