package detect

import (
	"math"
	"slices"
	"time"
)

// A stillness is where a channel keeps exactly one value for a while.
type stillness struct {
	samples []float64
	spans   []span
	least   int     // samples in a span
	step    float64 // the smallest between neighbours that differ; 0 in a flat channel
}

func findStillness(samples []float64, rate float64) stillness {
	s := stillness{samples: samples, least: max(count(100*time.Millisecond, rate), 20), step: math.Inf(1)}
	from := 0
	for i := 1; i <= len(samples); i++ {
		if i < len(samples) {
			change := math.Abs(samples[i] - samples[i-1])
			if change == 0 {
				continue
			} else if change < s.step {
				s.step = change
			}
		}
		if i-from >= s.least {
			s.spans = append(s.spans, span{from, i})
		}
		from = i
	}
	if math.IsInf(s.step, 1) {
		s.step = 0
	}
	return s
}

// isRest tells a rest without noise from padding and dropouts, beside which true rest would pass for activity.
func (s stillness) isRest() bool {
	const leastShare = 0.05
	if len(s.spans) < 2 || float64(total(s.spans)) < leastShare*float64(len(s.samples)) {
		return false
	}
	return s.isBelowResolution() || !s.restsElsewhere()
}

// isBelowResolution reports whether the channel mostly leaves its still value by a step or two.
func (s stillness) isBelowResolution() bool {
	gentle := 0
	for _, still := range s.spans {
		if still.to < len(s.samples) && math.Abs(s.samples[still.to]-s.samples[still.from]) < 2.5*s.step {
			gentle++
		}
	}
	return 2*gentle > len(s.spans)
}

// restsElsewhere reports whether much of what lies between the spans is quiet.
// In a gated or made-up signal, all of that is bursts.
func (s stillness) restsElsewhere() bool {
	const quiet, much = 0.35, 0.3
	blocks, quietBlocks := 0, 0
	for _, live := range between(s.spans, len(s.samples)) {
		var roughness []float64
		for block := range slices.Chunk(s.samples[live.from:live.to], s.least) {
			sum := 0.0
			for i := 1; i < len(block); i++ {
				sum += math.Abs(block[i] - block[i-1])
			}
			if len(block) == s.least && !missing(sum) {
				roughness = append(roughness, sum)
			}
		}
		if len(roughness) > 0 {
			blocks += len(roughness)
			quietBlocks += len(roughness) - total(above(roughness, quiet*slices.Max(roughness)))
		}
	}
	return float64(quietBlocks) > much*float64(blocks)
}
