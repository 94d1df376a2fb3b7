package synth

import (
	"fmt"

	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// scanSections shows a scan as it was recorded, after the median filter and without background, and its unit's fibres.
func scanSections(item Item, fibres []model.Fibre) []report.Section {
	grid, width := item.Scan.Grid(), profile.BackgroundMedian
	found := profile.Extract(item.Scan, profile.Settings{Median: width})
	window := scanfigure.Window(grid, found)
	plots := []report.Plot{
		scanfigure.Map(item.Scan, profile.Profile{}, window),
		scanfigure.Map(profile.Median(item.Scan, width), found, window),
		scanfigure.Map(item.Clean, profile.Profile{}, window),
		sectionPlot(fibres, *item.Truth.Needle, model.Range{Low: grid.First, High: grid.Position(grid.Positions - 1)}),
	}
	for i, title := range []string{"As recorded", fmt.Sprintf("Median of %d, with its profile", width), "The unit alone", "Its fibres"} {
		plots[i].Title, plots[i].Height = title, 170
	}
	caption := fmt.Sprintf("A unit of %d fibres. Fractions found: %d. Red is a negative potential; below the unit, where only the cannula crosses it, the sign is inverted.", len(fibres), len(found.Fractions))
	return []report.Section{{Title: item.Name, Blocks: []report.Block{report.Figure{Name: item.Name, Caption: caption, Plots: plots, Columns: 2}}}}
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
