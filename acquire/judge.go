package acquire

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
)

// keepTime reports whether successive sweeps are more alike than chance would make them.
func keepTime(sweeps [][]float64) bool {
	// Interpolation makes neighbours alike, so each is compared with the next but one.
	const apart, sigmas = 2, 3
	var likeness []float64
	for i := apart; i < len(sweeps); i++ {
		if r := stat.Correlation(sweeps[i-apart], sweeps[i], nil); !math.IsNaN(r) {
			likeness = append(likeness, r)
		}
	}
	mean, deviation := stat.MeanStdDev(likeness, nil)
	return mean*math.Sqrt(float64(len(likeness))) > sigmas*deviation
}

// variation returns the share of a potential's energy that changes in the course of some sweeps.
// It compares the medians of a few runs of them, which leave out other units.
func variation(sweeps [][]float64) float64 {
	const runs = 6
	if len(sweeps) < runs {
		return math.NaN()
	}
	var common, total float64
	var column []float64
	for sample := range sweeps[0] {
		var sum float64
		for run := range runs {
			column = column[:0]
			for _, sweep := range sweeps[run*len(sweeps)/runs : (run+1)*len(sweeps)/runs] {
				column = append(column, sweep[sample])
			}
			value := medianInPlace(column)
			sum, total = sum+value, total+value*value
		}
		common += sum * sum / runs
	}
	return 1 - common/total
}

// glimpses returns a channel about some of the given times, evenly spread, without its drift.
func glimpses(channel electrode.Channel, times []float64) (sweeps [][]float64) {
	const reach, most = 15, 150 // ms; sweeps
	band := spikeBand{x: channel.Samples, rate: channel.Rate}
	band.short, band.long = band.samples(0.1), band.samples(4)
	half := band.samples(reach)
	for _, time := range sampleOf(nil, times, most) {
		sweeps = append(sweeps, band.cut(nil, time*channel.Rate-float64(half), 2*half))
	}
	return sweeps
}

// looksSwapped reports whether the scanning needle's channel follows a unit throughout and with one shape, while on
// the trigger's channel that unit's potential changes, as it does for a needle that moves.
func looksSwapped(ctx context.Context, s session, trigger Trigger) (bool, error) {
	const (
		whole  = 0.9 // of the recording
		steady = 0.2 // of the potential's energy
	)
	onTrigger, onNeedle := glimpses(s.trigger, trigger.Discharges), glimpses(s.needle, trigger.Discharges)
	own, covered := variation(onTrigger), trigger.coverage(s.duration())
	scans := own < steady/2 && trigger.rhythm.regular() &&
		keepTime(onNeedle) && variation(onNeedle) > max(own, steady/2)
	// A sound trigger that is lost for a while still has one shape, and only in a part of the recording.
	lost := own < steady/8 && covered > 0.25 && covered < whole && !keepTime(onNeedle)
	if scans || lost {
		return false, nil
	}
	other, err := findTrigger(ctx, s.needle, 0, s.joins)
	if err != nil || other.coverage(s.duration()) < whole {
		return false, err
	}
	onTrigger = glimpses(s.trigger, other.Discharges)
	moved := variation(glimpses(s.needle, other.Discharges))
	return keepTime(onTrigger) && moved < steady && variation(onTrigger) > max(2*moved, steady/2), nil
}

// judge warns of a scan that does not show a needle passing through the unit.
func judge(raw, cleaned *electrode.Scan, filled []Gap) []string {
	grid := raw.Grid()
	var traces [][]float64
	for p := range grid.Positions {
		at := grid.Position(p)
		if !slices.ContainsFunc(filled, func(g Gap) bool { return g.From <= at && at <= g.To }) {
			trace := raw.Trace(nil, p)
			floats.AddConst(-stat.Mean(trace, nil), trace)
			traces = append(traces, trace)
		}
	}
	const (
		same        = 0.02 // of the energy
		leastLength = 1    // mm
		edge        = 1.5  // ms
	)
	_, time := locate(cleaned)
	switch {
	case !keepTime(traces):
		return []string{"nothing on the scanning needle keeps time with the trigger, so the scan holds no unit\n" +
			"check the channels; the needle may have missed the unit"}
	case variation(traces) < same && grid.Step*float64(grid.Positions) >= leastLength:
		return []string{"the scan is the same at every position\n" +
			"the needle may not have moved, or the trigger and the scanning needle may be swapped"}
	case min(time-grid.Start, grid.Time(grid.Samples-1)-time) < edge:
		return []string{
			fmt.Sprintf("the unit's potential lies at %.3g ms, at the edge of the sweeps\ntake longer sweeps", time),
		}
	}
	return nil
}
