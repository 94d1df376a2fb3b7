package dsp

import (
	"math"
	"math/cmplx"
)

// A Section is a second-order recursive filter:
//
//	y[i] = B0·x[i] + B1·x[i−1] + B2·x[i−2] − A1·y[i−1] − A2·y[i−2]
type Section struct {
	B0, B1, B2, A1, A2 float64
}

// A Filter is a chain of sections, applied in order. It holds no state, so
// goroutines may share it. Append one filter to another to apply both.
// An empty filter passes its input unchanged.
type Filter []Section

func (s Section) response(cyclesPerSample float64) complex128 {
	delay := cmplx.Rect(1, -2*math.Pi*cyclesPerSample)
	numerator := complex(s.B0, 0) + delay*(complex(s.B1, 0)+delay*complex(s.B2, 0))
	return numerator / (1 + delay*(complex(s.A1, 0)+delay*complex(s.A2, 0)))
}

// Response returns the filter's complex gain at a frequency.
func (f Filter) Response(frequency, rate float64) complex128 {
	gain := complex(1, 0)
	for _, section := range f {
		gain *= section.response(frequency / rate)
	}
	return gain
}

// settling returns the number of samples in which the filter's slowest
// transient falls to a ten-thousandth.
func (f Filter) settling() int {
	radius := 0.0
	for _, s := range f {
		root := cmplx.Sqrt(complex(s.A1*s.A1-4*s.A2, 0))
		radius = max(radius, cmplx.Abs(complex(math.Abs(s.A1), 0)+root)/2)
	}
	if radius >= 1 {
		return math.MaxInt32
	}
	return 2*len(f) + int(min(math.Ceil(math.Log(1e-4)/math.Log(radius)), 1<<30))
}

// Causal filters src forwards, as if zeros came before it. dst may be src.
func (f Filter) Causal(dst, src []float64) []float64 {
	return f.NewStream().Process(dst, src)
}

// ZeroPhase filters src forwards and then backwards, which cancels the delay
// and squares the gain. dst may be src.
//
// Each end is first extended by its reflection through the end point, for
// as long as a transient lasts or the signal allows. A signal of
// 6·len(f)+3 samples or fewer gives a [ShortError].
func (f Filter) ZeroPhase(dst, src []float64) ([]float64, error) {
	n := len(src)
	if need := 6*len(f) + 4; n < need {
		return nil, &ShortError{"zero-phase filtering", n, need}
	}
	if len(f) == 0 {
		return append(dst[:0], src...), nil
	}
	padding := make([]float64, min(f.settling(), n-1))
	for i := range padding {
		padding[i] = 2*src[0] - src[len(padding)-i]
	}
	stream := f.NewStream()
	stream.Settle(padding[0])
	stream.Process(padding, padding)

	for i := range padding {
		padding[i] = 2*src[n-1] - src[n-2-i]
	}
	dst = stream.Process(dst, src)
	stream.Process(padding, padding)

	stream.Settle(padding[len(padding)-1])
	stream.run(padding, len(padding)-1, -1)
	stream.run(dst, n-1, -1)
	return dst, nil
}

// A Stream applies a filter causally to a signal that arrives in pieces.
// The output does not depend on where the pieces are cut.
type Stream struct {
	stages []stage // an even number, as they are run in pairs
}

// A stage is a section with its two delays, in transposed direct form II.
type stage struct {
	Section
	z1, z2 float64
}

// NewStream returns a stream that starts as if zeros came before the signal.
func (f Filter) NewStream() *Stream {
	stages := make([]stage, len(f), len(f)+1)
	for i, section := range f {
		stages[i].Section = section
	}
	if len(stages)%2 == 1 {
		stages = append(stages, stage{Section: Section{B0: 1}})
	}
	return &Stream{stages}
}

// Settle restarts the stream as if its input had always been level. settling
// on a signal's first sample keeps an offset from causing a transient.
func (s *Stream) Settle(level float64) {
	for i := range s.stages {
		st := &s.stages[i]
		output := level * (st.B0 + st.B1 + st.B2) / (1 + st.A1 + st.A2)
		st.z1 = output - st.B0*level
		st.z2 = st.B2*level - st.A2*output
		level = output
	}
}

// Process filters the next piece of the signal. dst may be src.
func (s *Stream) Process(dst, src []float64) []float64 {
	dst = resize(dst, len(src))
	copy(dst, src)
	s.run(dst, 0, 1)
	return dst
}

// run filters all of x in place, from index first in steps of ±1. It goes
// through the stages a block at a time, so that the block stays in the cache.
func (s *Stream) run(x []float64, first, step int) {
	const block = 1024
	for done := 0; done < len(x); done += block {
		for i := 0; i < len(s.stages); i += 2 {
			runPair(&s.stages[i], &s.stages[i+1], x, first+done*step, step, min(block, len(x)-done))
		}
	}
}

// runPair runs two stages at once, so that each hides the other's latency.
func runPair(p, q *stage, x []float64, at, step, count int) {
	p1, p2, q1, q2 := p.z1, p.z2, q.z1, q.z2
	for range count {
		in := x[at]
		mid := p.B0*in + p1
		p1 = p.B1*in + p2 - p.A1*mid
		p2 = p.B2*in - p.A2*mid
		out := q.B0*mid + q1
		q1 = q.B1*mid + q2 - q.A1*out
		q2 = q.B2*mid - q.A2*out
		x[at] = out
		at += step
	}
	p.z1, p.z2, q.z1, q.z2 = flush(p1), flush(p2), flush(q1), flush(q2)
}

// flush ends a dying transient before it lingers among the denormal numbers,
// which are many times slower on some processors.
func flush(x float64) float64 {
	if math.Abs(x) < 1e-290 {
		return 0
	}
	return x
}
