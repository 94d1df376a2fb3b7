package detect

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
)

const (
	frameLength = 4 * time.Millisecond
	blockLength = 48 * time.Millisecond
	// switchCost is minus the logarithm of the chance that a frame ends a phase.
	switchCost = 6
	// leastContrast is the least ratio of power that makes two levels: 4 dB.
	leastContrast = 2.5
)

// A role is what is already known of a frame.
type role uint8

const (
	undecided role = iota
	inBurst
	inSpike // says nothing of what goes on beneath it
)

// A power is a signal's mean square in short frames.
type power struct {
	x       []float64
	frames  []float64
	roles   []role
	rate    float64 // of frames, in Hz
	width   int     // of a frame, in samples
	weight  float64 // half of a frame's degrees of freedom
	scratch []float64
}

func newPower(s *signal) *power {
	width := count(frameLength, s.rate)
	n := len(s.x) / width
	p := &power{
		frames:  make([]float64, n),
		roles:   make([]role, n),
		scratch: make([]float64, n),
		rate:    s.rate / float64(width),
		width:   width,
		x:       s.x,
	}
	// Changes below the resolution, or 100 dB below the whole, mean nothing.
	step := s.step / s.scale
	floor := max(step*step/12, 1e-10*floats.Dot(s.x, s.x)/float64(len(s.x)), 1e-28)
	for i := range p.frames {
		sum := 0.0
		for _, v := range s.x[i*width:][:width] {
			sum += v * v
		}
		p.frames[i] = sum/float64(width) + floor
	}
	p.weight = p.measureWeight()
	return p
}

// blocks returns the mean power of each block of frames that are all undecided.
func (p *power) blocks() (means []float64, size int) {
	size = count(blockLength, p.rate)
	for from := 0; from+size <= len(p.frames); from += size {
		if slices.Max(p.roles[from:from+size]) == undecided {
			means = append(means, floats.Sum(p.frames[from:from+size])/float64(size))
		}
	}
	return means, size
}

// measureWeight finds how much evidence a frame holds, from how much the power of
// neighbouring blocks differs. A narrow band, or spiky noise, holds little.
func (p *power) measureWeight() float64 {
	means, size := p.blocks()
	steps := make([]float64, len(means)-1)
	for i := range steps {
		steps[i] = math.Abs(math.Log(means[i+1] / means[i]))
	}
	slices.Sort(steps)
	// The logarithm of a mean with ν degrees of freedom has a variance near 2/(ν−1).
	deviation := steps[len(steps)/2] / 0.6745 / math.Sqrt2
	freedom := (1 + 2/(deviation*deviation)) / float64(size)
	return min(freedom, 1) / 2
}

// A split divides the undecided frames between two levels of power.
type split struct {
	low, high               float64
	loud                    []span // at the high level, or already in a burst
	quietFrames, loudFrames int    // undecided ones at each level
	switches                int
	gain                    float64 // in log likelihood, over one level
}

// split fits a two-state model from several starts, and reports whether the
// best of them is more than chance.
func (p *power) split() (best split, found bool) {
	means, _ := p.blocks()
	if len(means) < 2 {
		return best, false
	}
	slices.Sort(means)
	quantile := func(share float64) float64 { return means[int(share*float64(len(means)-1))] }
	for _, start := range [][2]float64{{0.02, 0.5}, {0.2, 0.9}, {0.5, 1}} {
		s := split{low: quantile(start[0]), high: quantile(start[1])}
		const maxRounds = 20
		for range maxRounds {
			before := s.gain
			s = p.refit(s.low, max(s.high, leastContrast*s.low))
			if s.gain-before <= 1e-4*math.Abs(s.gain) && before != 0 || s.gain == 0 {
				break
			}
		}
		if s.gain > best.gain && s.high >= leastContrast*s.low {
			best = s
		}
	}
	// In long enough noise, some phases just pay for their switches. Real ones pay twice over.
	return best, best.gain > math.Log(float64(len(p.frames)))+switchCost*float64(best.switches)
}

// refit finds the likeliest phases for two levels, and then the levels of those phases.
func (p *power) refit(low, high float64) split {
	s := split{loud: p.likeliest(low, high)}
	var sums, sizes [2]float64
	for state, spans := range [][]span{between(s.loud, len(p.frames)), s.loud} {
		for _, phase := range spans {
			if state == 1 && !slices.Contains(p.roles[phase.from:phase.to], inBurst) {
				s.switches += min(phase.from, 1) + min(len(p.frames)-phase.to, 1)
			}
			sum, size := 0.0, 0
			for i := phase.from; i < phase.to; i++ {
				if p.roles[i] == undecided {
					sum, size = sum+p.frames[i], size+1
				}
			}
			sums[state], sizes[state] = sums[state]+sum, sizes[state]+float64(size)
		}
	}
	if sizes[0] == 0 || sizes[1] == 0 {
		return split{}
	}
	s.low, s.high, s.quietFrames, s.loudFrames = sums[0]/sizes[0], sums[1]/sizes[1], int(sizes[0]), int(sizes[1])
	one := (sums[0] + sums[1]) / (sizes[0] + sizes[1])
	s.gain = p.weight*(sizes[0]*math.Log(one/s.low)+sizes[1]*math.Log(one/s.high)) - switchCost*float64(s.switches)
	return s
}

// likeliest returns the loud phases of the likeliest path, by Viterbi's algorithm.
// With two states it only needs the log odds of the best paths that end in each.
//
// See Viterbi (1967), "Error bounds for convolutional codes and an asymptotically optimum decoding algorithm".
func (p *power) likeliest(low, high float64) []span {
	slope, offset := p.weight*(1/low-1/high), p.weight*math.Log(high/low)
	odds := 0.0
	for i, frame := range p.frames {
		if odds > switchCost {
			odds = switchCost
		} else if odds < -switchCost {
			odds = -switchCost
		}
		switch p.roles[i] {
		case undecided:
			odds += slope*frame - offset
		case inBurst:
			odds = 2 * switchCost
		}
		p.scratch[i] = odds
	}
	var loud []span
	isLoud, to := odds > 0, len(p.frames)
	for i, odds := range slices.Backward(p.scratch) {
		if isLoud && odds < -switchCost {
			isLoud, loud = false, append(loud, span{i + 1, to})
		} else if !isLoud && odds > switchCost {
			isLoud, to = true, i+1
		}
	}
	if isLoud {
		loud = append(loud, span{0, to})
	}
	slices.Reverse(loud)
	return loud
}
