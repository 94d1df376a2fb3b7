package report

import (
	"bytes"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figures are sized for a journal's page, in points.
const (
	pageWidth     vg.Length = 7 * vg.Inch
	phoneWidth              = pageWidth / 2
	widestOnPhone           = phoneWidth * 1.2 // its text can still be read when it is shrunk to fit
	pngResolution           = 300              // dots per inch
)

var swatchSize = vg.Point{X: 16, Y: 8}

// A Figure is a grid of plots under one legend and one caption.
// Layers of the same name look the same in all of its plots.
type Figure struct {
	Name    string // of its file, without the extension
	Caption string
	Plots   []Plot // row by row
	Columns int    // 1 to 4; zero chooses. One plot with 2 takes half of the page's width
	SharedY bool   // all plots get the limits that fit the data of all
}

func (f Figure) columns() int { return max(1, min(f.slots(), len(f.Plots))) }

// slots returns how many panels would fill the page's width.
func (f Figure) slots() int {
	switch n := len(f.Plots); {
	case f.Columns > 0:
		return min(f.Columns, 4)
	case n <= 1:
		return 1
	case n == 2 || n == 4:
		return 2
	}
	return 3
}

func (f Figure) panelWidth() vg.Length {
	if f.slots() == 1 && len(f.Plots) == 1 && f.Plots[0].Square {
		return widestOnPhone
	}
	return pageWidth / vg.Length(f.slots())
}

// A sheet is a figure laid out for one width of panel.
type sheet struct {
	panels []*panel
	legend []legendEntry
}

// A legendEntry names a layer beside a sample of it.
type legendEntry struct {
	name  string
	layer Layer
	style style
}

func (e legendEntry) draw(c vg.Canvas, box vg.Rectangle) { e.layer.swatch(c, box, e.style) }

func (f Figure) layOut(width vg.Length) sheet {
	var s sheet
	var palette palette
	for _, plot := range f.scaledPlots() {
		p := newPanel(plot, width)
		for _, layer := range plot.Layers {
			name, colour := layer.identity()
			style := palette.style(name, colour)
			p.styles = append(p.styles, style)
			if name != "" && !slices.ContainsFunc(s.legend, func(e legendEntry) bool { return e.name == name }) {
				s.legend = append(s.legend, legendEntry{name, layer, style})
			}
		}
		s.panels = append(s.panels, p)
	}
	s.align(f.columns())
	return s
}

func (f Figure) scaledPlots() []Plot {
	if !f.SharedY || len(f.Plots) == 0 {
		return f.Plots
	}
	plots, y := slices.Clone(f.Plots), newScale(f.Plots[0].Y)
	for _, plot := range plots {
		for _, layer := range plot.Layers {
			layer.extend(newScale(plot.X), y)
		}
	}
	y.settle()
	for i := range plots {
		plots[i].Y.Min, plots[i].Y.Max = y.limits()
	}
	return plots
}

// align lines the panels up: those of a column share side margins, and those of a row share the others.
func (s sheet) align(columns int) {
	s.alignSides(columns)
	// Only now is it known how wide a square is. All are as high as the narrowest.
	side := pageWidth
	for _, p := range s.panels {
		if p.plot.Square {
			side = min(side, p.width())
		}
	}
	for _, p := range s.panels {
		if p.plot.Square {
			p.height = p.chooseHeight(side)
		}
	}
	s.alignSides(columns)
	for row := range slices.Chunk(s.panels, columns) {
		for _, p := range row {
			p.fitHeight()
		}
		for _, p := range row {
			for _, other := range row {
				p.top, p.bottom = max(p.top, other.top), max(p.bottom, other.bottom)
			}
			p.place()
		}
	}
}

func (s sheet) alignSides(columns int) {
	for _, p := range s.panels {
		p.fitSides()
	}
	for i, p := range s.panels {
		for j := i % columns; j < len(s.panels); j += columns {
			p.left, p.right = max(p.left, s.panels[j].left), max(p.right, s.panels[j].right)
		}
	}
}

// Write writes the figure, with its legend and without its caption, as one image.
func (f Figure) Write(w io.Writer, format Format) error {
	s := f.layOut(f.panelWidth())
	size := vg.Point{X: vg.Length(f.columns()) * f.panelWidth()}
	legend := s.legendRows(size.X)
	size.Y = vg.Length(len(legend))*lineHeight + gap
	for row := range slices.Chunk(s.panels, f.columns()) {
		size.Y += rowHeight(row)
	}
	paint := func(c vg.Canvas) {
		fillBox(c, vg.Rectangle{Max: size}, white)
		y := size.Y - gap
		for _, row := range legend {
			y -= lineHeight
			drawLegendRow(c, row, size.X, y)
		}
		for row := range slices.Chunk(s.panels, f.columns()) {
			for column, p := range row {
				c.Push()
				c.Translate(vg.Point{X: vg.Length(column) * p.size.X, Y: y - p.size.Y})
				p.draw(c)
				c.Pop()
			}
			y -= rowHeight(row)
		}
	}
	if format == PNG {
		c := vgimg.NewWith(vgimg.UseWH(size.X, size.Y), vgimg.UseDPI(pngResolution))
		paint(c)
		_, err := vgimg.PngCanvas{Canvas: c}.WriteTo(w)
		return err
	}
	attributes := fmt.Sprintf(
		`width="%.5gpt" height="%.5gpt" xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"`,
		size.X, size.Y)
	_, err := fmt.Fprintf(w, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n%s\n", inlineSVG(size, attributes, paint))
	return err
}

func rowHeight(row []*panel) (height vg.Length) {
	for _, p := range row {
		height = max(height, p.size.Y)
	}
	return height
}

func (e legendEntry) width() vg.Length { return swatchSize.X + textWidth(e.name) + 4*gap }

// legendRows breaks the legend into rows no wider than width.
func (s sheet) legendRows(width vg.Length) [][]legendEntry {
	var rows [][]legendEntry
	used := width
	for _, entry := range s.legend {
		entry.name = shorten(entry.name, width-swatchSize.X-4*gap)
		used += entry.width()
		if used > width {
			rows, used = append(rows, nil), entry.width()
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], entry)
	}
	return rows
}

func drawLegendRow(c vg.Canvas, row []legendEntry, width, y vg.Length) {
	x := width/2 + gap
	for _, entry := range row {
		x -= entry.width() / 2
	}
	for _, entry := range row {
		corner := vg.Point{X: x, Y: y}
		entry.draw(c, vg.Rectangle{Min: corner, Max: corner.Add(swatchSize)})
		label{text: entry.name}.draw(c, vg.Point{X: x + swatchSize.X + gap, Y: y + swatchSize.Y/2})
		x += entry.width()
	}
}

// The canvas names one font in every text. The root names it instead, with fonts of the same widths.
var (
	fontOfText = regexp.MustCompile(`\n\tstyle="font-family:Liberation Sans;font-variant:\w+;(font-weight:normal;)?`)
	svgRepairs = strings.NewReplacer(`xlink:href="data:image/jpg`,
		`preserveAspectRatio="none" xlink:href="data:image/png`, "font-style:normal;", "")
)

// inlineSVG returns an svg element with what paint draws.
func inlineSVG(size vg.Point, attributes string, paint func(vg.Canvas)) string {
	c := vgsvg.New(size.X, size.Y)
	paint(c)
	var document bytes.Buffer
	c.WriteTo(&document) // a buffer does not fail
	_, body, _ := strings.Cut(document.String(), "<g ")
	body = svgRepairs.Replace(fontOfText.ReplaceAllString(body, ` style="`))
	return fmt.Sprintf(`<svg viewBox="0 0 %.5g %.5g" font-family="Arial, Helvetica, 'Liberation Sans', sans-serif" `+
		`stroke-linejoin="round" %s><g %s`,
		size.X, size.Y, attributes, strings.TrimSpace(body))
}
