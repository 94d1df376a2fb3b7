package features

import (
	"cmp"
	"context"
	"math"

	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/potentials"
)

func init() {
	windowFamilies.Add("units", func() WindowFamily { return &Units{} })
}

// Units is the family of the clinical measures of motor unit potentials, from a full decomposition by package
// potentials. Each feature but the last three is a mean over the units that are sure.
//
//	amplitude, duration, area, rise_time, phases, turns   geometric means of potentials.Measures
//	thickness     area / amplitude, likewise
//	size_index    its arithmetic mean
//	rate          the geometric mean of the units' firing rates
//	explained     the share of the high-passed energy that the units account for
//	left_over     the share of the time for which other activity is left, which tells of the effort
//	count         the number of units
//
// The samples must be in µV, with their slow waves: a high-pass filter changes a potential's duration.
// A window with no unit gives the values of one that barely counts: one phase of 40 µV and 1 ms, at 3 Hz.
type Units struct {
	Names []string `json:"names"`
	// Log takes the natural logarithm of every geometric mean.
	Log bool `json:"log"`
}

var faintestUnit = potentials.Unit{
	Rate: 3,
	Measures: potentials.Measures{
		Amplitude: 40, Duration: 1, Area: 20, RiseTime: 0.5, Phases: 1, Turns: 1, SizeIndex: -2.3,
	},
}

func (u *Units) plan(signal WindowSignal) (windowPlan, error) {
	var d *potentials.Decomposition
	mean := func(of func(potentials.Unit) float64) (mean float64) {
		if len(d.Units) == 0 {
			return of(faintestUnit)
		}
		for _, unit := range d.Units {
			mean += of(unit) / float64(len(d.Units))
		}
		return mean
	}
	offered := map[string]measured{
		"size_index": {Feature{Name: "size_index"}, func() float64 {
			return mean(func(u potentials.Unit) float64 { return u.SizeIndex })
		}},
		"explained": {Feature{Name: "explained"}, func() float64 { return d.Explained }},
		"left_over": {Feature{Name: "left_over"}, func() float64 { return d.LeftOver }},
		"count":     {Feature{Name: "count"}, func() float64 { return float64(len(d.Units)) }},
	}
	for feature, of := range map[Feature]func(potentials.Unit) float64{
		{"amplitude", "µV"}: func(u potentials.Unit) float64 { return u.Amplitude },
		{"duration", "ms"}:  func(u potentials.Unit) float64 { return u.Duration },
		{"area", "µV·ms"}:   func(u potentials.Unit) float64 { return u.Area },
		{"thickness", "ms"}: func(u potentials.Unit) float64 { return u.Area / u.Amplitude },
		{"rise_time", "ms"}: func(u potentials.Unit) float64 { return u.RiseTime },
		{"phases", ""}:      func(u potentials.Unit) float64 { return float64(u.Phases) },
		{"turns", ""}:       func(u potentials.Unit) float64 { return float64(u.Turns) },
		{"rate", "1/s"}:     func(u potentials.Unit) float64 { return u.Rate },
	} {
		offered[feature.Name] = magnitude{log: u.Log}.sized(feature.Name, feature.Unit, func() float64 {
			return math.Exp(mean(func(u potentials.Unit) float64 { return math.Log(of(u)) }))
		})
	}
	chosen, err := choose(u.Names, offered)
	if err := cmp.Or(err, settings.Within("the sampling rate", signal.Rate, 2000, math.Inf(1))); err != nil {
		return windowPlan{}, err
	}
	shortest := int(math.Ceil(potentials.ShortestRecording * signal.Rate))
	return needlePlan(signal, "units.", chosen, shortest, func(x []float64) (err error) {
		d, err = potentials.Decompose(context.Background(), x, signal.Rate)
		return err
	}), nil
}
