package report

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// A Plot is one pair of axes and the layers on them, of which the last lies on top.
type Plot struct {
	Title   string
	X, Y    Axis
	Layers  []Layer
	Height  float64 // of the area within the axes, in points (a page is 504 wide); zero chooses
	Unruled bool    // without the faint lines across it
	Square  bool    // as high as it is wide
}

// A Layer is a Line, Points, Boxes, Bars, Estimates, Heat, Spans, Guide or ScaleBar.
// One with a name is listed in its figure's legend.
type Layer interface {
	identity() (name string, colour Colour)
	extend(x, y *scale) // makes the axes hold it
	draw(c vg.Canvas, on area, s style)
	swatch(c vg.Canvas, box vg.Rectangle, s style)
}

// An area is the part of a panel within its axes, as one layer sees it.
type area struct {
	vg.Rectangle
	x, y        *scale
	slot, slots int // the layer's place among those that stand side by side
}

func (a area) at(x, y float64) vg.Point   { return vg.Point{X: a.x.at(x), Y: a.y.at(y)} }
func (a area) shows(x, y float64) bool    { return a.x.shows(x) && a.y.shows(y) }
func (a area) contains(x, y float64) bool { return a.x.contains(x) && a.y.contains(y) }

const (
	tickLength vg.Length = 2.5
	axisWidth  vg.Length = 0.6
	edge       vg.Length = 4 // round a panel
	slant                = math.Pi / 4
	boldRatio            = 1.1 // of the widths of bold and plain text
)

// A panel is a plot laid out for one width.
type panel struct {
	plot   Plot
	styles []style // of each layer
	area   area
	size   vg.Point

	left, right, top, bottom vg.Length // margins
	height                   vg.Length // of the area
	title, xLabel, yLabel    []string  // lines
	xTicks, yTicks           []tick
	slanted                  bool // the labels of xTicks
	key                      *colourKey
}

func newPanel(plot Plot, width vg.Length) *panel {
	x, y := newScale(plot.X), newScale(plot.Y)
	p := &panel{plot: plot, area: area{x: x, y: y}, size: vg.Point{X: width}}
	for _, layer := range plot.Layers {
		layer.extend(x, y)
		switch layer := layer.(type) {
		case Heat:
			p.key = layer.key()
		case ScaleBar:
			p.right = edge + scaleBarWidth
		}
	}
	x.settle()
	y.settle()
	y.Reversed = y.Reversed != (len(y.Categories) > 0)
	spare := width // of which names may take a share
	if p.key != nil {
		spare -= p.key.layOut(width)
	}
	x.Categories, y.Categories = shortened(x.Categories, spare*0.4), shortened(y.Categories, spare*0.5)

	p.height = p.chooseHeight(width * 0.75)
	return p
}

// fitSides chooses the labels that suit the panel's height, and widens the margins to hold them.
func (p *panel) fitSides() {
	p.yTicks = p.area.y.ticks(p.height, func(string) vg.Length { return fontSize + 1 })
	p.yLabel = wrap(p.plot.Y.Label, p.height+2*edge)
	p.left = max(p.left, edge+lines(p.yLabel)+widest(texts(p.yTicks))+2*gap+tickLength)
	p.right = max(p.right, edge+2*gap)
	if p.key != nil {
		p.right = max(p.right, edge+p.key.layOut(p.height))
	}
	p.fitXTicks()
}

func shortened(names []string, width vg.Length) []string {
	names = slices.Clone(names)
	for i, name := range names {
		names[i] = shorten(name, width)
	}
	return names
}

func lines(text []string) vg.Length { return vg.Length(len(text)) * lineHeight }

func texts(ticks []tick) []string {
	all := make([]string, len(ticks))
	for i, t := range ticks {
		all[i] = t.text
	}
	return all
}

func (p *panel) width() vg.Length { return max(p.size.X-p.left-p.right, lineHeight) }

func (p *panel) chooseHeight(width vg.Length) vg.Length {
	const tallest = 9 * vg.Inch
	rows := vg.Length(len(p.plot.Y.Categories))
	switch {
	case p.plot.Height > 0:
		return min(max(vg.Length(p.plot.Height), textWidth(p.plot.Y.Label)*0.6), tallest)
	case p.plot.Square:
		return min(max(width, rows*lineHeight, 4*lineHeight), tallest)
	case rows > 0:
		least := max(24, textWidth(p.plot.Y.Label)*0.6)
		if p.key != nil {
			least = max(least, textWidth(p.key.Label)*0.6)
		}
		return min(max(rows*max(13, 7*vg.Length(p.sideBySide(len(p.plot.Layers)))+4), least), tallest)
	}
	return min(0.75*width, 170)
}

// sideBySide counts, among the first n layers, those that share out each position's width.
func (p *panel) sideBySide(n int) (count int) {
	for _, layer := range p.plot.Layers[:n] {
		switch layer.(type) {
		case Boxes, Bars, Estimates:
			count++
		}
	}
	return count
}

// fitXTicks chooses the labels of the X axis, and widens the margins to hold those at its ends.
func (p *panel) fitXTicks() {
	x := p.area.x
	room := func(text string) vg.Length { return textWidth(text) + 2*gap }
	p.xTicks = x.ticks(p.width(), room)
	// Numbers can be thinned out, but a reader needs every name.
	p.slanted = len(p.xTicks) < len(x.Categories) && slices.ContainsFunc(x.Categories, isName)
	if p.slanted {
		p.xTicks = x.ticks(p.width(), func(string) vg.Length { return fontSize * 1.35 })
	}
	x.place(0, p.width())
	width := p.width()
	for _, t := range p.xTicks {
		before, after := textWidth(t.text)/2, textWidth(t.text)/2
		if p.slanted {
			before, after = textWidth(t.text)*vg.Length(math.Cos(slant))+2*gap, 0
		}
		p.left, p.right = max(p.left, before-x.at(t.value)+1), max(p.right, x.at(t.value)+after-width+1)
	}
}

func isName(text string) bool {
	_, err := strconv.ParseFloat(strings.ReplaceAll(text, "−", "-"), 64)
	return err != nil
}

// fitHeight sets the upper and lower margins, once those at the sides are final.
func (p *panel) fitHeight() {
	p.fitXTicks()
	room := p.width() + 2*(min(p.left, p.right)-1) // for a line centred on the area
	p.title, p.xLabel = wrap(p.plot.Title, room/boldRatio), wrap(p.plot.X.Label, room)
	p.top = edge + lines(p.title) + gap
	p.bottom = edge + lines(p.xLabel) + p.xTicksHeight()
}

func (p *panel) xTicksHeight() vg.Length {
	height := tickLength + gap + lineHeight
	if p.slanted {
		height += widest(texts(p.xTicks)) * vg.Length(math.Sin(slant))
	}
	return height
}

// place fixes the area, once all margins are final.
func (p *panel) place() {
	p.size.Y = p.bottom + p.height + p.top
	p.area.Rectangle = vg.Rectangle{
		Min: vg.Point{X: p.left, Y: p.bottom}, Max: vg.Point{X: p.left + p.width(), Y: p.bottom + p.height},
	}
	p.area.x.place(p.area.Min.X, p.area.Max.X)
	p.area.y.place(p.area.Min.Y, p.area.Max.Y)
}
