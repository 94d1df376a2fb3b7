package report

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// A Colour is one of Okabe and Ito's, which colour-blind readers can tell apart.
type Colour int

// Auto gives each name in a figure the next colour, starting from Blue.
const (
	Auto Colour = iota
	Blue
	Vermilion
	Green
	Orange
	Purple
	Sky
	Black
	Grey
)

var (
	white    = color.NRGBA{255, 255, 255, 255}
	ink      = color.NRGBA{30, 30, 30, 255}
	gridGrey = color.NRGBA{232, 232, 232, 255}

	colours = [...]color.NRGBA{
		Blue: {0, 114, 178, 255}, Vermilion: {213, 94, 0, 255}, Green: {0, 158, 115, 255}, Orange: {230, 159, 0, 255},
		Purple: {204, 121, 167, 255}, Sky: {86, 180, 233, 255}, Black: ink, Grey: {130, 130, 130, 255},
	}
	dashed = []vg.Length{4, 2}
)

// A style is how one layer looks. Markers differ too, for pages printed in grey.
type style struct {
	colour color.NRGBA
	marker int
	dashes []vg.Length // once the colours have run out
}

func (s style) faded(opacity float64) color.NRGBA {
	s.colour.A = uint8(255 * opacity)
	return s.colour
}

// A palette hands out a figure's styles.
type palette struct{ names []string }

func (p *palette) style(name string, colour Colour) style {
	if colour > Auto && colour <= Grey {
		return style{colour: colours[colour], marker: int(colour-Blue) % int(Black-Blue)}
	}
	if name != "" && !slices.Contains(p.names, name) {
		p.names = append(p.names, name)
	}
	n := max(0, slices.Index(p.names, name))
	s := style{colour: colours[Blue+Colour(n)%Black], marker: n}
	if round := vg.Length(n / int(Black)); round > 0 {
		s.dashes = []vg.Length{1.5 * round, 1.5}
	}
	return s
}

// addMarker adds the style's marker to a path: a circle, square, triangle or diamond.
func (s style) addMarker(path *vg.Path, at vg.Point, radius vg.Length) {
	shape := [...]struct {
		corners    int
		turn, size float64
	}{{0, 0, 1}, {4, math.Pi / 4, 1.25}, {3, math.Pi / 2, 1.4}, {4, 0, 1.3}}[s.marker%4]
	if shape.corners == 0 {
		at = rounded(at)
		path.Move(vg.Point{X: at.X + radius, Y: at.Y})
		path.Arc(at, radius, 0, 2*math.Pi)
		path.Close()
		return
	}
	corners := make([]vg.Point, shape.corners)
	for i := range corners {
		sin, cos := math.Sincos(shape.turn + 2*math.Pi*float64(i)/float64(shape.corners))
		corners[i] = at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius * vg.Length(shape.size)))
	}
	addLine(path, corners...)
	path.Close()
}

func (s style) drawMarkers(c vg.Canvas, radius vg.Length, colour color.Color, points ...vg.Point) {
	var path vg.Path
	for _, at := range points {
		s.addMarker(&path, at, radius)
	}
	fill(c, path, colour)
}

// rounded drops digits that no printer shows, which keeps files small.
func rounded(p vg.Point) vg.Point {
	round := func(l vg.Length) vg.Length { return vg.Length(math.Round(float64(l)*10) / 10) }
	return vg.Point{X: round(p.X), Y: round(p.Y)}
}

func addLine(path *vg.Path, points ...vg.Point) {
	for i, at := range points {
		if i == 0 {
			path.Move(rounded(at))
		} else {
			path.Line(rounded(at))
		}
	}
}

func addBox(path *vg.Path, box vg.Rectangle) {
	addLine(path, box.Min, vg.Point{X: box.Max.X, Y: box.Min.Y}, box.Max, vg.Point{X: box.Min.X, Y: box.Max.Y})
	path.Close()
}

func fill(c vg.Canvas, path vg.Path, colour color.Color) {
	if len(path) > 0 {
		c.SetColor(colour)
		c.Fill(path)
	}
}

func fillBox(c vg.Canvas, box vg.Rectangle, colour color.Color) {
	var path vg.Path
	addBox(&path, box)
	fill(c, path, colour)
}

func stroke(c vg.Canvas, path vg.Path, colour color.Color, width vg.Length, dashes ...vg.Length) {
	if len(path) > 0 {
		c.SetColor(colour)
		c.SetLineWidth(width)
		c.SetLineDash(dashes, 0)
		c.Stroke(path)
	}
}

func centre(box vg.Rectangle) vg.Point { return box.Min.Add(box.Max).Scale(0.5) }

// strokeAcross draws a level line through the middle of a box.
func strokeAcross(c vg.Canvas, box vg.Rectangle, colour color.Color, width vg.Length, dashes ...vg.Length) {
	var path vg.Path
	y := centre(box).Y
	addLine(&path, vg.Point{X: box.Min.X, Y: y}, vg.Point{X: box.Max.X, Y: y})
	stroke(c, path, colour, width, dashes...)
}
