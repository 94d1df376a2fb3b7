package features

import (
	"math"
	"testing"
)

// needleValues returns a family's features of one channel in µV, by name.
func needleValues(t testing.TB, family WindowFamily, x []float64, rate float64) map[string]float64 {
	t.Helper()
	extractor, err := NewWindowExtractor(WindowSet{family}, WindowSignal{
		Channels: []string{"c"}, Rate: rate, Unit: "µV",
	})
	if err != nil {
		t.Fatal(err)
	}
	row, err := extractor.Extract(nil, [][]float64{x})
	if err != nil {
		t.Fatal(err)
	}
	values := map[string]float64{}
	for i, column := range extractor.Columns() {
		values[column.Name[len("c."):]] = float64(row[i])
	}
	return values
}

// needleExpect checks features to within a share of their expected values plus a margin.
func needleExpect(t *testing.T, got, want map[string]float64, share, margin float64) {
	t.Helper()
	for name, value := range want {
		if found, ok := got[name]; !ok || !(math.Abs(found-value) <= share*math.Abs(value)+margin) {
			t.Errorf("%s is %g, want %g", name, found, value)
		}
	}
}

func needleSignal(seconds, rate float64, at func(t float64) float64) []float64 {
	x := make([]float64, int(seconds*rate))
	for i := range x {
		x[i] = at(float64(i) / rate)
	}
	return x
}

func TestHilbertMatchesClosedForms(t *testing.T) {
	// The carrier does not fit the window, so its ends do not meet.
	const rate, carrier, slow, depth, swing, turn = 8000, 500.3, 16, 0.5, 40, 2 * math.Pi
	for name, c := range map[string]struct {
		at   func(t float64) float64
		want map[string]float64
	}{
		"tone": {func(t float64) float64 { return 3 * math.Sin(turn*carrier*t+1) },
			map[string]float64{"mif": carrier, "b_am": 0, "b_fm": 0, "mif_step": 0}},
		"amplitude": {func(t float64) float64 { return (1 + depth*math.Cos(turn*slow*t)) * math.Sin(turn*carrier*t+1) },
			map[string]float64{"mif": carrier, "b_am": slow * depth / math.Sqrt(2+depth*depth), "b_fm": 0}},
		"frequency": {
			func(t float64) float64 { return math.Sin(turn*carrier*t + 1.0*swing/slow*math.Sin(turn*slow*t)) },
			map[string]float64{
				"mif": carrier, "b_am": 0, "b_fm": swing / math.Sqrt2, "mif_step": 4.0 * swing * slow / rate,
			},
		},
		"silence": {func(float64) float64 { return 0 },
			map[string]float64{"mif": 0, "b_am": 0, "b_fm": 0, "mif_step": 0}},
	} {
		t.Run(name, func(t *testing.T) {
			got := needleValues(t, &Hilbert{Names: []string{"mif", "mif_step", "b_am", "b_fm"}},
				needleSignal(1, rate, c.at), rate)
			for feature, want := range c.want {
				margin := 0.0
				if want == 0 {
					margin = carrier / 1000 // the window's ends leave a ripple
				}
				needleExpect(t, got, map[string]float64{feature: want}, 0.025, margin)
			}
		})
	}
}
