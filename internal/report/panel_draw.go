package report

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
)

// description is what a screen reader says.
func (p *panel) description() string {
	parts := []string{p.plot.Title, p.plot.Y.Label, p.plot.X.Label}
	return "Plot: " + strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), "; ")
}

func (p *panel) draw(c vg.Canvas) {
	p.drawGrid(c)
	for i, layer := range p.plot.Layers {
		on := p.area
		on.slot, on.slots = p.sideBySide(i), p.sideBySide(len(p.plot.Layers))
		layer.draw(c, on, p.styles[i])
	}
	p.drawAxes(c)
	p.drawTitles(c)
	if p.key != nil {
		p.key.draw(c, p.area.Rectangle)
	}
}

// drawGrid rules faint lines across the axis that carries the values.
func (p *panel) drawGrid(c vg.Canvas) {
	var grid vg.Path
	a := p.area
	switch {
	case p.key != nil || p.plot.Unruled:
	case len(a.y.Categories) == 0:
		for _, t := range p.yTicks {
			addLine(&grid, vg.Point{X: a.Min.X, Y: a.y.at(t.value)}, vg.Point{X: a.Max.X, Y: a.y.at(t.value)})
		}
	default:
		for _, t := range p.xTicks {
			addLine(&grid, vg.Point{X: a.x.at(t.value), Y: a.Min.Y}, vg.Point{X: a.x.at(t.value), Y: a.Max.Y})
		}
	}
	stroke(c, grid, gridGrey, 0.5)
}

func (p *panel) drawAxes(c vg.Canvas) {
	var axes vg.Path
	a := p.area
	addLine(&axes, vg.Point{X: a.Min.X, Y: a.Max.Y}, a.Min, vg.Point{X: a.Max.X, Y: a.Min.Y})
	for _, t := range p.xTicks {
		end := vg.Point{X: a.x.at(t.value), Y: a.Min.Y - tickLength}
		addLine(&axes, vg.Point{X: end.X, Y: a.Min.Y}, end)
		if p.slanted {
			label{text: t.text, anchor: 1, angle: slant}.draw(c, vg.Point{X: end.X, Y: end.Y - gap})
		} else {
			label{text: t.text, anchor: 0.5}.draw(c, vg.Point{X: end.X, Y: end.Y - lineHeight/2 - 1.5})
		}
	}
	for _, t := range p.yTicks {
		end := vg.Point{X: a.Min.X - tickLength, Y: a.y.at(t.value)}
		addLine(&axes, vg.Point{X: a.Min.X, Y: end.Y}, end)
		label{text: t.text, anchor: 1}.draw(c, vg.Point{X: end.X - 2, Y: end.Y})
	}
	stroke(c, axes, ink, axisWidth)
}

func (p *panel) drawTitles(c vg.Canvas) {
	a, middle := p.area, centre(p.area.Rectangle)
	offset := func(line int) vg.Length { return (vg.Length(line) + 0.5) * lineHeight }
	for i, text := range p.title {
		label{text: text, anchor: 0.5, bold: true}.draw(c, vg.Point{
			X: middle.X, Y: a.Max.Y + gap + lines(p.title) - offset(i),
		})
	}
	for i, text := range p.xLabel {
		label{text: text, anchor: 0.5}.draw(c, vg.Point{X: middle.X, Y: a.Min.Y - p.xTicksHeight() - offset(i)})
	}
	// The labels of a column line up, unless that would part one from its axis.
	start := a.Min.X - tickLength - widest(texts(p.yTicks)) - 2*gap - lines(p.yLabel)
	if start < edge+2*lineHeight {
		start = edge
	}
	for i, text := range p.yLabel {
		label{text: text, anchor: 0.5, angle: math.Pi / 2}.draw(c, vg.Point{X: start + offset(i), Y: middle.Y})
	}
}
