package scanfigure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/acquire"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/profile"
)

const recordingTimeLabel = "Time in the recording (s)"

// AssemblyPage shows how a scan was made from a rig's recording.
func AssemblyPage(title, finding string, a *acquire.Assembly) report.Page {
	page := report.Page{Title: title, Finding: finding}
	var warnings []report.Block
	for _, warning := range a.Warnings {
		warnings = append(warnings, report.Warning(sentences(warning)))
	}
	if warnings != nil {
		page.Add("", warnings...)
	}

	var blocks []report.Block
	if len(a.TriggerChannel.Samples) > 0 {
		blocks = append(blocks, triggerFigure(a.Trigger, a.TriggerChannel))
	}
	if a.Trigger.Rate > 0 {
		blocks = append(blocks, intervalFigure(a.Trigger))
	}
	page.Add("The trigger", blocks...)

	whole := Window(a.Scan.Grid(), profile.Profile{})
	plots := []report.Plot{Map(a.Raw, profile.Profile{}, whole), Map(a.Scan, profile.Profile{}, whole)}
	plots[0].Title, plots[1].Title = "As recorded", "After "+a.Cleaned.Describe()
	for i := range plots {
		heat := plots[i].Layers[0].(report.Heat)
		heat.Min, heat.Max = -a.Scan.Peak(), a.Scan.Peak()
		plots[i].Layers[0], plots[i].Height, plots[i].X.Label = heat, 190, "Time from the trigger (ms)"
	}
	caption := "The scan before and after cleaning, on one scale. " +
		"Red is a negative potential. Other units show as streaks."
	if a.Cleaned == profile.CleanOff {
		plots, caption = plots[:1], "The scan, not cleaned. Red is a negative potential."
	}
	page.Add("The scan", report.Figure{Name: "scan", Caption: caption, Plots: plots, Columns: 1})
	return page
}

// triggerFigure shows the whole channel and a second of it, with the spikes that were taken and left.
func triggerFigure(t acquire.Trigger, channel electrode.Channel) report.Figure {
	duration := float64(len(channel.Samples)) / channel.Rate
	// The second that is shown holds the first fault, if there is one.
	middle := t.Discharges[len(t.Discharges)/2]
	if len(t.Jumps) > 0 {
		middle = t.Jumps[0]
	} else if len(t.Pauses) > 0 {
		middle = max(t.Pauses[0].Start, min(t.Pauses[0].End, t.Discharges[0]))
	}
	figure := report.Figure{Name: "trigger", Columns: 1, Caption: "The trigger channel, whole and for one second."}
	for _, span := range [][2]float64{{0, duration}, {max(middle-0.5, 0), min(middle+0.5, duration)}} {
		first, end := int(span[0]*channel.Rate), min(int(span[1]*channel.Rate), len(channel.Samples))
		plot := report.Plot{
			X: report.Axis{Label: recordingTimeLabel, Min: span[0], Max: span[1]}, Height: 95,
			Y: report.Axis{Label: report.Label(channel.Name, channel.Unit)},
		}
		plot.Layers = append(pauses(t), report.Line{
			Y: channel.Samples[first:end], Start: float64(first) / channel.Rate, Step: 1 / channel.Rate,
			Thin: true, Colour: report.Grey,
		})
		for _, points := range []report.Points{
			{Name: "rejected", X: t.Rejected, Colour: report.Vermilion},
			{Name: "accepted", X: t.Discharges, Colour: report.Blue},
		} {
			points.X = slices.DeleteFunc(slices.Clone(points.X), func(x float64) bool {
				return x < span[0] || x > span[1]
			})
			for _, time := range points.X {
				points.Y = append(points.Y,
					channel.Samples[min(max(int(math.Ceil(time*channel.Rate)), 0), len(channel.Samples)-1)])
			}
			if len(points.X) > 0 {
				plot.Layers = append(plot.Layers, points)
			}
		}
		figure.Plots = append(figure.Plots, plot)
	}
	return figure
}

func pauses(t acquire.Trigger) []report.Layer {
	if len(t.Pauses) == 0 {
		return nil
	}
	spans := report.Spans{Name: "discharges missing"}
	for _, pause := range t.Pauses {
		spans.Start, spans.End = append(spans.Start, pause.Start), append(spans.End, pause.End)
	}
	return []report.Layer{spans}
}

func intervalFigure(t acquire.Trigger) report.Figure {
	points := report.Points{X: t.Discharges[1:], Colour: report.Blue}
	for i, time := range points.X {
		points.Y = append(points.Y, 1000*(time-t.Discharges[i]))
	}
	plot := report.Plot{
		X: report.Axis{Label: recordingTimeLabel}, Y: report.Axis{Label: "Interval (ms)", Zero: true}, Height: 110,
		Layers: append(pauses(t), report.Guide{At: 1000 / t.Rate}, points),
	}
	return report.Figure{Name: "intervals", Plots: []report.Plot{plot}, Caption: fmt.Sprintf(
		"The interval before each discharge. One unit gives one band about the median, here %.0f ms. "+
			"A missed discharge lies at twice that, and another unit's far below it.", 1000/t.Rate)}
}

// sentences turns each line of a message into a sentence.
func sentences(message string) string {
	var lines []string
	for line := range strings.SplitSeq(message, "\n") {
		lines = append(lines, strings.ToUpper(line[:1])+line[1:]+".")
	}
	return strings.Join(lines, " ")
}
