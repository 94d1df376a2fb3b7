package acquire

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// A cutter cuts sweeps from the scanning needle's channel.
type cutter struct {
	session
	grid  electrode.Grid
	mains float64 // Hz; 0 if there is no hum
	// piece holds the samples from pieceFirst on, without hum. It is the whole channel if there is none.
	piece      []float64
	pieceFirst int
	kernel     kernel
}

// findMains returns the frequency of the hum on the needle, or 0.
func findMains(needle electrode.Channel, r rhythm) float64 {
	const look = 10 // s
	// The harmonics of a train as regular as a stimulator's would pass for hum, and be removed with it.
	if r.known() && stat.StdDev(r.intervals, nil) < 0.03*median(r.intervals) {
		return 0
	}
	x := needle.Samples[:min(len(needle.Samples), int(look*needle.Rate))]
	if floats.HasNaN(x) {
		return 0
	}
	mains, found := dsp.FindMains(x, needle.Rate)
	if !found {
		return 0
	}
	return mains
}

// cut returns the sweep of each discharge that has a position and a whole sweep, and the times of the spoiled ones.
func (c *cutter) cut(
	ctx context.Context, discharges, positions []float64, o Options,
) (sweeps []Sweep, spoiled []float64, err error) {
	microvolts := textable.Microvolts(c.needle.Unit)
	if o.Invert {
		microvolts = -microvolts
	}
	var baselines, scatters []float64
	for i, time := range discharges {
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		o.progress(i+1, len(discharges))
		if math.IsNaN(positions[i]) {
			continue
		}
		samples, ok := c.sweepAt(time, microvolts)
		if !ok {
			spoiled = append(spoiled, time)
			continue
		}
		baseline, scatter := c.baselineAt(time)
		sweeps = append(sweeps, Sweep{positions[i], samples})
		baselines, scatters = append(baselines, microvolts*baseline), append(scatters, math.Abs(microvolts)*scatter)
	}

	// Behind an amplifier's high-pass filter the true baseline is zero, and measuring it would only add an error.
	if floats.Norm(baselines, 2) > math.Sqrt(float64(len(baselines)))*median(scatters) {
		for i, sweep := range sweeps {
			for k := range sweep.Samples {
				sweep.Samples[k] -= float32(baselines[i])
			}
		}
	}
	return sweeps, spoiled, nil
}

// sweepAt returns the sweep of a discharge, unless part of it is missing or the channel is dead there.
func (c *cutter) sweepAt(time, microvolts float64) (sweep []float32, ok bool) {
	const overhang = 0.001 // s that a sweep may reach past the recording, as when a rig saves just the sweeps
	start := (time + c.grid.Start/1000) * c.needle.Rate
	first, end := int(math.Floor(start)), int(math.Ceil(start))+c.grid.Samples
	c.load(first, end)
	first, end, start = first-c.pieceFirst, end-c.pieceFirst, start-float64(c.pieceFirst)

	// Find the unbroken samples about the discharge.
	low := clamp(int(time*c.needle.Rate)-c.pieceFirst, len(c.piece))
	high := low
	sound := func(i int) bool { return i >= 0 && i < len(c.piece) && math.Abs(c.piece[i]*microvolts) < maxMicrovolts }
	if !sound(low) {
		return nil, false
	}
	for low > first-timeLobes && sound(low-1) {
		low--
	}
	for high < end+timeLobes && sound(high+1) {
		high++
	}
	x, spare := c.piece[low:high+1], int(overhang*c.needle.Rate)
	if low > first+spare || high < end-1-spare || slices.Min(x) == slices.Max(x) {
		return nil, false
	}

	c.kernel.centre(start-float64(low), 1, timeLobes)
	sweep = make([]float32, c.grid.Samples)
	for k := range sweep {
		var sum float64
		if from := c.kernel.first + k; from >= 0 && from+len(c.kernel.weights) <= len(x) {
			sum = floats.Dot(c.kernel.weights, x[from:][:len(c.kernel.weights)])
		} else {
			for i, weight := range c.kernel.weights {
				sum += weight * x[clamp(from+i, len(x))]
			}
		}
		sweep[k] = float32(microvolts * sum)
	}
	return sweep, true
}

// maxMicrovolts is far beyond any potential, and keeps sums of squares within single precision.
const maxMicrovolts = 1e12

// load makes piece hold the samples from first to end, and those about them that the baseline needs.
func (c *cutter) load(first, end int) {
	const length, margin = 8, 0.5 // s
	x := c.needle.Samples
	if c.mains == 0 {
		c.piece = x
		return
	}
	spare := int(margin * c.needle.Rate)
	if max(first-spare, 0) >= c.pieceFirst && min(end+spare, len(x)) <= c.pieceFirst+len(c.piece) {
		return
	}
	c.pieceFirst = clamp(first-spare, len(x))
	part := x[c.pieceFirst:min(max(end, 0)+int(length*c.needle.Rate), len(x))]
	c.piece = append(c.piece[:0], part...)
	for start := 0; start < len(part); {
		n := slices.IndexFunc(part[start:], math.IsNaN)
		if n < 0 {
			n = len(part) - start
		}
		// A stretch that is too short keeps its hum, which cleaning then treats as noise.
		stretch := c.piece[start : start+n]
		_, _ = dsp.RemoveHum(stretch, stretch, c.mains, c.needle.Rate)
		start += n + 1
	}
}

// baselineAt returns the median of the channel about a discharge, and the median distance from it.
func (c *cutter) baselineAt(time float64) (baseline, scatter float64) {
	const reach = 0.1 // s
	first := clamp(int((time-reach)*c.needle.Rate)-c.pieceFirst, len(c.piece))
	last := clamp(int((time+reach)*c.needle.Rate)-c.pieceFirst, len(c.piece))
	sample := sampleOf(nil, c.piece[first:last+1], 101)
	baseline = medianInPlace(sample)
	for i, value := range sample {
		sample[i] = math.Abs(value - baseline)
	}
	return baseline, medianInPlace(sample)
}

// clipping warns of a needle that stays at the end of its amplifier's range in several sweeps.
func (c *cutter) clipping(discharges []float64) (warnings []string) {
	const leastSamples, leastSweeps = 3, 3
	x := c.needle.Samples
	low, high := extremes(x)
	var clipped []float64
	for _, time := range discharges {
		first, count := clamp(int((time+c.grid.Start/1000)*c.needle.Rate), len(x)), 0
		for _, value := range x[first:min(first+c.grid.Samples, len(x))] {
			if value == low || value == high {
				count++
			}
		}
		if count >= leastSamples && count < c.grid.Samples/2 {
			clipped = append(clipped, time)
		}
	}
	if len(clipped) < leastSweeps {
		return nil
	}
	return []string{
		fmt.Sprintf("the scanning needle is clipped at %s\nthe peaks there are too low", listSome(clipped, c.word)),
	}
}
