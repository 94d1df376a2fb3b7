package estimator

import "math"

// The network has three outputs for each target, in units of the target's deviation: the
// value, and the logarithms of how far the interval reaches below it and above it.
const outputsPerTarget = 3

const minLogReach, maxLogReach = -6, 3

// A guess is the network's word on one target, before calibration.
type guess struct{ value, below, above float64 }

func guessOf(outputs []float32, target int) guess {
	o := outputs[outputsPerTarget*target:]
	reach := func(output float32) float64 { return math.Exp(float64(min(max(output, minLogReach), maxLogReach))) }
	return guess{float64(o[0]), reach(o[1]), reach(o[2])}
}

// deviation returns that of a Gaussian with the same interval, kept clear of zero.
func (g guess) deviation() float64 {
	const deviationsPerInterval, floor = 3.29, 0.02
	return (g.below+g.above)/deviationsPerInterval + floor
}

// tail is the share of truths that lie past each end of an interval.
const tail = (1 - Level) / 2

// intervalLoss draws each value to the mean of the truths, and each reach to their quantile.
//
// A value's loss is (miss²/σ + σ)/2, where σ is the guess's own deviation. With an honest σ it
// averages σ. Unlike the squared error, it does not let the misses that no training can
// remove, such as most of those of dz, drown the others.
type intervalLoss struct {
	aids int // the last truths, which are learnt but do not count in the loss
}

// Evaluate implements network.Loss, and returns the mean loss of the values.
// Each output's slope takes the other two as fixed.
func (l intervalLoss) Evaluate(gradient, outputs, truths []float32) (loss float64) {
	for target, truth := range truths {
		g, at := guessOf(outputs, target), outputsPerTarget*target
		miss, deviation := g.value-float64(truth), g.deviation()
		if target < len(truths)-l.aids {
			loss += (miss*miss/deviation + deviation) / 2
		}
		gradient[at] = float32(miss / deviation)
		gradient[at+1] = pinballSlope(miss > g.below, outputs[at+1])
		gradient[at+2] = pinballSlope(-miss > g.above, outputs[at+2])
	}
	return loss / float64(len(truths)-l.aids)
}

// pinballSlope is the slope of the quantile loss by the logarithm of a reach. It
// averages zero when the share tail of the truths lie past that reach.
func pinballSlope(past bool, logReach float32) float32 {
	switch {
	case past:
		return tail - 1
	case logReach > minLogReach:
		return tail
	}
	return 0
}
