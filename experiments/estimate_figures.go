package experiments

import (
	"fmt"
	"math"

	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// territoryFigure draws the estimated territory beside the needle's corridor, to scale.
func (r Estimated) territoryFigure(number int) report.Figure {
	c, _ := r.Estimator.Conditions()
	unit, grid := r.Unit(), r.Scan.Grid()
	bottom, top := grid.First, grid.Position(grid.Positions-1)
	layers := []report.Layer{
		report.Line{
			Name:   "the needle's corridor",
			X:      []float64{c.Setup.X, c.Setup.X},
			Y:      []float64{bottom, top},
			Colour: report.Black,
		},
		circle("territory", unit.X0, unit.Y0, unit.R0, false),
	}
	widest := unit.R0
	if r0, estimated := r.Estimates[model.R0.String()]; estimated {
		widest = r0.High
		layers = append(layers,
			circle("90% interval of its radius", unit.X0, unit.Y0, r0.Low, true),
			circle("", unit.X0, unit.Y0, r0.High, true))
	}
	x0, hasX := r.Estimates[model.X0.String()]
	if y0, hasY := r.Estimates[model.Y0.String()]; hasX && hasY {
		layers = append(layers, report.Line{
			Name:   "90% intervals of its centre",
			Colour: report.Vermilion,
			X:      []float64{x0.Low, x0.High, math.NaN(), unit.X0, unit.X0},
			Y:      []float64{unit.Y0, unit.Y0, math.NaN(), y0.Low, y0.High},
		})
	}
	middle := (bottom + top) / 2
	reach := 1.06 * max(top-middle, math.Abs(unit.X0-c.Setup.X)+widest, math.Abs(unit.Y0-middle)+widest, grid.Step)
	return report.Figure{
		Name: fmt.Sprint("territory-", number), Columns: 2,
		Caption: "The estimated territory, in a section across the muscle, with the skin toward the top. " +
			"A scan hardly tells left from right, so it may as well lie mirrored in the corridor.",
		Plots: []report.Plot{{
			X:      report.Axis{Label: "x, across the corridor (mm)", Min: c.Setup.X - reach, Max: c.Setup.X + reach},
			Y:      report.Axis{Label: "y, along the corridor (mm)", Min: middle - reach, Max: middle + reach},
			Layers: layers, Square: true, Unruled: true,
		}},
	}
}

func circle(name string, x, y, radius float64, dashed bool) report.Line {
	const corners = 96
	line := report.Line{Name: name, Colour: report.Blue, Dashed: dashed}
	for i := range corners + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		line.X, line.Y = append(line.X, x+radius*cos), append(line.Y, y+radius*sin)
	}
	return line
}

// likenessBlock draws the scan beside one that is simulated from its estimates.
func (r Estimated) likenessBlock(number int, p profile.Profile) report.Block {
	likeness, err := r.Likeness()
	if err != nil {
		return asWarning("no scan can be simulated from these estimates: " + err.Error())
	}
	window := scanfigure.Window(r.Scan.Grid(), p)
	given := scanfigure.Map(r.Scan, profile.Profile{}, window)
	simulated := scanfigure.Map(likeness.Scan, profile.Profile{}, window)
	given.Title, simulated.Title = "The scan", "Simulated from the estimates"
	return report.Figure{
		Name: fmt.Sprint("likeness-", number), Columns: 2, Plots: []report.Plot{given, simulated},
		Caption: "The scan, and the likest of 24 that are simulated from the estimates. Their fibres are drawn at " +
			"random, so the two should share their extent, their duration and their grain, but no single spike. A " +
			"gain or a time zero that the model leaves open is taken from the scan.",
	}
}
