package detect

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/random"
)

// The published windows are 21 and 5 samples at 250 Hz.
const (
	publishedRate  = 250
	envelopeWindow = 84 * time.Millisecond
	integralWindow = 20 * time.Millisecond
)

// A runCounter counts the runs that rising thresholds leave in a sequence.
// A threshold crosses each monotonic leg of the sequence at most once, and does
// so if it lies between the leg's ends.
type runCounter struct {
	bottoms, tops []float64 // of the legs that the threshold has not reached, sorted
	runs          int
}

func newRunCounter(values []float64) *runCounter {
	c := &runCounter{runs: 1}
	for from := 0; from < len(values)-1; {
		to, rising := from+1, values[from+1] > values[from]
		for to+1 < len(values) && (values[to+1] > values[to]) == rising {
			to++
		}
		c.bottoms = append(c.bottoms, min(values[from], values[to]))
		c.tops = append(c.tops, max(values[from], values[to]))
		from = to
	}
	slices.Sort(c.bottoms)
	slices.Sort(c.tops)
	return c
}

// at returns the number of runs of value > threshold. Thresholds must not fall from call to call.
func (c *runCounter) at(threshold float64) int {
	for ; len(c.bottoms) > 0 && c.bottoms[0] <= threshold; c.bottoms = c.bottoms[1:] {
		c.runs++
	}
	for ; len(c.tops) > 0 && c.tops[0] <= threshold; c.tops = c.tops[1:] {
		c.runs--
	}
	return c.runs
}

// cheapest tries, in rising order, every threshold that divides the values, and
// returns the one of least cost. The cost is also given the share of values above it.
func cheapest(values []float64, cost func(threshold, share float64) float64) float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	best, least := math.Inf(1), math.Inf(1)
	for i, threshold := range sorted[:len(sorted)-1] {
		if threshold == sorted[i+1] {
			continue
		}
		if c := cost(threshold, float64(len(sorted)-1-i)/float64(len(sorted))); c < least {
			best, least = threshold, c
		}
	}
	return best
}

// runsThreshold minimises the standard score of the number of runs, against
// independent draws that exceed the threshold as often.
func runsThreshold(envelope []float64) float64 {
	return cheapest(envelope, runsScore(envelope))
}

// runsScore returns that score, for rising thresholds and the share p of the envelope above each.
func runsScore(envelope []float64) func(threshold, p float64) float64 {
	counter, n := newRunCounter(envelope), float64(len(envelope))
	return func(threshold, p float64) float64 {
		change := 2 * p * (1 - p)
		return (float64(counter.at(threshold)) - 1 - (n-1)*change) / math.Sqrt(change*(2*n-3-change*(3*n-5)))
	}
}

// centredWidth is the odd number of samples nearest to the envelope's window.
func centredWidth(rate float64) int { return count(envelopeWindow, rate) | 1 }

func byRuns(x []float64, rate float64) []span {
	envelope := envelopeOf(x, rate)
	return above(envelope, runsThreshold(sparse(envelope, rate)))
}

func envelopeOf(x []float64, rate float64) []float64 {
	return dsp.MeanEnvelope(nil, x, centredWidth(rate))
}

// sparse takes a value every 4 ms or so, as published. To count runs more often adds only sorting.
func sparse(envelope []float64, rate float64) []float64 {
	stride := max(1, int(rate/publishedRate))
	taken := make([]float64, len(envelope)/stride)
	for i := range taken {
		taken[i] = envelope[i*stride]
	}
	return taken
}

func byRMS(x []float64, rate float64, options Options) []span {
	envelope := dsp.RMSEnvelope(nil, x, centredWidth(rate))
	reference := floats.Sum(envelope) / float64(len(envelope))
	if options.OfMaximum {
		reference = floats.Max(envelope)
	}
	return above(envelope, reference*options.Percent/100)
}

func byShuffling(x []float64, rate float64, seed uint64) []span {
	width := count(integralWindow, rate)
	integrals := make([]float64, len(x)/width)
	for i := range integrals {
		integrals[i] = floats.Norm(x[i*width:][:width], 1)
	}
	shuffled := slices.Clone(integrals)
	random.Stream(seed, "detection shuffle", 0).Shuffle(len(shuffled), func(i, j int) {
		shuffled[i], shuffled[j] = shuffled[j], shuffled[i]
	})
	ordered, chance := newRunCounter(integrals), newRunCounter(shuffled)
	threshold := cheapest(integrals, func(threshold, _ float64) float64 {
		return float64(ordered.at(threshold) - chance.at(threshold))
	})
	return inSamples(above(integrals, threshold), width, len(x))
}
