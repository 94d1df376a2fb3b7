package profile

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

func TestMedianMatchesSciPy(t *testing.T) {
	row := []float32{9, 1, 4, -7, 3, 3, 20, 0}
	// scipy.ndimage.median_filter(row, width, mode="mirror")
	for width, want := range map[int][]float32{1: row, 3: {1, 4, 1, 3, 3, 3, 3, 20}, 5: {4, 1, 3, 3, 3, 3, 3, 3}} {
		scan := electrode.NewScan(electrode.Grid{Step: 1, Positions: len(row), Rate: 1000, Samples: 1})
		copy(scan.Row(0), row)
		if got := Median(scan, width).Row(0); !slices.Equal(got, want) {
			t.Errorf("width %d: got %v, want %v", width, got, want)
		}
	}
}

func TestMedianTakesACorridorShorterThanItself(t *testing.T) {
	scan := electrode.NewScan(electrode.Grid{Step: 1, Positions: 1, Rate: 1000, Samples: 1})
	scan.Row(0)[0] = 5
	if got := Median(scan, 7).At(0, 0); got != 5 {
		t.Errorf("got %g, want 5", got)
	}
}

func TestMedianWidthIsChecked(t *testing.T) {
	for width, valid := range map[int]bool{0: true, 1: true, 7: true, 4: false, -3: false, 101: false} {
		if err := (Settings{Median: width}).Validate(); (err == nil) != valid {
			t.Errorf("width %d: %v", width, err)
		}
	}
}

func TestNoiseIsNotTakenForBackground(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, noise := range []float64{0, 5, 200} {
		for _, band := range []electrode.Band{{}, {Low: 20, High: 1000}} {
			setup := electrode.DefaultSetup()
			setup.Noise, setup.Band = noise, band
			solver, err := electrode.NewSolver(setup)
			if err != nil {
				t.Fatal(err)
			}
			for range 20 {
				unit := model.ExtendedRanges().Draw(rng)
				if HasBackground(solver.Record(nil, unit.Fibres(nil, rng), rng)) {
					t.Errorf("%+v seems to have a background, with %g µV of noise in the band %v", unit, noise, band)
				}
			}
		}
	}
}

func TestMedianDoesNotTurnNoiseIntoTrajectories(t *testing.T) {
	solver, err := electrode.NewSolver(electrode.DefaultSetup())
	if err != nil {
		t.Fatal(err)
	}
	for seed := range uint64(5) {
		p := Extract(solver.Record(nil, nil, rand.New(rand.NewPCG(seed, 3))), Settings{Median: BackgroundMedian})
		if len(p.Trajectories) > 0 {
			t.Errorf("noise gives %d trajectories", len(p.Trajectories))
		}
	}
}

func TestExamineGivesTheProfileOfOneMedian(t *testing.T) {
	solver, err := electrode.NewSolver(electrode.DefaultSetup())
	if err != nil {
		t.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	scan, settings := solver.Record(nil, model.DefaultUnit().Fibres(nil, rng), rng), Settings{Median: 7}
	got, want := Examine(scan, CleanAuto, settings).Profile, Extract(scan, settings)
	if !reflect.DeepEqual(got, want) || len(want.Trajectories) == 0 {
		t.Errorf("the profile is %+v, want %+v", got, want)
	}
}
