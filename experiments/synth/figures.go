package synth

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/report"
)

// recordingSection shows a stretch of a recording's first channel, and the units that make it.
func recordingSection(item Item) report.Section {
	const stretch = 0.3 // s
	channel, truth := item.Recording.Channels[0], item.Truth
	middle := float64(len(channel.Samples)) / channel.Rate / 2
	if n := len(truth.Active); n > 0 {
		middle = (truth.Active[n/2].Start + truth.Active[n/2].End) / 2
	}
	first := max(int((middle-stretch/2)*channel.Rate), 0)
	shown := channel.Samples[first:min(first+int(stretch*channel.Rate), len(channel.Samples))]
	section := report.Section{Title: item.Name, Blocks: []report.Block{report.Figure{
		Name: item.Name + "-detail", Caption: "Part of the recording. Positive is up.",
		Plots: []report.Plot{{
			X: report.Axis{Label: "Time (s)"}, Y: report.Axis{Label: "Potential (µV)"}, Height: 90,
			Layers: []report.Layer{
				report.Line{
					Y:      shown,
					Start:  float64(first) / channel.Rate,
					Step:   1 / channel.Rate,
					Thin:   true,
					Colour: report.Blue,
				},
			},
		}},
	}}}

	firing := slices.DeleteFunc(slices.Clone(truth.Units), func(u UnitTruth) bool { return len(u.Discharges) == 0 })
	if len(firing) == 0 {
		return section
	}
	caption := fmt.Sprintf("%d of %d units fire, at a drive of %s%%",
		len(firing), len(truth.Units), report.Number(slices.Max(truth.Drive)))
	if truth.Severity > 0 {
		caption += fmt.Sprintf("; the severity is %.2f", truth.Severity)
	}
	section.Blocks = append(section.Blocks, report.Figure{
		Name: item.Name + "-truth", Caption: caption + ".", Columns: 2,
		Plots: []report.Plot{dischargePlot(firing, middle), potentialPlot(firing, truth.PotentialRate)},
	})
	return section
}

// dischargePlot marks the discharges within half a second of a time.
func dischargePlot(units []UnitTruth, middle float64) report.Plot {
	marks := report.Points{Colour: report.Black}
	for rank, unit := range units {
		for _, time := range unit.Discharges {
			if math.Abs(time-middle) < 0.5 {
				marks.X, marks.Y = append(marks.X, time), append(marks.Y, float64(rank+1))
			}
		}
	}
	return report.Plot{
		Title:   "Discharges",
		X:       report.Axis{Label: "Time (s)"},
		Y:       report.Axis{Label: "Unit"},
		Layers:  []report.Layer{marks},
		Height:  120,
		Unruled: true,
	}
}

// amplitude returns the unit's potential in the first channel from peak to peak, in µV.
func (u UnitTruth) amplitude() float64 {
	return float64(slices.Max(u.Potentials[0]) - slices.Min(u.Potentials[0]))
}

func potentialPlot(units []UnitTruth, rate float64) report.Plot {
	const shown, longest = 4, 25 // potentials, and ms of each
	units = slices.SortedFunc(slices.Values(units), func(a, b UnitTruth) int {
		return cmp.Compare(b.amplitude(), a.amplitude())
	})
	plot := report.Plot{
		Title:  "The largest potentials",
		X:      report.Axis{Label: "Time after the discharge (ms)"},
		Y:      report.Axis{Label: "Potential (µV)"},
		Height: 120,
	}
	for i, unit := range units[:min(shown, len(units))] {
		line := report.Line{Step: 1000 / rate, Thin: true, Colour: report.Blue + report.Colour(i)}
		for _, value := range unit.Potentials[0][:min(int(longest*rate/1000), len(unit.Potentials[0]))] {
			line.Y = append(line.Y, float64(value))
		}
		plot.Layers = append(plot.Layers, line)
	}
	return plot
}
