package report

import (
	"math"
	"math/rand/v2"
)

// gallery returns a page with every kind of block and layer.
func gallery() Page {
	rng := rand.New(rand.NewPCG(1, 2))
	normal := func(n int, mean, deviation float64) []float64 {
		values := make([]float64, n)
		for i := range values {
			values[i] = mean + deviation*rng.NormFloat64()
		}
		return values
	}
	signal, truth, estimate := normal(200_000, 0, 20), normal(20_000, 4, 1), normal(20_000, 0, 0.3)
	for i := range signal {
		signal[i] *= 1 + 6*math.Exp(-math.Pow(float64(i-80_000)/15_000, 4))
	}
	for i := range truth {
		estimate[i] += truth[i]
	}
	wave := Heat{Label: "Potential (µV)", Diverging: true}
	for i := range 60 {
		wave.Values = append(wave.Values, make([]float64, 100))
		for j := range 100 {
			wave.Values[i][j] = float64(i) * math.Sin(float64(j)/8)
		}
	}
	sizes, classes := []float64{1000, 10_000, 100_000}, []string{"healthy", "myopathy", "neuropathy of long standing"}

	page := Page{Title: "Gallery", Finding: "Every kind of figure is drawn."}
	page.Add("Text", Text("A paragraph."), Warning("A doubt."), List{"one", "two"},
		Table{Caption: "Scores.", Header: []string{"Target", "R²"}, Rows: [][]string{{"n0", "0.96"}, {"r0", "0.74"}}})
	page.Add("Figures",
		Figure{Name: "signal", Caption: "A long signal.", Plots: []Plot{{
			X: Axis{Label: "Time (s)"}, Y: Axis{Label: "EMG (µV)"}, Height: 90,
			Layers: []Layer{
				Spans{Name: "Active", Start: []float64{6}, End: []float64{10}},
				Line{Y: signal, Step: 1e-4, Thin: true}, Guide{Name: "Threshold", At: 100},
			},
		}}},
		Figure{Name: "grid", Caption: "A grid.", Plots: []Plot{
			{Title: "Learning", X: Axis{Label: "Units", Log: true}, Y: Axis{Label: "R²"}, Layers: []Layer{
				Line{
					Name:    "point",
					X:       sizes,
					Y:       []float64{.5, .7, .8},
					Low:     []float64{.4, .65, .78},
					High:    []float64{.6, .75, .82},
					Markers: true,
				},
				Line{Name: "concentric", X: sizes, Y: []float64{.3, .6, .7}, Markers: true}}},
			{
				Title:  "Cloud",
				X:      Axis{Label: "True v0 (m/s)"},
				Y:      Axis{Label: "Estimate (m/s)"},
				Layers: []Layer{Points{X: truth, Y: estimate}, Guide{Direction: Diagonal}},
			},
			{Title: "Boxes", X: Axis{Label: "r0 (mm)"}, Y: Axis{Label: "Amplitude (µV)"}, Layers: []Layer{
				Boxes{
					Name:   "point",
					X:      []float64{.2, .4},
					Groups: [][]float64{normal(300, 900, 200), normal(300, 600, 100)},
				},
				Boxes{
					Name:   "concentric",
					X:      []float64{.2, .4},
					Groups: [][]float64{normal(300, 500, 100), normal(300, 400, 50)},
				}}},
			{
				Title: "Bars",
				X:     Axis{Categories: classes},
				Y:     Axis{Label: "Recall (%)"},
				Layers: []Layer{
					Bars{Values: []float64{90, 70, 80}, Low: []float64{85, 60, 70}, High: []float64{95, 80, 88}},
				},
			},
			{
				Title: "Estimates",
				X:     Axis{Label: "Index"},
				Y:     Axis{Categories: classes},
				Layers: []Layer{
					Estimates{Values: []float64{.1, .5, .3}, Low: []float64{0, .4, .1}, High: []float64{.2, .6, .5}},
				},
			},
			{Title: "Map", X: Axis{Label: "Sample"}, Y: Axis{Label: "Position"}, Layers: []Layer{wave}},
		}},
		Figure{
			Name:    "confusion",
			Caption: "A confusion matrix.",
			Plots:   []Plot{Confusion(classes, [][]int{{18, 1, 1}, {3, 15, 2}, {0, 4, 16}})},
		})
	return page
}
