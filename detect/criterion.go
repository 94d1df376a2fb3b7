package detect

import "math"

// A Criterion shows how the method [Runs] chose its threshold.
type Criterion struct {
	// Thresholds are some hundreds of those that were tried, in rising order and in the channel's unit.
	Thresholds []float64
	// Scores holds, for each, the standard score of the number of runs that it leaves in the envelope.
	Scores []float64
	// Chosen is the index of the least score, whose threshold was used.
	Chosen int
}

// criterion tries the thresholds again. It keeps the best, and enough others to draw the curve on a logarithmic axis.
func (s *signal) criterion() *Criterion {
	const leastRatio = 1.01 // of one threshold that is kept to the one before
	envelope := sparse(envelopeOf(s.x, s.rate), s.rate)
	best, score := runsThreshold(envelope), runsScore(envelope)
	c, last := new(Criterion), math.Inf(-1)
	cheapest(envelope, func(threshold, share float64) float64 {
		cost := score(threshold, share)
		if threshold == best {
			c.Chosen = len(c.Scores)
		}
		if threshold == best || threshold > leastRatio*last {
			c.Thresholds, c.Scores, last = append(c.Thresholds, threshold*s.scale), append(c.Scores, cost), threshold
		}
		return cost
	})
	if len(c.Scores) == 0 {
		return nil
	}
	return c
}
