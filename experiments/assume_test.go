package experiments

import (
	"math"
	"testing"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

func TestTheGridSaysWhatToAssume(t *testing.T) {
	for _, c := range []struct {
		positions         int
		start             float64
		noted             bool
		fullSize, trigger bool
	}{
		{61, 0, false, false, false}, {61, 0, true, false, true}, {61, -10, false, false, true},
		{160, 0, false, false, false}, {161, 0, false, true, true},
	} {
		grid := electrode.Grid{Step: 0.05, Positions: c.positions, Start: c.start, Rate: 10_000, Samples: 300}
		job := RealisticJobFor(electrode.NewScan(grid), c.noted)
		s := job.Simulation
		if s.Clinical != c.fullSize || s.Trigger != c.trigger || s.Conditions.Ideal() || job.Validate() != nil {
			t.Errorf("%+v gives %+v", c, s)
		}
	}
}

func TestFullSizeScansOfOneShapeShareAJob(t *testing.T) {
	grid := electrode.Grid{First: -7.5, Step: 0.05, Positions: 301, Rate: 20_000, Samples: 600}
	want := RealisticJobFor(electrode.NewScan(grid), false)
	grid.First, grid.Start, grid.Positions, grid.Samples = 3, -10, 304, 601
	if got := RealisticJobFor(electrode.NewScan(grid), true); got.Simulation != want.Simulation {
		t.Errorf("got %+v, want %+v", got.Simulation, want.Simulation)
	}
}

func TestRealisticNoiseMovesOnlyForAFarNoisierScan(t *testing.T) {
	for noise, want := range map[float64]float64{0: 20, 18: 20, 40: 80, 5000: 20} {
		scan, _ := quickJob(noise)
		jobs := RealisticJobFor(scan, false).forNoiseOf(scan)
		if got := jobs[0].Simulation.spread(scene.Noise).High; got != want || len(jobs) != 1 {
			t.Errorf("%g µV is served by up to %g, want %g", noise, got, want)
		}
	}
}

// placeEstimator is small, but good enough to follow a unit along the corridor.
func placeEstimator(t *testing.T, trigger bool) (*estimator.Estimator, Simulation) {
	s := DefaultSimulation()
	s.Setup.Grid = electrode.Grid{First: -1, Step: 0.2, Positions: 11, Rate: 5000, Samples: 100}
	s.Features, s.Trigger = features.ProfileSet, trigger
	table := must(GenerateTable(t.Context(), Generation{Simulation: s, Units: 400}))
	options := estimator.Options{Hidden: []int{8}, Epochs: 20, Targets: []string{"y0"}}
	return must(estimator.Train(t.Context(), options, table.Reader())), s
}

func TestAScanElsewhereGetsTheSameUnitThere(t *testing.T) {
	e, s := placeEstimator(t, true)
	scan := must(s.RecordUnit(model.DefaultUnit(), 1)).Scan
	here := must(EstimateFile(e, &scans.File{Scan: scan}, EstimateOptions{}))
	there := must(EstimateFile(e, &scans.File{Scan: moved(scan, 30, -8)}, EstimateOptions{}))
	shift := there.Estimates["y0"].Low - here.Estimates["y0"].Low
	if !(math.Abs(shift-30) <= 1e-3) || len(there.Notes) != 1 {
		t.Errorf("y0 moves by %g mm, with the notes %q", shift, there.Notes)
	}
	likeness := must(there.Likeness())
	lag := outlineOf(likeness.Scan).time - outlineOf(there.Scan).time
	if !(math.Abs(lag) <= 0.3) || likeness.Unit.Y0 < 29 {
		t.Errorf("its likeness comes %g ms late, at %g mm", lag, likeness.Unit.Y0)
	}
}

func TestAFileThatSaysTriggerIsOutOfRangeForAModelOfTheFiring(t *testing.T) {
	e, s := placeEstimator(t, false)
	unit := model.DefaultUnit()
	unit.X0 = 0.4
	file := &scans.File{Scan: must(s.RecordUnit(unit, 1)).Scan, Notes: scans.Notes{Ideal: true}}
	if r := must(EstimateFile(e, file, EstimateOptions{})); len(r.Warnings) > 0 {
		t.Errorf("an ideal scan gives %q", r.Warnings)
	}
	file.Notes.Trigger = true
	if r := must(EstimateFile(e, file, EstimateOptions{})); r.Cause != estimator.TimeOrigin {
		t.Errorf("the cause is %q", r.Cause)
	}
}

func TestEveryDepartureServesSomeSimulation(t *testing.T) {
	standard, fullSize := DefaultSimulation(), DefaultSimulation()
	fullSize.MakeClinical()
	standard.MakeRealistic()
	fullSize.MakeRealistic()
	for _, d := range departures {
		serves := func(s Simulation) bool {
			before := s
			return d.apply(&s) && s != before && s.Validate() == nil
		}
		if !serves(standard) && !serves(fullSize) {
			t.Errorf("no simulation departs so that %s", d.fault)
		}
	}
}
