package report

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func htmlOf(t *testing.T, page Page) string {
	t.Helper()
	var out strings.Builder
	if err := page.WriteHTML(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func checkXML(t interface{ Fatalf(string, ...any) }, document []byte) {
	for decoder := xml.NewDecoder(bytes.NewReader(document)); ; {
		if _, err := decoder.Token(); err == io.EOF {
			return
		} else if err != nil {
			t.Fatalf("not well-formed: %v", err)
		}
	}
}

func TestPageIsSelfContainedAndLight(t *testing.T) {
	page := htmlOf(t, gallery())
	for _, unwanted := range []string{"http:", "https:", "<script", "NaN", "Inf,", "image/jpg"} {
		if strings.Contains(page, unwanted) {
			t.Errorf("the page holds %q", unwanted)
		}
	}
	if strings.Index(page, "Every kind of figure") > strings.Index(page, "<h2") {
		t.Error("the finding does not lead")
	}
	// It holds a signal of 200,000 samples and a cloud of 20,000 points.
	if len(page) > 120_000 {
		t.Errorf("the page takes %d bytes", len(page))
	}
	if page != htmlOf(t, gallery()) {
		t.Error("the same page gave other bytes")
	}
}

func TestUserTextStaysText(t *testing.T) {
	const hostile = "<i>\"&\x00\xff"
	figure := Figure{Name: hostile, Caption: hostile, Plots: []Plot{
		{
			Title:  hostile,
			X:      Axis{Label: hostile, Categories: []string{hostile}},
			Layers: []Layer{Bars{Name: hostile, Values: []float64{1}}},
		},
		{Layers: []Layer{Heat{Label: hostile, Values: [][]float64{{1}}, Text: [][]string{{hostile}}}}},
	}}
	page := Page{Title: hostile, Finding: hostile, Sections: []Section{{Title: hostile, Folded: true}}}
	page.Add(hostile, Text(hostile), Warning(hostile), List{hostile}, figure,
		Table{Caption: hostile, Header: []string{hostile}, Rows: [][]string{{hostile}}},
		Verdicts{{Claim: hostile, Measured: hostile, Rule: hostile, Cause: hostile, Word: hostile}})
	if got := htmlOf(t, page); strings.Contains(got, "<i>") || !strings.Contains(got, "&lt;i&gt;&#34;&amp;") {
		t.Error("text became markup")
	}
	var svg bytes.Buffer
	if err := figure.Write(&svg, SVG); err != nil {
		t.Fatal(err)
	}
	checkXML(t, svg.Bytes())
}

func TestSavedFigures(t *testing.T) {
	plot := Plot{Layers: []Layer{Line{Y: []float64{1, 2}}}}
	var page Page
	page.Add("", Figure{Name: "../EMG 1", Plots: []Plot{plot}}, Figure{Name: "emg-1", Plots: []Plot{plot}})
	folder := filepath.Join(t.TempDir(), "figures")
	if err := (Outputs{Figures: folder}).Check(); err != nil {
		t.Fatal(err)
	}
	if _, err := os.Stat(folder); err == nil {
		t.Error("Check left its folder behind")
	}
	for _, format := range []Format{SVG, PNG} {
		if err := (Outputs{Figures: folder, Format: format}).Write(page); err != nil {
			t.Fatal(err)
		}
	}
	svg, err := os.ReadFile(filepath.Join(folder, "emg-1-2.svg"))
	if err != nil {
		t.Fatal(err)
	}
	checkXML(t, svg)
	picture, err := os.ReadFile(filepath.Join(folder, "emg-1.png"))
	if err != nil {
		t.Fatal(err)
	}
	if size, err := png.DecodeConfig(bytes.NewReader(picture)); err != nil || size.Width != 2100 {
		t.Errorf("got %d pixels and %v, want 7 inches at 300 dots each", size.Width, err)
	}
}

func TestBoxMatchesNumPy(t *testing.T) {
	// numpy.percentile([1, 2, 4, 7, 11, 40], [25, 50, 75]) is 2.5, 5.5, 10.
	got, _ := summarise([]float64{40, 1, 7, math.NaN(), 2, 11, 4})
	for i, pair := range [][2]float64{
		{got.low, 1}, {got.lower, 2.5}, {got.median, 5.5}, {got.upper, 10}, {got.high, 11},
	} {
		if !(math.Abs(pair[0]-pair[1]) <= 1e-12) {
			t.Errorf("number %d is %g, want %g", i, pair[0], pair[1])
		}
	}
	if !slices.Equal(got.outliers, []float64{40}) {
		t.Errorf("outliers are %v", got.outliers)
	}
}

func TestLongSignalKeepsItsSpikes(t *testing.T) {
	line := Line{Y: make([]float64, 500_000)}
	line.Y[123_456], line.Y[123_457] = 5, -3
	on := Figure{Plots: []Plot{{Layers: []Layer{line}}}}.layOut(pageWidth).panels[0].area
	points := line.trace(on, line.Y, 0, len(line.Y))
	if len(points) > 3000 || !slices.Contains(points, on.at(123_456, 5)) ||
		!slices.Contains(points, on.at(123_457, -3)) {
		t.Errorf("%d points were kept, or a spike was lost", len(points))
	}
}

func TestNumbers(t *testing.T) {
	for want, got := range map[string]string{
		"0.123": Number(0.12345), "4305": Number(4305.4), "100": Number(99.97), "–": Number(math.NaN()),
		"0.00": Fixed(-0.001, 2), "-0.25": Fixed(-0.25, 2), "12.5%": Percent(0.125), "v0 (m/s)": Label("v0", "m/s"),
	} {
		if got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
