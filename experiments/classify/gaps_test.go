package classify

import (
	"math"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/electrode"
)

func TestBridging(t *testing.T) {
	nan := math.NaN()
	if got := bridged([]float64{nan, 1, nan, nan, 7, nan}); !slices.Equal(got, []float64{1, 1, 3, 5, 7, 7}) {
		t.Errorf("got %v", got)
	}
}

func TestWindowsGoRoundAGap(t *testing.T) {
	recipe := recipeOf(t, "surface")
	recipe.Windows.Step = 0
	x, err := origin{Recipe: recipe, Signal: Signal{Channels: 2, Rate: 500, Unit: microvolts}}.newExtractor()
	succeed(t, err)
	channels := gesture(0, 1, 1000)
	after := slices.Clone(channels)
	for c := range after {
		after[c].Samples = slices.Clone(after[c].Samples[600:])
	}
	copy(channels[0].Samples[300:], slices.Repeat([]float64{math.NaN()}, 150))
	copy(channels[1].Samples[500:], slices.Repeat([]float64{math.NaN()}, 100))
	got, err := x.extract(t.Context(), channels)
	succeed(t, err)
	want, err := x.extract(t.Context(), after)
	succeed(t, err)
	if !slices.Equal(got.starts, []float64{0, 0.25, 1.2, 1.45, 1.7}) ||
		!slices.EqualFunc(got.rows[2:], want.rows, slices.Equal) {
		t.Errorf("the windows start at %v, or differ from those of the stretch alone", got.starts)
	}

	x.Recipe.Windows = Windows{Segments: 2} // of the 750 samples that are left
	got, err = x.extract(t.Context(), channels)
	succeed(t, err)
	if !slices.Equal(got.starts, []float64{0, 1.25}) {
		t.Errorf("the segments start at %v", got.starts)
	}
}

func TestMissingSamplesStopNoJob(t *testing.T) {
	f := newFolder(t)
	spoil := func(name string, from, samples int) {
		channels := gesture(1, 9, 1000)
		copy(channels[0].Samples[from:], slices.Repeat([]float64{math.NaN()}, samples))
		f.recording(name, channels)
	}
	spoil("hole.csv", 100, 1)
	spoil("gap.csv", 400, 200)
	path := f.text("manifest.csv", f.gestureRows(2)+"hole.csv,flex,s1,1\ngap.csv,flex,s2,1\n")
	o, heard := listening()
	_, err := Extract(t.Context(), path, recipeOf(t, "surface"), f.at("table.arrow"), o)
	succeed(t, err)
	mentions(t, heard, "hole.csv: channel flexor is missing 1 of its 1000 samples, the first at 0.2 s: "+
		"they are filled in",
		"gap.csv: channel flexor is missing 200 of its 1000 samples, the first at 0.8 s: "+
			"the features come from the stretches")

	m := trained(t, path, recipeOf(t, "surface"))
	labels, err := m.Classify(t.Context(), []string{f.at("hole.csv"), f.at("gap.csv")}, Options{})
	succeed(t, err)
	for _, l := range labels {
		if l.Label != "flex" || len(l.Warnings) != 1 {
			t.Errorf("%s is %s, with %q", l.File, l.Label, l.Warnings)
		}
	}
	empty := outlineOf(electrode.Channel{Name: "a", Rate: 500, Samples: []float64{math.NaN(), math.NaN()}})
	mentions(t, empty.fault, "missing all of its samples")
}
