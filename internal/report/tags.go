package report

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
)

// Tags are short texts at points of a plot, such as the numbers of its curves. They do not widen the axes.
// One that would cover an earlier one is moved a little, or else left out.
type Tags struct {
	X, Y []float64
	Text []string
}

func (Tags) identity() (string, Colour) { return "", Black }

func (Tags) extend(_, _ *scale) {}

func (t Tags) draw(c vg.Canvas, on area, _ style) {
	var taken []vg.Rectangle
	for i, text := range t.Text {
		if !on.contains(t.X[i], t.Y[i]) {
			continue
		}
		half := vg.Point{X: textWidth(text)/2 + 1, Y: lineHeight / 2}
		for _, lift := range []vg.Length{0, 1, -1, 2, -2} {
			at := on.at(t.X[i], t.Y[i])
			at.X = min(max(at.X, on.Min.X+half.X), on.Max.X-half.X)
			at.Y = min(max(at.Y+lift*(lineHeight+1), on.Min.Y+half.Y), on.Max.Y-half.Y)
			box := vg.Rectangle{Min: at.Sub(half), Max: at.Add(half)}
			covers := func(other vg.Rectangle) bool {
				return box.Min.X < other.Max.X && other.Min.X < box.Max.X &&
					box.Min.Y < other.Max.Y && other.Min.Y < box.Max.Y
			}
			if !slices.ContainsFunc(taken, covers) {
				c.SetColor(color.NRGBA{255, 255, 255, 200})
				c.Fill(box.Path())
				label{text: text, anchor: 0.5, colour: color.Black}.draw(c, at)
				taken = append(taken, box)
				break
			}
		}
	}
}

func (Tags) swatch(vg.Canvas, vg.Rectangle, style) {}
