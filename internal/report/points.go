package report

import (
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
)

// Points is a scatter plot. A cloud of any size may be given: a dense one is
// drawn as an image, darker where more points lie.
type Points struct {
	Name   string
	X, Y   []float64
	Colour Colour
}

const (
	mostMarkers    = 500 // beyond which an image is lighter
	pixelsPerPoint = 3   // of images within a figure: 216 dots per inch
)

func (p Points) identity() (string, Colour) { return p.Name, p.Colour }

func (p Points) extend(x, y *scale) {
	x.include(p.X...)
	y.include(p.Y...)
}

func (p Points) draw(c vg.Canvas, on area, s style) {
	var points []vg.Point
	for i, y := range p.Y {
		if x := element(p.X, i); on.contains(x, y) {
			points = append(points, on.at(x, y))
		}
	}
	switch {
	case len(points) > mostMarkers:
		c.DrawImage(on.Rectangle, cloud(points, on.Rectangle, s))
	case len(points) > mostMarkers/10:
		s.drawMarkers(c, 1.2, s.faded(0.7), points...)
	default:
		s.drawMarkers(c, 2.2, s.colour, points...)
	}
}

func (Points) swatch(c vg.Canvas, box vg.Rectangle, s style) {
	s.drawMarkers(c, 2.2, s.colour, centre(box))
}

// pixels returns the bounds of an image that fills the box.
func pixels(box vg.Rectangle) image.Rectangle {
	size := box.Size().Scale(pixelsPerPoint)
	return image.Rect(0, 0, max(1, int(size.X)), max(1, int(size.Y)))
}

// cloud stamps a dot for each point. Opacity grows with the logarithm of the
// count, so that both a lone outlier and the shape of the core show.
func cloud(points []vg.Point, box vg.Rectangle, s style) image.Image {
	const (
		radius   = 2 // pixels
		shades   = 16
		lightest = 0.3
	)
	bounds := pixels(box)
	counts := make([]int32, bounds.Dx()*bounds.Dy())
	var most int32 = 4
	for _, at := range points {
		x, y := int((at.X-box.Min.X)*pixelsPerPoint), int((box.Max.Y-at.Y)*pixelsPerPoint)
		for dy := -radius; dy <= radius; dy++ {
			for dx := -radius; dx <= radius; dx++ {
				if dx*dx+dy*dy <= radius*radius+1 && image.Pt(x+dx, y+dy).In(bounds) {
					i := (y+dy)*bounds.Dx() + x + dx
					counts[i]++
					most = max(most, counts[i])
				}
			}
		}
	}
	palette := color.Palette{s.faded(0)}
	for shade := range shades - 1 {
		palette = append(palette, s.faded(lightest+(1-lightest)*float64(shade)/(shades-2)))
	}
	picture := image.NewPaletted(bounds, palette)
	for i, count := range counts {
		if count > 0 {
			picture.Pix[i] = 1 + uint8((shades-2)*math.Log(float64(count))/math.Log(float64(most)))
		}
	}
	return picture
}
