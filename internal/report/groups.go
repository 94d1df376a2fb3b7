package report

import (
	"slices"

	"gonum.org/v1/plot/vg"
)

// Boxes, Bars and Estimates have an item for each category of the X axis, or
// lie on their side if it is the Y axis that has categories. Several such
// layers in one plot stand side by side.

// lanes places one layer's items along the axis of positions.
type lanes struct {
	positions, values *scale
	sideways          bool
	offset, width     vg.Length // of this layer's item, from its position
}

func orient(x, y *scale) (positions, values *scale, sideways bool) {
	if len(y.Categories) > 0 {
		return y, x, true
	}
	return x, y, false
}

// newLanes shares out the room between positions that lie spacing apart.
func newLanes(on area, spacing float64) lanes {
	const widestItem = 26
	var l lanes
	l.positions, l.values, l.sideways = orient(on.x, on.y)
	room := (l.positions.end - l.positions.start) * vg.Length(0.76*spacing/(l.positions.high-l.positions.low))
	step := max(-widestItem, min(widestItem, room/vg.Length(on.slots)))
	l.offset, l.width = step*(vg.Length(on.slot)-vg.Length(on.slots-1)/2), max(step, -step)*0.88
	return l
}

// at returns a point of the item at a position, across widths from its middle.
func (l lanes) at(position, value float64, across vg.Length) vg.Point {
	p := vg.Point{X: l.positions.at(position) + l.offset + across*l.width, Y: l.values.clamped(value)}
	if l.sideways {
		p.X, p.Y = p.Y, p.X
	}
	return p
}

func (l lanes) box(position, from, to float64) vg.Rectangle {
	return vg.Rectangle{Min: l.at(position, from, -0.5), Max: l.at(position, to, 0.5)}
}

// addInterval adds a line with a cap at each end.
func (l lanes) addInterval(path *vg.Path, position, low, high float64) {
	if !finite(low) || !finite(high) {
		return
	}
	half := min(0.25, 2.5/l.width)
	addLine(path, l.at(position, low, 0), l.at(position, high, 0))
	for _, end := range []float64{low, high} {
		if l.values.contains(end) {
			addLine(path, l.at(position, end, -half), l.at(position, end, half))
		}
	}
}

// Bars rise from zero, with an optional interval on each.
type Bars struct {
	Name      string
	Values    []float64
	Low, High []float64
	Colour    Colour
}

func (b Bars) identity() (string, Colour) { return b.Name, b.Colour }

func (b Bars) extend(x, y *scale) {
	Estimates(b).extend(x, y)
	_, values, _ := orient(x, y)
	values.Zero = true
}

func (b Bars) draw(c vg.Canvas, on area, s style) {
	l := newLanes(on, 1)
	var bars, intervals vg.Path
	for i, value := range b.Values {
		if at := float64(i); finite(value) && l.positions.contains(at) {
			addBox(&bars, l.box(at, 0, value))
			l.addInterval(&intervals, at, element(b.Low, i), element(b.High, i))
		}
	}
	fill(c, bars, s.faded(0.85))
	stroke(c, intervals, ink, 0.6)
}

func (Bars) swatch(c vg.Canvas, box vg.Rectangle, s style) { fillBox(c, box, s.faded(0.85)) }

// Estimates are dots, with an optional interval on each.
type Estimates struct {
	Name      string
	Values    []float64
	Low, High []float64
	Colour    Colour
}

func (e Estimates) identity() (string, Colour) { return e.Name, e.Colour }

func (e Estimates) extend(x, y *scale) {
	positions, values, _ := orient(x, y)
	positions.include(-0.5, float64(len(e.Values))-0.5)
	values.include(slices.Concat(e.Values, e.Low, e.High)...)
}

func (e Estimates) draw(c vg.Canvas, on area, s style) {
	l := newLanes(on, 1)
	var intervals vg.Path
	var dots []vg.Point
	for i, value := range e.Values {
		if at := float64(i); l.positions.contains(at) {
			l.addInterval(&intervals, at, element(e.Low, i), element(e.High, i))
			if l.values.contains(value) {
				dots = append(dots, l.at(at, value, 0))
			}
		}
	}
	stroke(c, intervals, s.colour, 1)
	s.drawMarkers(c, 2.4, s.colour, dots...)
}

func (e Estimates) swatch(c vg.Canvas, box vg.Rectangle, s style) {
	if e.Low != nil {
		strokeAcross(c, box, s.colour, 1)
	}
	s.drawMarkers(c, 2.4, s.colour, centre(box))
}
