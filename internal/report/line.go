package report

import (
	"iter"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Line joins points, and breaks at a NaN. A signal of any length may be given:
// it is drawn through its least and greatest value in each sliver of the plot.
type Line struct {
	Name        string
	X, Y        []float64
	Start, Step float64   // if X is nil, point i lies at Start + i·Step; a Step of zero means one
	Low, High   []float64 // a band round the line; optional
	Markers     bool
	Dashed      bool
	Thin        bool // for signals
	Colour      Colour
}

func (l Line) identity() (string, Colour) { return l.Name, l.Colour }

func (l Line) x(i int) float64 {
	switch {
	case l.X != nil:
		return element(l.X, i)
	case l.Step == 0:
		return l.Start + float64(i)
	}
	return l.Start + float64(i)*l.Step
}

// element returns values[i], or NaN past their end.
func element(values []float64, i int) float64 {
	if i < len(values) {
		return values[i]
	}
	return math.NaN()
}

func (l Line) extend(x, y *scale) {
	for i := range l.Y {
		x.include(l.x(i))
	}
	x.tight = x.tight || (l.X == nil && !l.Markers)
	y.include(l.Y...)
	y.include(l.Low...)
	y.include(l.High...)
}

func (l Line) pen(s style) (width vg.Length, dashes []vg.Length) {
	width, dashes = 1.1, s.dashes
	if l.Thin {
		width = 0.45
	}
	if l.Dashed {
		dashes = dashed
	}
	return width, dashes
}

func (l Line) draw(c vg.Canvas, on area, s style) {
	clip := draw.Canvas{Rectangle: on.Rectangle}
	var band, path vg.Path
	shown := func(i int) bool { return on.shows(l.x(i), l.Low[i]) && on.y.shows(element(l.High, i)) }
	for first, end := range runs(len(l.Low), shown) {
		back := l.trace(on, l.High, first, end)
		slices.Reverse(back)
		if outline := clip.ClipPolygonXY(append(l.trace(on, l.Low, first, end), back...)); len(outline) > 0 {
			addLine(&band, outline...)
			band.Close()
		}
	}
	fill(c, band, s.faded(0.2))

	var marks []vg.Point
	for first, end := range runs(len(l.Y), func(i int) bool { return on.shows(l.x(i), l.Y[i]) }) {
		for _, part := range clip.ClipLinesXY(l.trace(on, l.Y, first, end)) {
			addLine(&path, part...)
		}
		for i := first; i < end && (l.Markers || len(l.Y) == 1); i++ {
			if on.contains(l.x(i), l.Y[i]) {
				marks = append(marks, on.at(l.x(i), l.Y[i]))
			}
		}
	}
	width, dashes := l.pen(s)
	stroke(c, path, s.colour, width, dashes...)
	s.drawMarkers(c, 2, s.colour, marks...)
}

// runs yields the bounds of each unbroken stretch of 0 to n-1 in which good holds.
func runs(n int, good func(i int) bool) iter.Seq2[int, int] {
	return func(yield func(first, end int) bool) {
		for first := 0; first < n; first++ {
			end := first
			for end < n && good(end) {
				end++
			}
			if end > first && !yield(first, end) {
				return
			}
			first = end
		}
	}
}

// trace places values[first:end], keeping of each stretch that falls within one sliver only its extremes.
func (l Line) trace(on area, values []float64, first, end int) []vg.Point {
	const sliver = 0.4 // points; narrower than the thinnest line
	column := func(i int) float64 { return math.Floor(float64(on.x.at(l.x(i))) / sliver) }
	var kept []int
	for i := first; i < end; {
		least, greatest := i, i
		for here := column(i); i < end && column(i) == here; i++ {
			if values[i] < values[least] {
				least = i
			} else if values[i] > values[greatest] {
				greatest = i
			}
		}
		kept = append(kept, min(least, greatest), max(least, greatest))
	}
	kept = slices.Compact(slices.Concat([]int{first}, kept, []int{end - 1}))
	points := make([]vg.Point, len(kept))
	for k, i := range kept {
		points[k] = on.at(l.x(i), values[i])
	}
	return points
}

func (l Line) swatch(c vg.Canvas, box vg.Rectangle, s style) {
	if l.Low != nil {
		fillBox(c, box, s.faded(0.2))
	}
	_, dashes := l.pen(s)
	strokeAcross(c, box, s.colour, 1.1, dashes...)
	if l.Markers {
		s.drawMarkers(c, 2, s.colour, centre(box))
	}
}

// Spans shades stretches of the X axis. List it before the layers that it lies behind.
type Spans struct {
	Name       string
	Start, End []float64
	Colour     Colour // Auto is Orange
}

const spanOpacity = 0.25

func (s Spans) identity() (string, Colour) { return s.Name, s.Colour.or(Orange) }

func (c Colour) or(usual Colour) Colour {
	if c == Auto {
		return usual
	}
	return c
}

func (s Spans) extend(x, _ *scale) {
	x.include(s.Start...)
	x.include(s.End...)
}

func (s Spans) draw(c vg.Canvas, on area, st style) {
	var path vg.Path
	for i, start := range s.Start {
		if end := element(s.End, i); on.x.shows(start) && on.x.shows(end) {
			addBox(&path, vg.Rectangle{
				Min: vg.Point{X: on.x.clamped(start), Y: on.Min.Y}, Max: vg.Point{X: on.x.clamped(end), Y: on.Max.Y},
			})
		}
	}
	fill(c, path, st.faded(spanOpacity))
}

func (Spans) swatch(c vg.Canvas, box vg.Rectangle, s style) { fillBox(c, box, s.faded(spanOpacity)) }

// A Direction says how a Guide runs.
type Direction int

// The directions of a Guide.
const (
	Horizontal Direction = iota // y = At
	Vertical                    // x = At
	Diagonal                    // y = x
)

// A Guide is a dashed line across the plot, such as a threshold or the line of equality.
type Guide struct {
	Name      string
	Direction Direction
	At        float64
	Colour    Colour // Auto is Black
}

func (g Guide) identity() (string, Colour) { return g.Name, g.Colour.or(Black) }

func (g Guide) extend(x, y *scale) {
	switch g.Direction {
	case Horizontal:
		y.include(g.At)
	case Vertical:
		x.include(g.At)
	}
}

func (g Guide) draw(c vg.Canvas, on area, s style) {
	left, right := on.x.limits()
	low, high := on.y.limits()
	var path vg.Path
	switch from, to := max(left, low), min(right, high); {
	case g.Direction == Horizontal && on.y.contains(g.At):
		addLine(&path, on.at(left, g.At), on.at(right, g.At))
	case g.Direction == Vertical && on.x.contains(g.At):
		addLine(&path, on.at(g.At, low), on.at(g.At, high))
	case g.Direction == Diagonal && from < to:
		addLine(&path, on.at(from, from), on.at(to, to))
	}
	stroke(c, path, s.colour, 0.7, dashed...)
}

func (Guide) swatch(c vg.Canvas, box vg.Rectangle, s style) {
	strokeAcross(c, box, s.colour, 0.7, dashed...)
}

// A ScaleBar stands upright beside the plot, and shows the size of traces that are stacked on its Y axis.
type ScaleBar struct {
	Height float64 // in the units of the Y axis
	Label  string  // what that height stands for, such as "500 µV"
}

// scaleBarWidth is the margin that a ScaleBar takes.
const scaleBarWidth = 3*gap + lineHeight

func (ScaleBar) identity() (string, Colour)            { return "", Black }
func (ScaleBar) extend(_, _ *scale)                    {}
func (ScaleBar) swatch(vg.Canvas, vg.Rectangle, style) {}

func (b ScaleBar) draw(c vg.Canvas, on area, s style) {
	middle := vg.Point{X: on.Max.X + 2*gap, Y: centre(on.Rectangle).Y}
	half := vg.Point{Y: (on.y.at(on.y.low+b.Height) - on.y.at(on.y.low)) / 2}
	var bar vg.Path
	addLine(&bar, middle.Sub(half), middle.Add(half))
	stroke(c, bar, s.colour, 1.5)
	label{text: b.Label, anchor: 0.5, angle: math.Pi / 2}.draw(c,
		vg.Point{X: middle.X + gap + lineHeight/2, Y: middle.Y})
}
