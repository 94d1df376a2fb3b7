package emd

import "github.com/scanemg/scanemg/internal/simd"

// An envelope is the spline through the maxima, or through the minima. It is
// fitted a few hundred knots at a time, as the sampling reaches them.
type envelope struct {
	side    float64  // +1 above the signal, −1 below
	marks   []uint64 // a bit for each extremum
	extrema int

	// The knots are the signal's first sample, the extrema, and its last sample.
	at     []int32
	values []float64

	spline      *simd.Spline
	fittedFrom  int // the spline's first knot
	piece, stop int // the piece being sampled, and the first that needs a new fit
	samples     []float64
}

func newEnvelope(n int, side float64) *envelope {
	knots := n/2 + 2 + simd.SplineSlack
	return &envelope{
		side: side, marks: make([]uint64, (n+63)/64),
		at: make([]int32, knots), values: make([]float64, knots),
		spline: simd.NewSpline(), samples: simd.Doubles(block + simd.SplineSlack),
	}
}

func (e *envelope) pick(padded []float64) {
	e.extrema = simd.Pick(e.at[1:], e.values[1:], e.marks, padded)
}

// start adds the knots at the ends of x, which needs one extremum or more.
func (e *envelope) start(x []float64) {
	last := e.extrema + 1
	e.at[0], e.at[last] = 0, int32(len(x)-1)
	e.values[0] = e.endValue(0, 1, min(2, last-1), x[0])
	e.values[last] = e.endValue(last, last-1, max(last-2, 1), x[len(x)-1])
	e.piece, e.stop = 0, 0
}

// endValue carries the line through the two outermost extrema on to the end, but
// for no more than their own distance, so that a long quiet end cannot fling it
// far. It never leaves the end sample outside the envelope.
func (e *envelope) endValue(end, outer, inner int, sample float64) float64 {
	value := e.values[outer]
	if inner != outer {
		value += (value - e.values[inner]) * min(1, float64(e.at[end]-e.at[outer])/float64(e.at[outer]-e.at[inner]))
	}
	return e.side * max(e.side*value, e.side*sample)
}

// sample returns the envelope over a block of samples. Calls go in order from 0.
func (e *envelope) sample(from, to int) []float64 {
	last := e.extrema + 1
	samples := e.samples[:to-from]
	for position := from; position < to; position = int(e.at[e.piece]) {
		if e.piece == last {
			samples[position-from] = e.values[last]
			break
		}
		if e.piece == e.stop {
			e.fit()
		}
		first := e.fittedFrom
		e.piece = first + e.spline.Sample(samples[position-from:], position, e.piece-first, e.stop-first)
		if e.piece < e.stop {
			break
		}
	}
	return samples
}

// fit fits the coming pieces, with enough knots on each side that it is as if
// all the knots were fitted at once.
func (e *envelope) fit() {
	knots := e.extrema + 2
	e.fittedFrom = max(0, e.piece-simd.SplineReach)
	end := min(e.fittedFrom+simd.SplineKnots, knots)
	e.spline.Fit(e.at[e.fittedFrom:end], e.values[e.fittedFrom:end])
	e.stop = end - 1
	if end < knots {
		e.stop -= simd.SplineReach
	}
}
