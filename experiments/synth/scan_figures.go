package synth

import (
	"fmt"

	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// scanSections shows a scan as it was recorded, after cleaning and without background, and its unit's fibres.
func scanSections(item Item, fibres []model.Fibre) []report.Section {
	examined := profile.Examine(item.Scan, profile.CleanMLSS, profile.Settings{})
	grid, cleaned, found := item.Scan.Grid(), examined.Scan, examined.Profile
	window := scanfigure.Window(grid, found)
	plots := []report.Plot{
		scanfigure.Map(item.Scan, profile.Profile{}, window),
		scanfigure.Map(cleaned, found, window),
		scanfigure.Map(item.Clean, profile.Profile{}, window),
		sectionPlot(fibres, *item.Truth.Needle, model.Range{Low: grid.First, High: grid.Position(grid.Positions - 1)}),
	}
	for i, title := range []string{"As recorded", "Cleaned, with its profile", "The unit alone", "Its fibres"} {
		plots[i].Title, plots[i].Height = title, 170
	}
	caption := fmt.Sprintf("A unit of %d fibres. Fractions found: %d. Red is a negative potential; "+
		"below the unit, where only the cannula crosses it, the sign is inverted.", len(fibres), len(found.Fractions))
	return []report.Section{
		{
			Title:  item.Name,
			Blocks: []report.Block{report.Figure{Name: item.Name, Caption: caption, Plots: plots, Columns: 2}},
		},
	}
}

// sectionPlot shows fibres about the middle of a corridor.
func sectionPlot(fibres []model.Fibre, middle Place, corridor model.Range) report.Plot {
	points := report.Points{Colour: report.Blue}
	for _, f := range fibres {
		points.X, points.Y = append(points.X, f.X-middle.X), append(points.Y, f.Y-middle.Y)
	}
	return report.Plot{
		X:      report.Axis{Label: "Across the corridor (mm)", Min: corridor.Low, Max: corridor.High},
		Y:      report.Axis{Label: scanfigure.PositionLabel, Min: corridor.Low, Max: corridor.High},
		Layers: []report.Layer{report.Guide{Direction: report.Vertical}, points},
	}
}

// rigSections shows the start of a rig's two needles, and the scan that they hold.
func rigSections(item Item) []report.Section {
	const shown = 1 // s
	figure := report.Figure{
		Name: item.Name, Columns: 1,
		Caption: "A second from the middle of the recording, and the unit's own scan, which is timed from the trigger.",
	}
	for _, channel := range item.Recording.Channels[:2] {
		first := len(channel.Samples) / 2
		line := report.Line{
			Y:     channel.Samples[first:min(first+int(shown*channel.Rate), len(channel.Samples))],
			Start: float64(first) / channel.Rate, Step: 1 / channel.Rate, Thin: true, Colour: report.Blue,
		}
		figure.Plots = append(figure.Plots, report.Plot{
			Title: channel.Name, X: report.Axis{Label: "Time (s)"}, Y: report.Axis{Label: "Potential (µV)"},
			Layers: []report.Layer{line}, Height: 70,
		})
	}
	window := scanfigure.Window(item.Clean.Grid(), profile.Profile{})
	alone := scanfigure.Map(item.Clean, profile.Profile{}, window)
	alone.Title, alone.Height = "The unit alone", 170
	figure.Plots = append(figure.Plots, alone)
	return []report.Section{{Title: item.Name, Blocks: []report.Block{figure}}}
}
