package potentials

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/dsp"
)

// clean sets the signal: the samples with their gaps bridged, less their mean and any hum.
func (d *Decomposition) clean(samples []float64) (err error) {
	d.Signal = slices.Clone(samples)
	if missing := bridgeGaps(d.Signal); missing > 0 {
		d.warn("%d of the %d samples are missing; a straight line stands for them, and discharges there are lost",
			missing, len(samples))
	}
	if share := clippedShare(d.Signal); share > 1e-4 {
		d.warn("%.2g%% of the samples are clipped, so the largest potentials measure too small", 100*share)
	}
	floats.AddConst(-stat.Mean(d.Signal, nil), d.Signal)
	if d.SamplingRate < slowestRate {
		return nil
	}
	if mains, found := dsp.FindMains(d.Signal, d.SamplingRate); found {
		_, err = dsp.RemoveHum(d.Signal, d.Signal, mains, d.SamplingRate)
	}
	return err
}

// bridgeGaps draws a line across each run of NaN, and returns how many there were.
func bridgeGaps(x []float64) (missing int) {
	for first := 0; first < len(x); first++ {
		if !math.IsNaN(x[first]) {
			continue
		}
		end := first
		for end < len(x) && math.IsNaN(x[end]) {
			end++
		}
		var from, to float64
		if end < len(x) {
			from, to = x[end], x[end]
		}
		if first > 0 {
			from = x[first-1]
		}
		if end == len(x) {
			to = from
		}
		for i := first; i < end; i++ {
			x[i] = from + (to-from)*float64(i-first+1)/float64(end-first+1)
		}
		missing += end - first
	}
	return missing
}

// clippedShare is the share of samples that repeat the least or the greatest value of a signal that is not flat.
func clippedShare(x []float64) float64 {
	low, high, clipped := floats.Min(x), floats.Max(x), 0
	for i := 1; i < len(x) && low < high; i++ {
		if x[i] == x[i-1] && (x[i] == low || x[i] == high) {
			clipped++
		}
	}
	return float64(clipped) / float64(len(x))
}

// admit reports whether the signal is worth a search, and warns of its rate.
func (d *Decomposition) admit() bool {
	const flat = 1e-3 // µV
	switch {
	case floats.Max(d.Signal)-floats.Min(d.Signal) < flat:
		d.warn("no unit: the signal is flat")
		return false
	case d.SamplingRate < slowestRate:
		d.warn("no unit: a sampling rate of %g Hz is too slow to tell potentials apart; it takes %d Hz, "+
			"and %d Hz to measure them", d.SamplingRate, slowestRate, soundRate)
		return false
	case d.SamplingRate < soundRate:
		d.warn("a sampling rate of %g Hz is too slow for sharp spikes: amplitudes, phases and turns come out "+
			"too low, and rise times too long; %d Hz or more is sound", d.SamplingRate, soundRate)
	}
	return true
}
