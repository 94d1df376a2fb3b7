package potentials

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// The search works at one rate, whatever the recording's, and places discharges on a grid of ticks.
const (
	workRate       = 10_000 // Hz
	ticksPerSample = 4
	tickRate       = workRate * ticksPerSample // Hz
	ticksPerMs     = tickRate / 1000

	templateLength = 160 // samples
	templateCentre = 72  // the sample of a template that lies at its discharge
	coreReach      = 20  // samples on each side of the centre, where the spike is
	workMargin     = 4 * templateLength
)

// A discharge is one potential that has been taken out of the residual.
type discharge struct {
	tick int
	wave []float32 // what was taken out
}

// first returns the sample at which the wave starts.
func (d discharge) first() int { return d.tick/ticksPerSample - templateCentre }

// A train is a candidate for a motor unit: a sharpened template, and where it occurs.
type train struct {
	template   []float32
	local      [][]float32 // the template in each epoch, since a needle drifts; nil before it is fitted
	discharges []discharge // in order
	misfit     float64     // the typical energy of the residual in a discharge's core
}

func (t *train) templateIn(epoch int) []float32 {
	if t.local == nil {
		return t.template
	}
	return t.local[epoch]
}

// from returns the index of the first discharge at or after a tick.
func (t *train) from(tick int) int {
	i, _ := slices.BinarySearchFunc(t.discharges, tick, func(d discharge, tick int) int {
		return cmp.Compare(d.tick, tick)
	})
	return i
}

// between returns the discharges from one tick up to another.
func (t *train) between(first, end int) []discharge { return t.discharges[t.from(first):t.from(end)] }

func core(wave []float32) []float32 { return wave[templateCentre-coreReach : templateCentre+coreReach] }

// phased returns a template as it is sampled at each tick of a sample.
func phased(template []float32) (waves [ticksPerSample][]float32) {
	for phase := range waves {
		waves[phase] = delayed(template, float64(phase)/ticksPerSample)
	}
	return waves
}

// A rhythm describes a train's intervals in a way that missed and false discharges hardly move.
type rhythm struct {
	interval float64 // the usual one, in ticks
	spread   float64 // the deviation of the logarithm of the intervals near it
	regular  float64 // the share of intervals near it
	early    float64 // the share of intervals under half of it, and under 60 ms
}

// A motor unit under voluntary drive fires at 3 to 45 Hz; mains pulses come faster.
const (
	shortestInterval = 22 * ticksPerMs
	longestInterval  = 330 * ticksPerMs
)

func (t *train) rhythm() rhythm {
	const near = 0.4 // in the logarithm
	var logs []float64
	for i := 1; i < len(t.discharges); i++ {
		logs = append(logs, math.Log(float64(t.discharges[i].tick-t.discharges[i-1].tick+1)))
	}
	slices.Sort(logs)
	var usual []float64
	for low, high := 0, 0; low < len(logs); low++ {
		for high < len(logs) && logs[high] < logs[low]+2*near {
			high++
		}
		middle := math.Exp(logs[(low+high)/2])
		if high-low > len(usual) && middle >= shortestInterval && middle <= longestInterval {
			usual = logs[low:high]
		}
	}
	if len(usual) < 4 {
		early, _ := slices.BinarySearch(logs, math.Log(2*shortestInterval))
		return rhythm{interval: 100 * ticksPerMs, spread: near, early: float64(early) / float64(max(len(logs), 1))}
	}
	middle := usual[len(usual)/2]
	early, _ := slices.BinarySearch(logs, min(middle-math.Ln2, math.Log(60*ticksPerMs)))
	return rhythm{
		interval: math.Exp(middle),
		spread:   quartileDeviation(usual),
		regular:  float64(len(usual)) / float64(len(logs)),
		early:    float64(early) / float64(len(logs)),
	}
}

// quartileDeviation is that of the normal distribution with the interquartile range of some sorted values.
func quartileDeviation(sorted []float64) float64 {
	return (sorted[len(sorted)*3/4] - sorted[len(sorted)/4]) / 1.349
}

// firing returns the mean rate in Hz, and the intervals' coefficient of variation. Intervals that are
// far from the usual one are left out, unless there are hardly any others.
func (t *train) firing() (rate, cov float64) {
	var all, near []float64
	usual := t.rhythm().interval
	for i := 1; i < len(t.discharges); i++ {
		interval := float64(max(t.discharges[i].tick-t.discharges[i-1].tick, 1))
		all = append(all, interval)
		if interval > 0.4*usual && interval < 1.65*usual {
			near = append(near, interval)
		}
	}
	if len(near) < 4 {
		near = all
	}
	mean, deviation := stat.MeanStdDev(near, nil)
	return tickRate / mean, deviation / mean
}

// inARow holds the logarithms and the roots of the numbers of intervals that one gap may span.
var inARow = [...]struct{ log, root float64 }{{0, 1}, {math.Ln2, math.Sqrt2}, {math.Log(3), math.Sqrt(3)}}

// density is the probability, per tick, of an interval: a log-normal one, a few of them in a row
// where discharges were missed, or, rarely, anything.
func (r rhythm) density(ticks int) float64 {
	trust := min(max((r.regular-0.45)/0.3, 0), 1)
	x, spread := float64(max(ticks, 1))/r.interval, max(1.15*r.spread, 0.1)
	missed := min(max(1-r.regular-r.early, 0.03), 0.4)
	var sum float64
	logX, weight := math.Log(x), 1-missed
	for _, n := range inARow {
		if z := (logX - n.log) * n.root / spread; z*z < 40 {
			sum += weight * math.Exp(-z*z/2) * n.root / (x * spread * math.Sqrt2 * math.SqrtPi)
		}
		weight *= missed
	}
	stray := 0.01 * min(0.1+2*x, 1)
	return (trust*sum + (1-trust)*0.5 + stray) / r.interval
}

// surprise is the cost, in nats, of a discharge at a tick, between two others that are −1 where there is none.
func (r rhythm) surprise(before, tick, after int) float64 {
	const precision = 4 // ticks, to which a template fixes a discharge's time
	odds := 1 / r.interval
	switch far := int(3.5 * r.interval); {
	case before >= 0 && after >= 0 && after-before < far:
		odds = r.density(tick-before) * r.density(after-tick) / r.density(after-before)
	case before >= 0 && tick-before < far/2 && (after < 0 || tick-before < after-tick):
		odds = r.density(tick - before)
	case after >= 0 && after-tick < far/2:
		odds = r.density(after - tick)
	}
	return max(-math.Log(precision*odds), 1)
}
