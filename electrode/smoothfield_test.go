package electrode

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/model"
)

// longRig has a corridor of 4 to 20 mm, and mostly a cannula.
func longRig(rng *rand.Rand) Setup {
	setup := randomDefaultSetup(rng)
	grid := &setup.Grid
	grid.Positions = []int{61, 81, 201, 301, 400}[rng.IntN(5)]
	grid.First = -grid.Step * float64(grid.Positions) * (0.3 + 0.4*rng.Float64())
	grid.Rate, grid.Samples, grid.Start = 10_000, 300, []float64{0, -3.3}[rng.IntN(2)]
	if setup.Shape == Concentric && rng.IntN(4) > 0 {
		setup.Cannula = []float64{2, 3.3, 5, 8, 14, 22}[rng.IntN(6)]
	}
	return setup
}

func TestLongCorridorsAndCannulasMatchTheReference(t *testing.T) {
	checkAgainstReference(t, 16, 2, longRig)
}

// The field between the knots is hardest where a fibre has only just been handed to them.
func TestAFibreJustPastTheKnotsReachMatchesTheReference(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for _, shape := range []Shape{Point, Concentric} {
		setup := setupOf(shape, model.Physiological())
		setup.Grid.First, setup.Grid.Positions = -4, 161
		solver := mustSolver(t, setup)
		x := solver.smooth.reach() + solver.surfaces[0].x.high + 1e-6
		for _, velocity := range []float64{2, 6} {
			fibres := []model.Fibre{{X: x, Y: rng.Float64(), Z: 80, Velocity: velocity}}
			if worst := worstError(t, setup, fibres, 3, rng); !(worst <= promisedError) {
				t.Errorf("%s, %g m/s: off by %.2f%% of the peak", shape, velocity, 100*worst)
			}
		}
	}
}

func TestAResetSolverIsAsGoodAsNew(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	used := mustSolver(t, DefaultSetup())
	for i := range 20 {
		setup := []func(*rand.Rand) Setup{randomRig, longRig}[i%2](rng)
		setup.Jitter, setup.Tissue.Tau = 0.03*float64(i%3), setup.Tissue.Tau*(0.7+rng.Float64())
		if err := used.Reset(setup); err != nil {
			t.Fatal(err)
		}
		fibres := randomUnit(rng).Fibres(nil, rng)
		record := func(s *Solver) []float32 { return s.Record(nil, fibres, rand.New(rand.NewPCG(1, 1))).values }
		if !slices.Equal(record(used), record(mustSolver(t, setup))) {
			t.Fatalf("a used solver gives another scan for %+v", setup)
		}
	}
}

// The corridor stops short of this fibre, so all of the peak comes from the cannula's end going by.
func TestAFibreThatOnlyTheCannulaTouchesMatchesTheReference(t *testing.T) {
	setup := DefaultSetup()
	setup.Grid.First, setup.Grid.Step, setup.Grid.Positions, setup.Cannula = -1.267, 0.02, 64, 11.8
	fibres := []model.Fibre{{X: 0.001, Y: 0.6665, Z: 68, Velocity: 3.5}}
	scan := mustSolver(t, setup).Scan(nil, fibres)
	for sample, exact := range referenceTrace(setup, fibres, 57) {
		if miss := math.Abs(float64(scan.At(sample, 57))-exact) / scan.Peak(); !(miss <= promisedError/2) {
			t.Fatalf("sample %d is off by %.2f%% of the peak", sample, 100*miss)
		}
	}
}

// fullSize returns a needle with its cannula on a corridor of 0.05 mm steps, and a unit of 3.25 mm radius.
func fullSize(fibres, positions int) (Setup, model.Unit) {
	setup := DefaultSetup()
	setup.Grid.First, setup.Grid.Positions, setup.Cannula = -0.025*float64(positions-1), positions, 20
	return setup, model.Unit{N0: fibres, R0: 3.25, V0: 4, Z0: 70, X0: 1, DZ: 5, CoV: 0.05}
}

// BenchmarkFullSize makes one scan of 175 fibres on 241 positions: with the knots, with the
// tiles alone, and with ten times the fibres or the positions.
func BenchmarkFullSize(b *testing.B) {
	for _, c := range []struct {
		name              string
		fibres, positions int
	}{{"knots", 175, 241}, {"tiles", 175, 241}, {"more-fibres", 1750, 241}, {"more-positions", 175, 2410}} {
		b.Run(c.name, func(b *testing.B) {
			setup, unit := fullSize(c.fibres, c.positions)
			solver, rng := mustSolver(b, setup), rand.New(rand.NewPCG(1, 1))
			if c.name == "tiles" {
				solver.smooth.knots = 0
			}
			var scan *Scan
			for b.Loop() {
				scan = solver.Scan(scan, unit.Fibres(nil, rng))
			}
		})
	}
}

// On a short corridor at a low rate, far waves are so far that their distance hardly differs between the knots.
func TestFibresCloseToAShortSlowCorridorGiveNumbers(t *testing.T) {
	setup := setupOf(Point, model.Published())
	setup.Grid = Grid{First: -0.6, Step: 0.02, Positions: 65, Rate: 2000, Samples: 62}
	solver, rng := mustSolver(t, setup), rand.New(rand.NewPCG(2, 2))
	for range 100 {
		fibres := []model.Fibre{{X: 0.3 * rng.Float64(), Z: 60 + 20*rng.Float64(), Velocity: 3 + 5*rng.Float64()}}
		if peak := solver.Scan(nil, fibres).Peak(); !(peak > 0) {
			t.Fatalf("%+v gives a peak of %g", fibres, peak)
		}
	}
}
