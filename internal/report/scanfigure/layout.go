package scanfigure

import (
	"fmt"
	"math"
	"strconv"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// MarkedSection is Section with the unit's layout marked on the map, its trajectories numbered,
// and its macro potential.
func MarkedSection(title string, scan *electrode.Scan, p profile.Profile, l profile.Layout) report.Section {
	section := Section(title, scan, p)
	window := Window(scan.Grid(), p)
	for i, block := range section.Blocks {
		figure, _ := block.(report.Figure)
		switch figure.Name {
		case title + "-map":
			plot := &figure.Plots[0]
			plot.Height = 260
			plot.Layers = append(plot.Layers, marks(p, l, window)...)
			plot.Layers = append(plot.Layers, numbers(p, timeOf, positionOf))
			figure.Caption += " Numbers are those of the trajectories, and F marks each fraction."
			section.Blocks[i] = figure
		case title + "-projections":
			figure.Plots[0].Layers = append(figure.Plots[0].Layers, numbers(p, positionOf, timeOf))
			// Amplitudes crowd round zero, where many numbers would hide them.
			if len(p.Trajectories) <= 12 {
				figure.Plots[1].Layers = append(figure.Plots[1].Layers, numbers(p, positionOf, amplitudeOf))
			}
		}
	}
	if m := l.Macro; m != nil {
		line := report.Line{Y: m.Values, Start: scan.Grid().Start, Step: scan.Grid().Interval(), Colour: report.Black}
		section.Blocks = append(section.Blocks, report.Figure{
			Name: title + "-macro",
			Plots: []report.Plot{{
				X:      report.Axis{Label: TimeLabel},
				Y:      report.Axis{Label: AmplitudeLabel},
				Layers: []report.Layer{line},
				Height: 120,
			}},
			Caption: fmt.Sprintf(
				"The macro potential: the mean from %g to %g mm, where only the cannula lies in the unit, "+
					"with its sign restored.", m.From, m.To),
		})
	}
	return section
}

// marks returns upright bars at the map's left edge for the parts of a layout, and the scan's extremes.
func marks(p profile.Profile, l profile.Layout, window model.Range) (layers []report.Layer) {
	bars := func(name string, colour report.Colour, time float64, stretches []profile.Stretch) {
		line := report.Line{Name: name, Colour: colour, Markers: true}
		for _, s := range stretches {
			line.X, line.Y = append(line.X, time, time, math.NaN()), append(line.Y, s.From, s.To, math.NaN())
		}
		if len(stretches) > 0 {
			layers = append(layers, line)
		}
	}
	var fractions []profile.Stretch
	var names report.Tags
	for i, f := range p.Fractions {
		fractions = append(fractions, profile.Stretch{From: f.From, To: f.To})
		names.X, names.Y = append(names.X, window.At(0.052)), append(names.Y, (f.From+f.To)/2)
		names.Text = append(names.Text, "F"+strconv.Itoa(i+1))
	}
	bars("silent area", report.Grey, window.At(0.02), l.SilentAreas)
	bars("fraction", report.Green, window.At(0.02), fractions)
	bars("polyphasic", report.Purple, window.At(0.98), l.Polyphasic)
	if l.Macro != nil {
		bars("cannula only", report.Orange, window.At(0.02), []profile.Stretch{l.Macro.Stretch})
	}
	if len(p.Trajectories) > 0 {
		layers = append(layers, report.Points{
			Name: "highest and lowest point", Colour: report.Sky,
			X: []float64{p.Highest.Time, p.Lowest.Time}, Y: []float64{p.Highest.Position, p.Lowest.Position},
		})
	}
	return append(layers, names)
}

// numbers tags each trajectory, from 1, a third of the way along it.
func numbers(p profile.Profile, x, y func(profile.Point) float64) (tags report.Tags) {
	for i, t := range p.Trajectories {
		point := t.Points[len(t.Points)/3]
		tags.X = append(tags.X, x(point))
		tags.Y = append(tags.Y, y(point))
		tags.Text = append(tags.Text, strconv.Itoa(i+1))
	}
	return tags
}
