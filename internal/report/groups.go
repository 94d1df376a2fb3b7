package report

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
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

// Boxes shows each group's median and quartiles, whiskers to the last values within
// 1.5 interquartile ranges of them, and the values beyond as dots.
type Boxes struct {
	Name   string
	Groups [][]float64
	X      []float64 // each group's place on an axis without categories
	Colour Colour
}

// BoxesLegend explains Boxes in a caption.
const BoxesLegend = "Boxes show the median and quartiles, and whiskers reach the last value within 1.5 interquartile ranges."

// MedianLine returns a line through each group's median, in a band between its quartiles.
func MedianLine(x []float64, groups [][]float64) Line {
	line := Line{X: x}
	for _, group := range groups {
		f, ok := summarise(group)
		if !ok {
			f.lower, f.median, f.upper = math.NaN(), math.NaN(), math.NaN()
		}
		line.Low, line.Y, line.High = append(line.Low, f.lower), append(line.Y, f.median), append(line.High, f.upper)
	}
	return line
}

func (b Boxes) identity() (string, Colour) { return b.Name, b.Colour }

func (b Boxes) position(i int) float64 {
	if b.X == nil {
		return float64(i)
	}
	return element(b.X, i)
}

// spacing returns the least distance between groups, as the axis measures it.
func (b Boxes) spacing(positions *scale) float64 {
	least := math.Inf(1)
	for i := 1; i < len(b.X); i++ {
		if apart := math.Abs(positions.transform(b.X[i]) - positions.transform(b.X[i-1])); apart > 0 {
			least = min(least, apart)
		}
	}
	if !finite(least) {
		return 1
	}
	return least
}

func (b Boxes) extend(x, y *scale) {
	positions, values, _ := orient(x, y)
	half := b.spacing(positions) / 2
	for i, group := range b.Groups {
		if at := b.position(i); positions.Log {
			positions.include(at/math.Pow(10, half), at*math.Pow(10, half))
		} else {
			positions.include(at-half, at+half)
		}
		values.include(group...)
	}
}

// A fiveNumbers is what a box shows.
type fiveNumbers struct {
	low, lower, median, upper, high float64
	outliers                        []float64
}

// summarise returns false for a group with no finite value.
func summarise(group []float64) (fiveNumbers, bool) {
	sorted := slices.DeleteFunc(slices.Clone(group), func(v float64) bool { return !finite(v) })
	if len(sorted) == 0 {
		return fiveNumbers{}, false
	}
	slices.Sort(sorted)
	// Shifting p gives the usual quantile, which interpolates between ranks 1 and n.
	n := float64(len(sorted))
	quantile := func(p float64) float64 { return stat.Quantile((1+p*(n-1))/n, stat.LinInterp, sorted, nil) }
	f := fiveNumbers{lower: quantile(0.25), median: quantile(0.5), upper: quantile(0.75)}
	f.low, f.high = f.lower, f.upper
	reach := 1.5 * (f.upper - f.lower)
	for _, value := range sorted {
		if value < f.lower-reach || value > f.upper+reach {
			f.outliers = append(f.outliers, value)
		} else {
			f.low, f.high = min(f.low, value), max(f.high, value)
		}
	}
	return f, true
}

func (b Boxes) draw(c vg.Canvas, on area, s style) {
	const dot = 0.6 // radius of an outlier
	positions, _, _ := orient(on.x, on.y)
	l := newLanes(on, b.spacing(positions))
	var boxes, whiskers, medians, outliers vg.Path
	for i, group := range b.Groups {
		f, ok := summarise(group)
		at := b.position(i)
		if !ok || !positions.contains(at) {
			continue
		}
		addBox(&boxes, l.box(at, f.lower, f.upper))
		addLine(&whiskers, l.at(at, f.low, 0), l.at(at, f.lower, 0))
		addLine(&whiskers, l.at(at, f.upper, 0), l.at(at, f.high, 0))
		addLine(&medians, l.at(at, f.median, -0.5), l.at(at, f.median, 0.5))
		last := vg.Length(math.Inf(1))
		for _, value := range f.outliers {
			// A dot that the one before it would hide is not drawn.
			if here := l.values.at(value); l.values.contains(value) && max(here-last, last-here) > 2*dot {
				last = here
				middle, corner := l.at(at, value, 0), vg.Point{X: dot, Y: dot}.Scale(0.8)
				addBox(&outliers, vg.Rectangle{Min: middle.Sub(corner), Max: middle.Add(corner)})
			}
		}
	}
	fill(c, boxes, s.faded(0.3))
	stroke(c, append(boxes, whiskers...), s.colour, 0.55)
	stroke(c, medians, s.colour, 1.4)
	fill(c, outliers, s.faded(0.65))
}

func (Boxes) swatch(c vg.Canvas, box vg.Rectangle, s style) {
	fillBox(c, box, s.faded(0.3))
	strokeAcross(c, box, s.colour, 1.4)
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
