package detect

import (
	"math"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
)

// The published settings are 5 pairs of samples, and 30 samples of rest, at 250 Hz.
const (
	observation = 40 * time.Millisecond
	openingRest = 120 * time.Millisecond
	falseAlarms = 0.01
)

// byDoubleThreshold calls a window active if the energy of at least one pair of
// whitened samples in it is too high for rest. At rest that energy is exponential.
//
// See Bonato, D'Alessio and Knaflitz (1998), "A statistical method for the measurement of muscle activation
// intervals from surface myoelectric signal during gait".
func byDoubleThreshold(x []float64, rate float64) []span {
	const order = 6
	model := dsp.NewAR(order)
	if model.Fit(x) != nil {
		return nil // no stretch is that short
	}
	white := model.Whiten(nil, x)
	rest := white[:count(openingRest, rate)]
	variance := floats.Dot(rest, rest) / float64(len(rest))

	window := count(observation, rate/2)
	threshold := -2 * variance * math.Log(1-math.Pow(1-falseAlarms, 1/float64(window)))
	pairs := white[:len(white)/2]
	for i := range pairs {
		pairs[i] = white[2*i]*white[2*i] + white[2*i+1]*white[2*i+1]
	}
	spans := above(pairs, threshold)
	for i, s := range spans {
		spans[i] = span{max(s.from-window/2, 0), min(s.to+(window-1)/2, len(pairs))}
	}
	return inSamples(join(spans, 0), 2, len(x))
}
