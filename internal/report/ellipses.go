package report

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// An Ellipse is given in the units of the axes.
type Ellipse struct {
	X, Y         float64 // its centre
	Major, Minor float64 // half its length, and half its width
	Angle        float64 // of its length, from the X axis toward the Y axis, in degrees
}

// Ellipses are shapes to scale. Axes that fit the data hold their centres, and cut the rest off.
type Ellipses struct {
	Name    string
	Shapes  []Ellipse
	Opacity float64 // of their insides, from 0 to 1
	Dashed  bool
	Colour  Colour
}

func (e Ellipses) identity() (string, Colour) { return e.Name, e.Colour }

func (e Ellipses) extend(x, y *scale) {
	for _, shape := range e.Shapes {
		x.include(shape.X)
		y.include(shape.Y)
	}
}

func (e Ellipse) outline(place func(x, y float64) vg.Point) (points []vg.Point) {
	const corners = 64
	turnSin, turnCos := math.Sincos(e.Angle * math.Pi / 180)
	for i := range corners + 1 {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / corners)
		along, across := e.Major*cos, e.Minor*sin
		points = append(points, place(e.X+along*turnCos-across*turnSin, e.Y+along*turnSin+across*turnCos))
	}
	return points
}

func (e Ellipses) draw(c vg.Canvas, on area, s style) {
	var outlines [][]vg.Point
	for _, shape := range e.Shapes {
		if sum := shape.X + shape.Y + shape.Major + shape.Minor + shape.Angle; !math.IsNaN(sum - sum) {
			outlines = append(outlines, shape.outline(on.at))
		}
	}
	e.paint(c, on.Rectangle, s, outlines...)
}

func (e Ellipses) swatch(c vg.Canvas, box vg.Rectangle, s style) {
	const radius = 2.8
	e.paint(c, box, s, Ellipse{Major: radius, Minor: radius}.outline(func(x, y float64) vg.Point {
		return centre(box).Add(vg.Point{X: vg.Length(x), Y: vg.Length(y)})
	}))
}

func (e Ellipses) paint(c vg.Canvas, within vg.Rectangle, s style, outlines ...[]vg.Point) {
	clip := draw.Canvas{Rectangle: within}
	var insides, edges vg.Path
	for _, outline := range outlines {
		if polygon := clip.ClipPolygonXY(outline); len(polygon) > 0 && e.Opacity > 0 {
			addLine(&insides, polygon...)
			insides.Close()
		}
		for _, part := range clip.ClipLinesXY(outline) {
			addLine(&edges, part...)
		}
	}
	var dashes []vg.Length
	if e.Dashed {
		dashes = []vg.Length{2, 1.5}
	}
	fill(c, insides, s.faded(e.Opacity))
	stroke(c, edges, s.colour, 0.6, dashes...)
}
