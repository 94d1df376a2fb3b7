package report

import (
	"image"
	"image/color"
	"math"
	"sort"
	"strconv"

	"gonum.org/v1/plot/vg"
)

// Heat is a map of coloured cells, with a colour key beside the plot.
type Heat struct {
	Values    [][]float64 // [row][column]; NaN leaves a cell empty
	X, Y      []float64   // rising centres of the columns and rows; nil on an axis with categories
	Text      [][]string  // written in the cells, if all of it fits; optional
	Label     string      // of the key, with its unit
	Min, Max  float64     // the key's limits, if Min < Max
	Diverging bool        // blue below zero, white at it, and red above
}

// Confusion returns a confusion matrix, in which counts[i][j] items of class i were
// called class j. Cells show counts, and are shaded by their share of the row.
func Confusion(classes []string, counts [][]int) Plot {
	heat := Heat{Label: "Share of the true class (%)", Max: 100}
	for _, row := range counts {
		total := 0
		for _, count := range row {
			total += count
		}
		shares, text := make([]float64, len(row)), make([]string, len(row))
		for j, count := range row {
			shares[j], text[j] = 100*float64(count)/float64(max(total, 1)), strconv.Itoa(count)
		}
		heat.Values, heat.Text = append(heat.Values, shares), append(heat.Text, text)
	}
	return Plot{
		X:      Axis{Label: "Predicted class", Categories: classes},
		Y:      Axis{Label: "True class", Categories: classes},
		Layers: []Layer{heat},
		Square: true,
	}
}

// WithText returns the map with each value written in its cell, to so many decimals.
func (h Heat) WithText(decimals int) Heat {
	h.Text = make([][]string, len(h.Values))
	for i, row := range h.Values {
		for _, value := range row {
			h.Text[i] = append(h.Text[i], minus(Fixed(value, decimals)))
		}
	}
	return h
}

func (Heat) identity() (string, Colour)            { return "", Auto }
func (Heat) swatch(vg.Canvas, vg.Rectangle, style) {}

// edges returns the bounds of the columns and of the rows.
func (h Heat) edges() (x, y []float64) {
	columns := 0
	for _, row := range h.Values {
		columns = max(columns, len(row))
	}
	return edgesOf(h.X, columns), edgesOf(h.Y, len(h.Values))
}

func edgesOf(centres []float64, n int) []float64 {
	edges := make([]float64, n+1)
	switch {
	case len(centres) != n || n == 0:
		for i := range edges {
			edges[i] = float64(i) - 0.5
		}
	case n == 1:
		edges[0], edges[1] = centres[0]-0.5, centres[0]+0.5
	default:
		for i := 1; i < n; i++ {
			edges[i] = (centres[i-1] + centres[i]) / 2
		}
		edges[0], edges[n] = 2*centres[0]-edges[1], 2*centres[n-1]-edges[n-1]
	}
	return edges
}

func (h Heat) extend(x, y *scale) {
	xEdges, yEdges := h.edges()
	x.include(xEdges...)
	y.include(yEdges...)
	x.tight, y.tight = true, true
}

func (h Heat) draw(c vg.Canvas, on area, _ style) {
	const mostCells = 900 // beyond which an image is lighter
	key := h.key()
	xEdges, yEdges := h.edges()
	if (len(xEdges)-1)*(len(yEdges)-1) > mostCells {
		c.DrawImage(on.Rectangle, h.image(on, key))
		return
	}
	cell := func(row, column int) vg.Rectangle {
		return vg.Rectangle{
			Min: vg.Point{X: on.x.clamped(xEdges[column]), Y: on.y.clamped(yEdges[row])},
			Max: vg.Point{X: on.x.clamped(xEdges[column+1]), Y: on.y.clamped(yEdges[row+1])},
		}
	}
	var labels []label
	var places []vg.Point
	fits := true
	for i, row := range h.Values {
		for j, value := range row {
			if !finite(value) {
				continue
			}
			colour := key.colours[key.shade(value)]
			fillBox(c, cell(i, j), colour)
			if i < len(h.Text) && j < len(h.Text[i]) {
				size := cell(i, j).Size()
				fits = fits && textWidth(h.Text[i][j])+1 <= max(size.X, -size.X) && fontSize+1 <= max(size.Y, -size.Y)
				labels = append(labels, label{text: h.Text[i][j], anchor: 0.5, colour: contrasting(colour)})
				places = append(places, centre(cell(i, j)))
			}
		}
	}
	for i := 0; fits && i < len(labels); i++ {
		labels[i].draw(c, places[i])
	}
}

func contrasting(background color.Color) color.Color {
	if color.GrayModel.Convert(background).(color.Gray).Y < 125 {
		return white
	}
	return color.Black
}

// image gives each pixel the colour of the cell under it.
func (h Heat) image(on area, key *colourKey) image.Image {
	bounds, size := pixels(on.Rectangle), on.Size()
	xEdges, yEdges := h.edges()
	columns := make([]int, bounds.Dx())
	for x := range columns {
		columns[x] = sort.SearchFloat64s(xEdges,
			on.x.value(on.Min.X+size.X*(vg.Length(x)+0.5)/vg.Length(bounds.Dx()))) - 1
	}
	picture := image.NewPaletted(bounds, key.colours)
	for y := range bounds.Dy() {
		row := sort.SearchFloat64s(yEdges, on.y.value(on.Max.Y-size.Y*(vg.Length(y)+0.5)/vg.Length(bounds.Dy()))) - 1
		for x, column := range columns {
			if row >= 0 && row < len(h.Values) && column >= 0 {
				picture.SetColorIndex(x, y, key.shade(element(h.Values[row], column)))
			}
		}
	}
	return picture
}

// Both ramps change steadily in lightness on each side, so that they need no colour vision.
var (
	risingRamp = []color.NRGBA{
		{248, 251, 254, 255}, {186, 216, 235, 255}, {96, 166, 210, 255}, {20, 106, 172, 255}, {8, 44, 100, 255},
	}
	divergingRamp = []color.NRGBA{
		{10, 56, 116, 255}, {52, 134, 190, 255}, {160, 202, 226, 255}, white,
		{248, 186, 148, 255}, {214, 94, 50, 255}, {128, 22, 20, 255},
	}
)

const (
	keyShades           = 127 // odd, so that one is the middle
	keyWidth  vg.Length = 7
)

// A colourKey maps values to colours, and shows how.
type colourKey struct {
	*scale
	colours color.Palette // the first is clear, for missing values
	ticks   []tick
	label   []string
}

func (h Heat) key() *colourKey {
	k := &colourKey{
		scale: newScale(Axis{Label: h.Label, Min: h.Min, Max: h.Max}), colours: color.Palette{color.NRGBA{}},
	}
	k.tight = true
	for _, row := range h.Values {
		k.include(row...)
	}
	ramp := risingRamp
	if h.Diverging {
		ramp = divergingRamp
		k.include(-k.low, -k.high)
	}
	k.settle()
	for shade := range keyShades {
		place := float64(shade*(len(ramp)-1)) / (keyShades - 1)
		i := min(int(place), len(ramp)-2)
		mix := func(a, b uint8) uint8 { return uint8(float64(a) + (place-float64(i))*(float64(b)-float64(a))) }
		k.colours = append(k.colours, color.NRGBA{
			mix(ramp[i].R, ramp[i+1].R), mix(ramp[i].G, ramp[i+1].G), mix(ramp[i].B, ramp[i+1].B), 255,
		})
	}
	return k
}

// shade returns the index of a value's colour.
func (k *colourKey) shade(value float64) uint8 {
	if !finite(value) {
		return 0
	}
	return 1 + uint8(math.Round(max(0, min(1, k.share(value)))*(keyShades-1)))
}

// layOut returns the width that the key takes beside an area of that height.
func (k *colourKey) layOut(height vg.Length) vg.Length {
	k.ticks = k.scale.ticks(height, func(string) vg.Length { return lineHeight })
	k.label = wrap(k.Label, height+2*edge)
	return k.labelOffset() + lines(k.label)
}

func (k *colourKey) labelOffset() vg.Length {
	return 4*gap + keyWidth + tickLength + widest(texts(k.ticks))
}

func (k *colourKey) draw(c vg.Canvas, beside vg.Rectangle) {
	bar := beside
	bar.Min.X, bar.Max.X = beside.Max.X+2*gap, beside.Max.X+2*gap+keyWidth
	k.place(bar.Min.Y, bar.Max.Y)
	bounds := pixels(bar)
	picture := image.NewPaletted(bounds, k.colours)
	for i := range picture.Pix {
		picture.Pix[i] = uint8(keyShades - i/picture.Stride*keyShades/bounds.Dy())
	}
	c.DrawImage(bar, picture)

	var outline vg.Path
	addBox(&outline, bar)
	for _, t := range k.ticks {
		end := vg.Point{X: bar.Max.X + tickLength, Y: k.at(t.value)}
		addLine(&outline, vg.Point{X: bar.Max.X, Y: end.Y}, end)
		label{text: t.text}.draw(c, vg.Point{X: end.X + 2, Y: end.Y})
	}
	stroke(c, outline, ink, axisWidth)
	for i, text := range k.label {
		at := vg.Point{X: beside.Max.X + k.labelOffset() + (vg.Length(i)+0.5)*lineHeight, Y: centre(bar).Y}
		label{text: text, anchor: 0.5, angle: math.Pi / 2}.draw(c, at)
	}
}
