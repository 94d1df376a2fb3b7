package synth

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
	"github.com/scanemg/scanemg/scene"
)

func healthyScan() Scan {
	s := DefaultScan()
	s.Classes, s.Window = []Diagnosis{Healthy}, 25
	return s
}

// scanMiss returns the RMS difference of a scan from its item's clean one, as a share of that one's RMS.
func scanMiss(scan *electrode.Scan, item Item) float64 {
	var miss, size float64
	for position := range scan.Grid().Positions {
		want := item.Clean.Trace(nil, position)
		floats.Scale(item.Truth.Gain, want)
		miss = math.Hypot(miss, floats.Distance(scan.Trace(nil, position), want, 2))
		size = math.Hypot(size, floats.Norm(want, 2))
	}
	return miss / size
}

func TestAScanDiffersFromItsCleanOneOnlyByWhatIsSet(t *testing.T) {
	s := healthyScan()
	s.Effort, s.Amplifier, s.Step = 0, Amplifier{}, 0.25
	jittered := itemsOf(t, s, 1)[0]
	if miss := scanMiss(jittered.Scan, jittered); miss < 0.01 || !(miss <= 0.2) {
		t.Errorf("jitter changes the scan by %.3f of its RMS", miss)
	}
	s.Muscle.Jitter = model.Range{}
	steady := itemsOf(t, s, 1)[0]
	if miss := scanMiss(steady.Scan, steady); !(miss <= 0.005) {
		t.Errorf("with no jitter, noise or background, the scan differs by %.3f of its RMS", miss)
	}
}

func TestPastTheUnitTheCannulaInvertsItsPotential(t *testing.T) {
	s := healthyScan()
	s.Effort, s.Step = 0, 0.25
	with := itemsOf(t, s, 2)
	s.Cannula = 0
	for i, without := range itemsOf(t, s, 2) {
		grid := without.Clean.Grid()
		unit := make([]float64, grid.Samples)
		for position := range grid.Positions {
			floats.Add(unit, without.Clean.Trace(nil, position))
		}
		past, before := with[i].Clean.Trace(nil, 0), with[i].Clean.Trace(nil, grid.Positions-1)
		if r := stat.Correlation(past, unit, nil); r > -0.8 {
			t.Errorf("past the unit, the trace has a correlation of %.2f with the unit's mean potential", r)
		}
		if ratio := floats.Norm(past, 2) / floats.Norm(before, 2); ratio < 2 {
			t.Errorf("the trace past the unit is only %.1f times that before it", ratio)
		}
	}
}

// strongFractions leaves out those under a fifth of the peak, as the fading end of a fraction may break up.
func strongFractions(p profile.Profile) []profile.Fraction {
	return slices.DeleteFunc(slices.Clone(p.Fractions), func(f profile.Fraction) bool {
		return f.Peak.Amplitude < p.Highest.Amplitude/5
	})
}

func TestTwoBranchesGiveTwoFractionsAmongOtherUnits(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates a whole muscle")
	}
	const velocity = 4
	s, rng := healthyScan(), random.Stream(1, "test", 0)
	grid := s.grid()
	triggers := s.triggers(grid.Positions, rng)
	p := s.patient(s.member(1, 0), Contraction{Duration: triggers[len(triggers)-1] + 1, Drive: Constant})
	patches := []model.Unit{{Y0: -2.5, Z0: 74}, {Y0: 2.5, Z0: 66}}
	unit := model.MotorUnit{Jitter: 0.03}
	for _, patch := range patches {
		patch.N0, patch.R0, patch.V0, patch.DZ, patch.CoV = 100, 1.2, velocity, 3, 0.02
		unit.Fibres = append(unit.Fibres, patch.Fibres(nil, rng)...)
	}
	setup := s.setup(s.Muscle, Place{Z: 95}, grid)
	setup.Clearance, setup.Jitter = 0.15, unit.Jitter
	var others []scene.Neighbour
	for i, train := range p.course.fire(p.pool, rng) {
		others = append(others, scene.Neighbour{Fibres: p.pool.Units[i].Fibres, Discharges: train})
	}
	recorder, err := scene.NewRecorder(setup)
	if err != nil {
		t.Fatal(err)
	}
	scan, err := recorder.RecordAmong(nil, scene.Scene{Setup: setup}, unit.Fibres, triggers, others, rng)
	if err != nil {
		t.Fatal(err)
	}
	got := strongFractions(profile.Extract(scan, profile.Settings{Median: profile.BackgroundMedian}))
	if len(got) != len(patches) {
		t.Fatalf("got the fractions %+v", got)
	}
	for i, patch := range patches {
		if !(math.Abs(got[i].Peak.Position-patch.Y0) <= 1.2) {
			t.Errorf("the fraction %+v does not peak in its patch at %g mm", got[i], patch.Y0)
		}
	}
	expectNear(t, "the delay between them", got[1].Delay, (patches[0].Z0-patches[1].Z0)/velocity, 0.2)
}
