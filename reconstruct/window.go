package reconstruct

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
)

// findWindow returns the samples in which spikes stand out of the noise, with a margin. Noise is the
// RMS of the scan's, in µV. Tau is the action potential's duration and spread that of the arrivals, in ms.
func findWindow(scan *electrode.Scan, noise, tau, spread float64) window {
	const (
		block               = 0.3         // mm: the median over this much ignores what one trace alone holds
		standsOut           = 9           // times the noise in the mean of a block
		faintest            = 0.002       // of the highest spike
		margin, least, most = 14, 48, 300 // times tau
	)
	grid := scan.Grid()
	bin := min(max(int(math.Round(block/grid.Step)), 1), grid.Positions)
	heights := spikeHeights(scan, bin, max(int(math.Round(3*tau/grid.Interval())), 1))
	threshold := max(standsOut*noise*math.Sqrt(6/float64(bin)), faintest*slices.Max(heights))
	first, end := grid.Samples, 0
	for i, height := range heights {
		if height > threshold {
			first, end = min(first, i), i+1
		}
	}
	if first >= end {
		first, end = 0, grid.Samples
	}
	length := float64(end-first)*grid.Interval() + 2*(margin*tau+1.5*spread)
	if length > most*tau {
		first = slices.Index(heights, slices.Max(heights))
		end = first
	}
	samples := int(clamp(length, least*tau, most*tau) / grid.Interval())
	samples = min(max(samples, minSamples), grid.Samples)
	return window{min(max((first+end-samples)/2, 0), grid.Samples-samples), samples}
}

// spikeHeights returns, for each sample, how far the second difference in time, at a lag in samples,
// varies along the corridor. It takes the median over each bin of positions.
func spikeHeights(scan *electrode.Scan, bin, lag int) []float64 {
	grid := scan.Grid()
	heights, values := make([]float64, grid.Samples), make([]float32, bin)
	for i := lag; i+lag < grid.Samples; i++ {
		before, now, after := scan.Row(i-lag), scan.Row(i), scan.Row(i+lag)
		// What is the same all along the corridor is the wave's end at a tendon, unless the corridor is short.
		low, high := float32(math.Inf(1)), float32(math.Inf(-1))
		if grid.Positions < 3*bin {
			low, high = 0, 0
		}
		for p := 0; p+bin <= grid.Positions; p += bin {
			for j := range values {
				values[j] = before[p+j] - 2*now[p+j] + after[p+j]
			}
			slices.Sort(values)
			median := (values[(bin-1)/2] + values[bin/2]) / 2
			low, high = min(low, median), max(high, median)
		}
		heights[i] = float64(high - low)
	}
	return heights
}
