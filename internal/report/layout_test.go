package report

import (
	"bytes"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/recorder"
	"pgregory.net/rapid"
)

// A textRecorder notes the corners of each text as it lands on the page.
type textRecorder struct {
	recorder.Canvas
	origin vg.Point
	angle  float64
	texts  []placedText
}

type placedText struct {
	text    string
	corners [4]vg.Point
}

func (r *textRecorder) Translate(by vg.Point) { r.origin = by }
func (r *textRecorder) Rotate(angle float64)  { r.angle = angle }
func (r *textRecorder) Pop()                  { r.origin, r.angle = vg.Point{}, 0 }

func (r *textRecorder) FillString(f font.Face, at vg.Point, text string) {
	width, height := f.Width(text), 0.72*fontSize
	sin, cos := vg.Length(math.Sin(r.angle)), vg.Length(math.Cos(r.angle))
	placed := placedText{text: text}
	for i, corner := range []vg.Point{{}, {X: width}, {X: width, Y: height}, {Y: height}} {
		p := at.Add(corner)
		placed.corners[i] = r.origin.Add(vg.Point{X: p.X*cos - p.Y*sin, Y: p.X*sin + p.Y*cos})
	}
	r.texts = append(r.texts, placed)
}

// overlaps looks for a parting line along every direction in which text is set.
func (a placedText) overlaps(b placedText) bool {
	for _, direction := range []vg.Point{{X: 1}, {Y: 1}, {X: 1, Y: 1}, {X: 1, Y: -1}} {
		extent := func(t placedText) (low, high vg.Length) {
			low, high = t.corners[0].Dot(direction), t.corners[0].Dot(direction)
			for _, corner := range t.corners {
				low, high = min(low, corner.Dot(direction)), max(high, corner.Dot(direction))
			}
			return low, high
		}
		aLow, aHigh := extent(a)
		if bLow, bHigh := extent(b); aHigh <= bLow || bHigh <= aLow {
			return false
		}
	}
	return true
}

func checkLabels(t *rapid.T, figure Figure) {
	for _, p := range figure.layOut(figure.panelWidth()).panels {
		var r textRecorder
		p.draw(&r)
		for i, text := range r.texts {
			for _, corner := range text.corners {
				if corner.X < -0.2 || corner.Y < -0.2 || corner.X > p.size.X+0.2 || corner.Y > p.size.Y+0.2 {
					t.Fatalf("%q reaches %v, outside the panel's %v", text.text, corner, p.size)
				}
			}
			for _, other := range r.texts[:i] {
				if text.overlaps(other) {
					t.Fatalf("%q overlaps %q", text.text, other.text)
				}
			}
		}
	}
}

func TestLabelsNeverOverlap(t *testing.T) {
	words := rapid.StringMatching(`[A-Za-z]{1,14}( [a-z]{1,9}){0,4}`)
	axis := rapid.Custom(func(t *rapid.T) Axis {
		a := Axis{Label: words.Draw(t, "label")}
		size := math.Pow(10, rapid.Float64Range(-7, 9).Draw(t, "size"))
		switch rapid.IntRange(0, 2).Draw(t, "kind") {
		case 0:
			a.Min = size * rapid.Float64Range(-30, 30).Draw(t, "offset")
			a.Max = a.Min + size
		case 1:
			a.Log, a.Min, a.Max = true, size, size*math.Pow(10, rapid.Float64Range(0.1, 12).Draw(t, "decades"))
		default:
			a.Categories = rapid.SliceOfN(words, 1, 30).Draw(t, "categories")
		}
		return a
	})
	rapid.Check(t, func(t *rapid.T) {
		plot := Plot{
			Title:  words.Draw(t, "title"),
			X:      axis.Draw(t, "x"),
			Y:      axis.Draw(t, "y"),
			Square: rapid.Bool().Draw(t, "square"),
		}
		if rapid.Bool().Draw(t, "key") {
			plot.Layers = []Layer{Heat{Label: words.Draw(t, "key label"), Values: [][]float64{{-1200, 1200}}}}
		}
		checkLabels(t, Figure{Plots: []Plot{plot}, Columns: rapid.IntRange(1, 3).Draw(t, "columns")})
	})
}

func TestAnyDataIsDrawn(t *testing.T) {
	number := rapid.OneOf(rapid.Float64(), rapid.Float64Range(-3, 3),
		rapid.SampledFrom([]float64{0, 1, math.NaN(), math.Inf(1), math.Inf(-1)}))
	numbers := rapid.SliceOfN(number, 0, 5)
	rapid.Check(t, func(t *rapid.T) {
		a, b, c := numbers.Draw(t, "a"), numbers.Draw(t, "b"), numbers.Draw(t, "c")
		axis := func() Axis {
			return Axis{
				Log:        rapid.Bool().Draw(t, "log"),
				Min:        number.Draw(t, "min"),
				Max:        number.Draw(t, "max"),
				Categories: make([]string, rapid.IntRange(0, 1).Draw(t, "categories")),
			}
		}
		var figure Figure
		for _, layer := range []Layer{
			Line{X: a, Y: b, Low: b, High: c, Markers: true},
			Points{X: a, Y: b}, Boxes{X: a, Groups: [][]float64{b, c}},
			Bars{Values: a, Low: b, High: c}, Estimates{Values: a, Low: b, High: c}, Spans{Start: a, End: b},
			Heat{Values: [][]float64{a, b}, Y: c, Diverging: true},
			Guide{At: element(a, 0)}, Guide{Direction: Diagonal},
		} {
			figure.Plots = append(figure.Plots, Plot{X: axis(), Y: axis(), Layers: []Layer{layer}, Height: 30})
		}
		var svg bytes.Buffer
		if err := figure.Write(&svg, SVG); err != nil {
			t.Fatal(err)
		}
		for line := range strings.Lines(svg.String()) {
			if !strings.Contains(line, "base64") && (strings.Contains(line, "NaN") || strings.Contains(line, "Inf")) {
				t.Fatalf("drew %s", line)
			}
		}
	})
}

func TestTicksAreRound(t *testing.T) {
	for want, axis := range map[string]Axis{
		"[0.0 0.5 1.0]":    {Max: 1},
		"[−500 0 500]":     {Min: -600, Max: 600},
		"[1 100 10000]":    {Min: 1, Max: 1e5, Log: true},
		"[5 10 20 40]":     {Min: 4, Max: 50, Log: true, Ticks: []float64{5, 10, 20, 40}},
		"[69.9 70.0 70.1]": {Min: 69.88, Max: 70.12},
	} {
		s := newScale(axis)
		s.settle()
		if got := fmt.Sprint(texts(s.ticks(100, func(string) vg.Length { return 22 }))); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestSharedYHoldsEveryPlot(t *testing.T) {
	figure := Figure{
		SharedY: true,
		Plots: []Plot{
			{Layers: []Layer{Line{Y: []float64{0, 1}}}}, {Layers: []Layer{Points{X: []float64{0}, Y: []float64{50}}}},
		},
	}
	for i, p := range figure.layOut(figure.panelWidth()).panels {
		if y := p.area.y; !y.contains(0) || !y.contains(50) || y.contains(60) {
			t.Errorf("plot %d reaches from %g to %g", i, y.low, y.high)
		}
	}
}
