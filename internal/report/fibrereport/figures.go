package fibrereport

import (
	"fmt"
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// The names of some layers, and the label of an axis that the plots share.
const (
	resolvedName   = "resolved fibre"
	mirroredName   = "resolved, on one side or the other"
	unresolvedName = "not resolved"
	truthName      = "true fibre"
	positionLabel  = "y, along the corridor (mm)"
)

func (e Entry) fibresFigure(number int) report.Figure {
	section := e.section()
	return report.Figure{
		Name: fmt.Sprint("fibres-", number), Columns: 2, Plots: []report.Plot{section, e.endPlates(section.Y)},
		Caption: "Left: a section across the muscle, to scale, with the skin toward the top. A resolved fibre is " +
			"drawn with its diameter, and with the ellipse that holds its centre nine times in ten. A dashed " +
			"outline only marks where the fit has put a part of the unit that it cannot resolve. " +
			"Right: the end plates of the resolved fibres, with 90% intervals.",
	}
}

func circle(x, y, radius float64) report.Ellipse {
	return report.Ellipse{X: x, Y: y, Major: radius, Minor: radius}
}

func (e Entry) section() report.Plot {
	resolved := report.Ellipses{Name: resolvedName, Colour: report.Blue, Opacity: 0.8}
	mirrored := report.Ellipses{Name: mirroredName, Colour: report.Blue, Opacity: 0.25}
	errors := report.Ellipses{Name: "90% ellipse", Colour: report.Black}
	unresolved := report.Ellipses{Name: unresolvedName, Colour: report.Grey, Dashed: true}
	territory := report.Ellipses{Name: "territory", Colour: report.Green, Opacity: 0.07}
	truth := report.Ellipses{Name: truthName, Colour: report.Vermilion}
	for _, f := range e.Fibres {
		x, y, radius := f.X.Value, f.Y.Value, model.Fibre{Velocity: f.V.Value}.Diameter()/2
		blur := report.Ellipse{X: x, Y: y, Major: f.Ellipse.Major, Minor: f.Ellipse.Minor, Angle: f.Ellipse.Angle}
		switch {
		case !f.Resolved:
			blur.Major, blur.Minor = blur.Major+radius, blur.Minor+radius
			unresolved.Shapes = append(unresolved.Shapes, blur)
			continue
		case f.EitherSide:
			mirrored.Shapes = append(mirrored.Shapes, circle(x, y, radius), circle(2*e.Setup.X-x, y, radius))
		default:
			resolved.Shapes = append(resolved.Shapes, circle(x, y, radius))
		}
		errors.Shapes = append(errors.Shapes, blur)
	}
	for _, f := range e.Truth {
		truth.Shapes = append(truth.Shapes, circle(f.X, f.Y, f.Diameter()/2))
	}
	x0, hasX := e.Estimates[model.X0.String()]
	y0, hasY := e.Estimates[model.Y0.String()]
	if r0, hasR := e.Estimates[model.R0.String()]; hasX && hasY && hasR && e.Explained && len(e.Fibres) > 0 {
		territory.Shapes = append(territory.Shapes, circle(x0.Value, y0.Value, r0.Value))
	}

	plot := report.Plot{Title: "Section", Square: true, Unruled: true}
	plot.X, plot.Y = e.frame(territory, resolved, mirrored, truth, centres(unresolved))
	grid := e.Scan.Grid()
	plot.Layers = append(plot.Layers, report.Line{
		Name: "corridor", Colour: report.Black, Thin: true,
		X: []float64{e.Setup.X, e.Setup.X}, Y: []float64{grid.First, grid.Position(grid.Positions - 1)},
	})
	for _, layer := range []report.Ellipses{e.core(plot.Y), territory, unresolved, mirrored, resolved, errors, truth} {
		if len(layer.Shapes) > 0 {
			plot.Layers = append(plot.Layers, layer)
		}
	}
	return plot
}

// core returns a concentric needle's core, edge on, near the top of an axis.
func (e Entry) core(y report.Axis) report.Ellipses {
	const halfLength, drawnWidth, bevel = 0.29, 0.012, 15
	core := report.Ellipses{Name: "needle's core", Colour: report.Orange, Opacity: 1}
	if grid := e.Scan.Grid(); e.Setup.Shape == electrode.Concentric {
		top := min(y.Max-1.1*halfLength, grid.Position(grid.Positions-1))
		core.Shapes = []report.Ellipse{{X: e.Setup.X, Y: top, Major: halfLength, Minor: drawnWidth, Angle: 90 - bevel}}
	}
	return core
}

func centres(layer report.Ellipses) (points report.Ellipses) {
	for _, shape := range layer.Shapes {
		points.Shapes = append(points.Shapes, circle(shape.X, shape.Y, 0))
	}
	return points
}

// frame returns axes of one scale that hold some circles and a piece of the corridor.
func (e Entry) frame(layers ...report.Ellipses) (x, y report.Axis) {
	const leastReach, margin = 0.6, 1.15 // mm, and a factor
	across, along := model.Range{Low: e.Setup.X, High: e.Setup.X}, model.Range{Low: math.Inf(1), High: math.Inf(-1)}
	for _, layer := range layers {
		for _, s := range layer.Shapes {
			across = model.Range{Low: min(across.Low, s.X-s.Major), High: max(across.High, s.X+s.Major)}
			along = model.Range{Low: min(along.Low, s.Y-s.Major), High: max(along.High, s.Y+s.Major)}
		}
	}
	if grid := e.Scan.Grid(); along.Low > along.High {
		along = model.Range{Low: grid.First, High: grid.Position(grid.Positions - 1)}
	}
	reach := margin * max((across.High-across.Low)/2, (along.High-along.Low)/2, leastReach)
	return report.Axis{Label: "x, across the corridor (mm)", Min: across.At(0.5) - reach, Max: across.At(0.5) + reach},
		report.Axis{Label: positionLabel, Min: along.At(0.5) - reach, Max: along.At(0.5) + reach}
}

// endPlates returns those of the resolved fibres, each at its height in the section.
func (e Entry) endPlates(y report.Axis) report.Plot {
	plot := report.Plot{Title: "End plates", Y: y, Square: true, Unruled: true}
	plot.X.Label = "z, along the fibres (mm)"
	bars, plates := report.Line{Colour: report.Blue}, report.Points{Name: "end plate", Colour: report.Blue}
	for _, f := range e.Fibres {
		if f.Resolved {
			bars.X = append(bars.X, f.Z.Low, f.Z.High, math.NaN())
			bars.Y = append(bars.Y, f.Y.Value, f.Y.Value, math.NaN())
			plates.X, plates.Y = append(plates.X, f.Z.Value), append(plates.Y, f.Y.Value)
		}
	}
	if plates.X != nil {
		plot.Layers = append(plot.Layers, bars, plates)
	}
	if e.Truth != nil {
		truth := report.Points{Name: "true end plate", Colour: report.Vermilion}
		for _, f := range e.Truth {
			truth.X, truth.Y = append(truth.X, f.Z), append(truth.Y, f.Y)
		}
		plot.Layers = append(plot.Layers, truth)
	}
	if plot.Layers == nil {
		plot.Title, plot.X.Max = "End plates: no fibre is resolved", e.Setup.FibreLength
	}
	return plot
}

func (e Entry) fitFigure(number int) report.Figure {
	grid := e.Scan.Grid()
	residual := electrode.NewScan(grid)
	for sample := range grid.Samples {
		for position, value := range e.Scan.Row(sample) {
			residual.Row(sample)[position] = value - e.Potential.At(sample, position)
		}
	}
	window, peak := scanfigure.Window(grid, profile.Extract(e.Scan, profile.Settings{})), e.Scan.Peak()
	draw := func(title string, scan *electrode.Scan, limit float64) report.Plot {
		plot := scanfigure.Map(scan, profile.Profile{}, window)
		heat := plot.Layers[0].(report.Heat)
		heat.Label, heat.Min, heat.Max = "µV, negative up", -limit, limit
		plot.Title, plot.Y.Label, plot.Layers, plot.Height = title, positionLabel, []report.Layer{heat}, 130
		return plot
	}
	return report.Figure{
		Name: fmt.Sprint("fit-", number), Columns: 3,
		Plots: []report.Plot{draw("Scan", e.Scan, peak), draw("Fit", e.Potential, peak), draw("Residual", residual, 0)},
		Caption: "The scan, the potential of the fitted fibres, and their difference, which has a scale of its own. " +
			"Noise leaves speckle and jitter leaves stripes, each one position high. " +
			"A patch that spans many positions is something that the fit has missed.",
	}
}
