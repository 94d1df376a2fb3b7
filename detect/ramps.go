package detect

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
)

const (
	longestRamp = 160 * time.Millisecond
	// A ramp must beat a step by rampCost in log likelihood. The filter alone rounds
	// a step off, a fall more than a rise, so each edge adds to that.
	rampCost, riseCost, fallCost = 2, 0.05, 0.25
)

// An edge is the frames round one end of a burst, in order from the rest into the burst.
type edge struct {
	frames      []float64
	outside     int     // how many of them lie outside the burst
	rest, level float64 // the power on either side
	weight      float64
}

// followRamps moves the ends of bursts outward, in place, if they rise or fall
// gradually: two levels alone put an end part of the way up its slope.
func (p *power) followRamps(bursts []span, rest float64) []span {
	reach := count(longestRamp, p.rate)
	var starts, ends []edge
	for i, burst := range bursts {
		before, after := burst.from, len(p.frames)-burst.to
		if i > 0 {
			before = (burst.from - bursts[i-1].to) / 2
		}
		if i+1 < len(bursts) {
			after = (bursts[i+1].from - burst.to) / 2
		}
		inside := min(2*reach, (burst.size()+1)/2)
		starts = append(starts, p.edge(burst.from, +1, min(before, reach), inside, rest))
		ends = append(ends, p.edge(burst.to-1, -1, min(after, reach), inside, rest))
	}
	earlier := likeliestShifts(starts, reach, riseCost)
	later := likeliestShifts(ends, reach, fallCost)
	for i := range bursts {
		bursts[i].from -= earlier[i]
		bursts[i].to += later[i]
	}
	return bursts
}

// likeliestShifts gives all the edges one length of ramp, as one edge says little about it.
func likeliestShifts(edges []edge, longest int, edgeCost float64) (shifts []int) {
	best, cost := math.Inf(-1), rampCost+edgeCost*float64(len(edges))
	for _, ramp := range []int{0, longest / 4, longest / 2, longest} {
		trial, fit := make([]int, len(edges)), -cost*float64(min(ramp, 1))
		for i, e := range edges {
			shift, likelihood := e.fit(ramp)
			trial[i], fit = shift, fit+likelihood
		}
		if fit > best || shifts == nil {
			shifts, best = trial, fit
		}
	}
	return shifts
}

// edge gathers frames round the outermost one of a burst, as far as the nearest spike.
// The burst lies inward of it, in the direction +1 or −1.
func (p *power) edge(outermost, inward, outside, inside int, rest float64) edge {
	e := edge{rest: rest, weight: p.weight}
	for e.outside < outside && p.roles[outermost-inward*(e.outside+1)] != inSpike {
		e.outside++
	}
	for i := -e.outside; i < inside && (i <= 0 || p.roles[outermost+inward*i] != inSpike); i++ {
		e.frames = append(e.frames, p.frames[outermost+inward*i])
	}
	within := e.frames[e.outside:]
	within = within[len(within)/3:]
	e.level = floats.Sum(within) / float64(len(within))
	return e
}

// fit weighs each place at which a rise in amplitude over so many frames could
// start. It returns the median of them, in frames outside the burst, and the log
// likelihood of them all.
func (e edge) fit(ramp int) (shift int, likelihood float64) {
	slopes, offsets := make([]float64, ramp+2), make([]float64, ramp+2)
	for i := range slopes {
		risen := (1 - math.Cos(math.Pi*float64(i)/float64(ramp+1))) / 2
		amplitude := (1-risen)*math.Sqrt(e.rest) + risen*math.Sqrt(e.level)
		slopes[i], offsets[i] = e.weight/(amplitude*amplitude), 2*e.weight*math.Log(amplitude)
	}
	sums := make([]float64, len(e.frames)+1)
	floats.CumSum(sums[1:], e.frames)
	level := func(step, from, to int) float64 {
		return slopes[step]*(sums[to]-sums[from]) + offsets[step]*float64(to-from)
	}
	places := make([]float64, e.outside+1+(len(e.frames)-e.outside)/4)
	for start := range places {
		top := min(start+ramp, len(e.frames))
		rising := floats.Dot(e.frames[start:top], slopes[1:][:top-start]) + floats.Sum(offsets[1:][:top-start])
		places[start] = -level(0, 0, start) - rising - level(ramp+1, top, len(e.frames))
	}
	likelihood = floats.LogSumExp(places)
	for start, place := range places {
		places[start] = math.Exp(place - likelihood)
	}
	median, _ := slices.BinarySearch(floats.CumSum(places, places), 0.5)
	return max(0, min(e.outside-median-ramp/8, ramp)), likelihood // the foot of a ramp cannot be told from rest
}
