package recordings

import (
	"fmt"
	"math"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/electrode"
)

func TestExcerpt(t *testing.T) {
	whole := &electrode.Recording{
		Channels: []electrode.Channel{
			{Name: "a", Rate: 4, Samples: []float64{0, 1, 2, 3, 4, 5, 6, 7}},
			{Name: "b", Rate: 2, Samples: []float64{0, 1, 2, 3}},
		},
		Annotations: []electrode.Annotation{
			{Onset: 0.25, Text: "before"}, {Onset: 1, Text: "inside"}, {Onset: 1.5, Text: "after"},
		},
	}
	part, err := Excerpt(whole, 0.5, 1.5)
	filetest.Check(t, err)
	wantChannels(t, part.Channels, "a||4|[2 3 4 5]; b||2|[1 2]")
	if got := fmt.Sprint(part.Annotations); got != "[{0.5 0 inside}]" {
		t.Errorf("annotations: %s", got)
	}
	for _, span := range [][2]float64{{2, 0}, {-1, 1}, {1, 3}, {1, 0.5}, {math.NaN(), 1}} {
		_, err := Excerpt(whole, span[0], span[1])
		filetest.WantError(t, err, "channel a, which lasts 2 s")
	}
}

func TestGapsAreNamed(t *testing.T) {
	err := RequireComplete(electrode.Channel{Name: "a", Rate: 10, Samples: []float64{1, 2, math.NaN(), math.NaN()}})
	filetest.WantError(t, err, "channel a is missing 2 of its 4 samples, first sample 3 (0.2 s)")
}

func TestToMicrovolts(t *testing.T) {
	for unit, want := range map[string]float64{
		"V": 2e6, "mv": 2e3, "uV": 2, "\u00b5V": 2, "\u03bcV": 2, "nV": 2e-3, "": 0, "N": 0,
	} {
		channel := electrode.Channel{Unit: unit, Samples: []float64{2}}
		known := ToMicrovolts(&channel)
		if known != (want != 0) || known && (channel.Samples[0] != want || channel.Unit != "µV") {
			t.Errorf("2 %s is %v", unit, channel)
		}
	}
}
