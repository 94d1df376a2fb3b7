package features

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

// Stored models were trained on these values, so a set must go on giving them.
func TestTheRichSetHasNotChanged(t *testing.T) {
	text, err := os.ReadFile("testdata/rich.json")
	if err != nil {
		t.Fatal(err)
	}
	var stored struct {
		Fibres   []model.Fibre
		Features map[string]float64
	}
	if err := json.Unmarshal(text, &stored); err != nil {
		t.Fatal(err)
	}
	simd.EachPath(func(simd.Path) {
		got := richOf(t, electrode.DefaultSetup(), stored.Fibres...)
		if len(got) != len(stored.Features) {
			t.Errorf("there are %d features, and there were %d", len(got), len(stored.Features))
		}
		for name, want := range stored.Features {
			if value, ok := got[name]; !ok || math.Abs(value-want) > 0.01*max(math.Abs(want), 1) {
				t.Errorf("%s is %g, and it was %g", name, value, want)
			}
		}
	})
}
