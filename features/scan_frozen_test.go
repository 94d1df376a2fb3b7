package features

import (
	"encoding/json"
	"flag"
	"math"
	"math/rand/v2"
	"os"
	"slices"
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
			if value, ok := got[name]; !ok || !(math.Abs(value-want) <= 0.01*max(math.Abs(want), 1)) {
				t.Errorf("%s is %g, and it was %g", name, value, want)
			}
		}
	})
}

var freeze = flag.Bool("freeze", false, "store the values of a feature set that has none stored yet")

// The scan is a closed form, so that no change in the solver can move these values.
func TestTheLaterSetsHaveNotChanged(t *testing.T) {
	for set, positions := range map[ScanSet]int{RobustSet: 61, ClinicalSet: 201} {
		scan := plainScan(positions)
		extractor, err := NewScanExtractor(set, scan.Grid())
		if err != nil {
			t.Fatal(err)
		}
		path := "testdata/" + string(set) + ".json"
		text, err := os.ReadFile(path)
		if err != nil && *freeze {
			text, _ = json.Marshal(extractor.Extract(nil, scan))
			err = os.WriteFile(path, text, 0o666)
		}
		var stored []float64
		if err != nil || json.Unmarshal(text, &stored) != nil || len(stored) != len(set.Features()) {
			t.Fatalf("%s does not hold a value for each feature: %v", path, err)
		}
		simd.EachPath(func(simd.Path) {
			for i, value := range extractor.Extract(nil, scan) {
				if !(math.Abs(float64(value)-stored[i]) <= 0.01*max(math.Abs(stored[i]), 1)) {
					t.Errorf("%s of the set %s is %g, and it was %g", set.Features()[i].Name, set, value, stored[i])
				}
			}
		})
	}
}

// plainScan has twelve spikes of three phases, which widen as they fade along the corridor, and some noise.
func plainScan(positions int) *electrode.Scan {
	grid := electrode.DefaultGrid()
	grid.First, grid.Positions = -grid.Step*float64(positions/2), positions
	scan, rng := electrode.NewScan(grid), rand.New(rand.NewPCG(4, 4))
	for range 12 {
		x, y, arrival := 0.15+rng.Float64()/2, grid.First*(rng.Float64()-0.5), 8+3*rng.Float64()
		for sample := range grid.Samples {
			for position := range positions {
				width := 0.1 + 0.4*math.Hypot(x, grid.Position(position)-y)
				u := (grid.Time(sample) - arrival) / width
				scan.Row(sample)[position] += float32(
					10/(width*width)*(2*u*u-1)/math.Pow(1+u*u, 2.5) + rng.Float64() - 0.5)
			}
		}
	}
	return scan
}

// With the gain unknown, only a few features may tell the scan's size.
func TestOnlyTheLevelsOfTheClinicalSetFollowTheGain(t *testing.T) {
	scan := plainScan(201)
	extractor, _ := NewScanExtractor(ClinicalSet, scan.Grid())
	before := extractor.Extract(nil, scan)
	scan.Scale(4)
	var moved []string
	for i, value := range extractor.Extract(nil, scan) {
		if math.Abs(float64(value-before[i])) > 0.001 {
			moved = append(moved, ClinicalSet.Features()[i].Name)
		}
	}
	if want := []string{"max_amplitude", "min_amplitude", "level"}; !slices.Equal(moved, want) {
		t.Errorf("%v follow the gain, want %v", moved, want)
	}
}
