package main

import (
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/internal/report"
)

// addCriteria shows how each channel's threshold was chosen, as in the first figure of Guerrero and Macías.
func (d detection) addCriteria(page *report.Page) {
	var plots []report.Plot
	for i, channel := range d.Channels {
		c := channel.Criterion
		if c == nil {
			continue
		}
		chosen, unit := c.Thresholds[c.Chosen], d.searched.Channels[i].Unit
		plots = append(plots, report.Plot{
			Title: fmt.Sprintf("%s: %s %s", channel.Name, report.Number(chosen), unit), Height: 110,
			X: report.Axis{Label: report.Label("Threshold", unit), Log: true},
			Y: report.Axis{Label: "Standard score of the runs"},
			Layers: []report.Layer{
				report.Guide{
					Name: "chosen threshold", Direction: report.Vertical, At: chosen, Colour: report.Vermilion,
				},
				report.Line{X: c.Thresholds, Y: c.Scores, Colour: report.Blue},
			},
		})
	}
	const caption = "How many runs each threshold leaves in the envelope, in deviations from the number that chance " +
		"would leave. The least is chosen. A wide, flat floor means that the choice matters little."
	var figures []report.Block
	for group := range slices.Chunk(plots, plotsInFigure) {
		figure := report.Figure{Name: "criterion", Caption: caption, Plots: group, Columns: 2}
		if len(plots) > plotsInFigure {
			figure.Name += fmt.Sprint("-", len(figures)+1)
		}
		figures = append(figures, figure)
	}
	if len(figures) > 0 {
		page.Add("The threshold", figures...)
	}
}
