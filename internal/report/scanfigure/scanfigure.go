// Package scanfigure draws scans and their profiles, negative up, for reports.
package scanfigure

import (
	"fmt"
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// The labels of a scan's axes.
const (
	TimeLabel      = "Time (ms)"
	PositionLabel  = "Position along the corridor (mm)"
	AmplitudeLabel = "Amplitude, negative up (µV)"
)

// Section shows a scan as a map with its trajectories, as stacked traces, and in the
// profile's two projections. The names of its figures' files start with the title.
func Section(title string, scan *electrode.Scan, p profile.Profile) report.Section {
	window := Window(scan.Grid(), p)
	shown := fmt.Sprintf("It shows %s to %s ms of the scan.", report.Number(window.Low), report.Number(window.High))
	stack, every := Traces(scan, window)
	which := "The trace at each position"
	if every > 1 {
		which = fmt.Sprintf("One trace in %d", every)
	}
	section := report.Section{Title: title, Blocks: []report.Block{
		report.Figure{Name: title + "-map", Plots: []report.Plot{Map(scan, p, window)},
			Caption: "The scan as a map, with the trajectories of its profile. Negative is up: " +
				"red is a negative potential, and the main spike lies on a positive trajectory. " + shown},
		report.Figure{Name: title + "-traces", Plots: []report.Plot{stack},
			Caption: which + ", negative up. The bar gives the scale."},
	}}
	if len(p.Trajectories) == 0 {
		section.Blocks = append(section.Blocks, report.Text(
			"The profile has no trajectory: nothing in the scan stands out from the noise for long enough."))
		return section
	}
	section.Blocks = append(section.Blocks, report.Figure{
		Name:  title + "-projections",
		Plots: []report.Plot{TimeProjection(scan.Grid(), p), AmplitudeProjection(scan.Grid(), p)},
		Caption: "The profile's two projections: the time and the amplitude, " +
			"negative up, of each trajectory along the corridor.",
	})
	return section
}

// Window returns the times, in ms, that hold a profile's signal with a margin; or all, if it has none.
func Window(grid electrode.Grid, p profile.Profile) model.Range {
	whole := model.Range{Low: grid.Start, High: grid.Time(grid.Samples - 1)}
	if len(p.Trajectories) == 0 {
		return whole
	}
	low, high := p.Highest.Time, p.Highest.Time
	if p.Extent != (profile.Extent{}) {
		low, high = p.Extent.FirstTime, p.Extent.LastTime
	}
	for _, trajectory := range p.Trajectories {
		for _, point := range trajectory.Points {
			low, high = min(low, point.Time), max(high, point.Time)
		}
	}
	margin := max(1, 0.15*(high-low), 3*grid.Interval())
	return model.Range{Low: max(whole.Low, low-margin), High: min(whole.High, high+margin)}
}

// samplesIn returns the first sample of a window, and the one after its last.
func samplesIn(grid electrode.Grid, window model.Range) (first, end int) {
	first = max(0, int(math.Floor((window.Low-grid.Start)/grid.Interval())))
	return first, min(grid.Samples, int(math.Ceil((window.High-grid.Start)/grid.Interval()))+1)
}

// stride returns the step that takes at most so many of n items.
func stride(n, most int) int { return max(1, (n+most-1)/most) }

// Map returns the scan within a window as a map, with the profile's trajectories.
func Map(scan *electrode.Scan, p profile.Profile, window model.Range) report.Plot {
	const mostRows, mostColumns = 500, 1200 // about the pixels of the image
	grid := scan.Grid()
	first, end := samplesIn(grid, window)
	rowStep, columnStep := stride(grid.Positions, mostRows), stride(end-first, mostColumns)

	heat := report.Heat{Label: AmplitudeLabel, Diverging: true}
	for sample := first; sample < end; sample += columnStep {
		heat.X = append(heat.X, grid.Time(sample)+float64(columnStep-1)*grid.Interval()/2)
	}
	for position := 0; position < grid.Positions; position += rowStep {
		row := make([]float64, len(heat.X))
		for sample := first; sample < end; sample++ {
			// A cell of several samples shows the largest, so that no spike is lost.
			u, cell := -float64(scan.At(sample, position)), &row[(sample-first)/columnStep]
			if math.Abs(u) > math.Abs(*cell) {
				*cell = u
			}
		}
		heat.Y, heat.Values = append(heat.Y, grid.Position(position)), append(heat.Values, row)
	}
	plot := report.Plot{
		X: report.Axis{Label: TimeLabel}, Y: report.Axis{Label: PositionLabel}, Layers: []report.Layer{heat},
	}
	for _, line := range trajectories(p, timeOf, positionOf) {
		line.Colour = report.Black
		plot.Layers = append(plot.Layers, line)
	}
	return plot
}

// Traces returns the traces within a window, each at the height of its position,
// and the step between those that it shows.
func Traces(scan *electrode.Scan, window model.Range) (plot report.Plot, every int) {
	const mostTraces = 41
	grid := scan.Grid()
	first, end := samplesIn(grid, window)
	every = stride(grid.Positions, mostTraces)
	plot = report.Plot{
		X: report.Axis{Label: TimeLabel}, Y: report.Axis{Label: PositionLabel}, Height: 230, Unruled: true,
	}

	gain := 0.0 // mm for each µV
	if peak := scan.Peak(); peak > 0 {
		gain = grid.Step * max(float64(every), float64(grid.Positions)/6) / peak
		bar := roundBelow(peak)
		plot.Layers = append(plot.Layers, report.ScaleBar{
			Height: bar * gain, Label: report.Number(bar) + " µV, negative up",
		})
	}
	for position := 0; position < grid.Positions; position += every {
		line := report.Line{Start: grid.Time(first), Step: grid.Interval(), Thin: true, Colour: report.Black}
		for sample := first; sample < end; sample++ {
			line.Y = append(line.Y, grid.Position(position)-gain*float64(scan.At(sample, position)))
		}
		plot.Layers = append(plot.Layers, line)
	}
	return plot, every
}

// roundBelow returns the largest of 1, 2 and 5 times a power of ten that is at most value.
func roundBelow(value float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(value)))
	for _, multiple := range []float64{5, 2} {
		if multiple*power <= value {
			return multiple * power
		}
	}
	return power
}

// TimeProjection returns each trajectory's time against position.
func TimeProjection(grid electrode.Grid, p profile.Profile) report.Plot {
	return projection(grid, p, TimeLabel, timeOf)
}

// AmplitudeProjection returns each trajectory's amplitude against position.
func AmplitudeProjection(grid electrode.Grid, p profile.Profile) report.Plot {
	return projection(grid, p, AmplitudeLabel, amplitudeOf)
}

func projection(grid electrode.Grid, p profile.Profile, label string, value func(profile.Point) float64) report.Plot {
	plot := report.Plot{
		X: report.Axis{Label: PositionLabel, Min: grid.First, Max: grid.Position(grid.Positions - 1)},
		Y: report.Axis{Label: label},
	}
	for _, line := range trajectories(p, positionOf, value) {
		plot.Layers = append(plot.Layers, line)
	}
	maxima := report.Points{Name: "maximum of a positive trajectory", Colour: report.Black}
	for _, trajectory := range p.Trajectories {
		for _, point := range trajectory.Maxima {
			if trajectory.Sign > 0 {
				maxima.X, maxima.Y = append(maxima.X, point.Position), append(maxima.Y, value(point))
			}
		}
	}
	if maxima.X != nil {
		plot.Layers = append(plot.Layers, maxima)
	}
	return plot
}

func timeOf(p profile.Point) float64      { return p.Time }
func positionOf(p profile.Point) float64  { return p.Position }
func amplitudeOf(p profile.Point) float64 { return p.Amplitude }

// trajectories returns a line for each sign that has any, broken between its trajectories.
func trajectories(p profile.Profile, x, y func(profile.Point) float64) (lines []report.Line) {
	for sign, line := range []report.Line{
		{Name: "positive trajectory", Colour: report.Vermilion},
		{Name: "negative trajectory", Colour: report.Blue, Dashed: true},
	} {
		for _, trajectory := range p.Trajectories {
			if trajectory.Sign != 1-2*sign {
				continue
			}
			for _, point := range trajectory.Points {
				line.X, line.Y = append(line.X, x(point)), append(line.Y, y(point))
			}
			line.X, line.Y = append(line.X, math.NaN()), append(line.Y, math.NaN())
		}
		if line.X != nil {
			lines = append(lines, line)
		}
	}
	return lines
}

// Fibres returns a section across the muscle, to scale, with the fibres and the corridor.
func Fibres(setup electrode.Setup, fibres []model.Fibre) report.Figure {
	top := setup.Grid.Position(setup.Grid.Positions - 1)
	corridor := report.Line{
		Name: "corridor", X: []float64{setup.X, setup.X}, Y: []float64{setup.Grid.First, top}, Colour: report.Black,
	}
	points := report.Points{Name: "fibre", Colour: report.Blue}
	middle := (setup.Grid.First + top) / 2
	reach := max(top-middle, setup.Grid.Step)
	for _, f := range fibres {
		points.X, points.Y = append(points.X, f.X), append(points.Y, f.Y)
		reach = max(reach, math.Abs(f.X-setup.X), math.Abs(f.Y-middle))
	}
	reach *= 1.06
	return report.Figure{
		Name:    "fibres",
		Columns: 2,
		Caption: "The fibres and the needle's corridor, in a section across the muscle. The skin is toward the top.",
		Plots: []report.Plot{{
			X:      report.Axis{Label: "x, across the corridor (mm)", Min: setup.X - reach, Max: setup.X + reach},
			Y:      report.Axis{Label: "y, along the corridor (mm)", Min: middle - reach, Max: middle + reach},
			Layers: []report.Layer{corridor, points}, Square: true, Unruled: true,
		}},
	}
}
