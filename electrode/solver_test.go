package electrode

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

// promisedError is the accuracy that the solver promises, as a share of a scan's peak.
const promisedError = 0.005

func mustSolver(t testing.TB, setup Setup) *Solver {
	t.Helper()
	solver, err := NewSolver(setup)
	if err != nil {
		t.Fatal(err)
	}
	return solver
}

func setupOf(shape Shape, tissue model.Tissue) Setup {
	setup := DefaultSetup()
	setup.Shape, setup.Tissue = shape, tissue
	return setup
}

func TestSolverAndReferenceGiveTheKnownValues(t *testing.T) {
	const centre = 30
	for name, trace := range map[string]func(Setup, []model.Fibre) []float64{
		"reference": func(s Setup, f []model.Fibre) []float64 { return referenceTrace(s, f, centre) },
		"solver": func(s Setup, f []model.Fibre) []float64 {
			return mustSolver(t, s).Scan(nil, f).Trace(nil,
				centre)
		},
	} {
		want := func(what string, got, want float64) {
			t.Helper()
			if !(math.Abs(got/want-1) <= promisedError) {
				t.Errorf("%s: %s is %g, want %g", name, what, got, want)
			}
		}
		physiological, published := setupOf(Point, model.Physiological()), setupOf(Point, model.Published())
		for x, peakToPeak := range map[float64]float64{0.05: 4305, 0.1: 2501, 0.3: 657, 0.5: 272, 1: 63} {
			v := trace(physiological, []model.Fibre{{X: x, Z: 70, Velocity: 4}})
			want("peak to peak", slices.Max(v)-slices.Min(v), peakToPeak)
		}
		fibre := []model.Fibre{{X: 0.3, Z: 70, Velocity: 3.5}}
		want("the value at 8.95 ms", trace(physiological, fibre)[179], -272.29)
		want("the value at 9.80 ms", trace(published, fibre)[196], -1.207)
		want("the value at 8.80 ms", trace(published, fibre)[176], 1.365)
	}
}

// worstError returns the solver's largest error on any kernel path, as a share of
// the scan's peak, at the position of that peak and at some random ones.
func worstError(t testing.TB, setup Setup, fibres []model.Fibre, others int, rng *rand.Rand) (worst float64) {
	var scans []*Scan
	simd.EachPath(func(simd.Path) { scans = append(scans, mustSolver(t, setup).Scan(nil, fibres)) })
	peak := scans[0].Peak()
	var positions []int
	for sample := range setup.Grid.Samples {
		at := slices.IndexFunc(scans[0].Row(sample), func(v float32) bool { return math.Abs(float64(v)) == peak })
		if at >= 0 {
			positions = []int{at}
		}
	}
	for _, position := range append(positions, rng.Perm(setup.Grid.Positions)[:min(others, setup.Grid.Positions)]...) {
		for sample, exact := range referenceTrace(setup, fibres, position) {
			for _, scan := range scans {
				worst = max(worst, math.Abs(float64(scan.At(sample, position))-exact)/peak)
			}
		}
	}
	return worst
}

// randomUnit draws from the extended ranges. It favours what is hardest: few
// fibres, whose errors nothing hides, and units that the needle passes through.
func randomUnit(rng *rand.Rand) model.Unit {
	unit := model.ExtendedRanges().Draw(rng)
	if rng.IntN(4) > 0 {
		unit.N0 = 1 + rng.IntN(3)
	}
	if rng.IntN(2) == 0 {
		unit.X0, unit.Y0, unit.R0 = unit.X0/30, unit.Y0/2, 0.1
	}
	return unit
}

func randomDefaultSetup(rng *rand.Rand) Setup {
	return setupOf([]Shape{Point, Concentric}[rng.IntN(2)],
		[]model.Tissue{model.Physiological(), model.Published()}[rng.IntN(2)])
}

// randomRig also varies the corridor, the rate, the cannula and where the needle is along the fibres.
func randomRig(rng *rand.Rand) Setup {
	setup := randomDefaultSetup(rng)
	grid := &setup.Grid
	grid.Rate = []float64{2000, 5000, 10_000, 23_437.5, 48_000, 200_000}[rng.IntN(6)]
	grid.Start = []float64{0, -2.03, 1.01}[rng.IntN(3)]
	grid.Samples = int(0.03*grid.Rate) + rng.IntN(20)
	grid.Positions = []int{1, 17, 64, 65, 200}[rng.IntN(5)]
	grid.Step = []float64{0.02, 0.05, 0.3}[rng.IntN(3)]
	grid.First = -grid.Step * float64(grid.Positions) * rng.Float64()
	setup.Z, setup.FibreLength = 55+50*rng.Float64(), 100+60*rng.Float64()
	if setup.Shape == Concentric && rng.IntN(2) == 0 {
		setup.Cannula = 1 + 14*rng.Float64()
	}
	return setup
}

func checkAgainstReference(t *testing.T, units, positions int, newSetup func(*rand.Rand) Setup) {
	if testing.Short() {
		units = min(units, 3)
	}
	var errors []float64
	for i := range units {
		rng := rand.New(rand.NewPCG(7, uint64(i)))
		setup, unit := newSetup(rng), randomUnit(rng)
		fibres := unit.Fibres(nil, rng)
		if setup.Grid != DefaultGrid() {
			fibres[0].Delay = rng.NormFloat64()
		}
		worst := worstError(t, setup, fibres, positions, rng)
		errors = append(errors, worst)
		if !(worst <= promisedError) {
			t.Errorf("unit %d is off by %.2f%% of its peak\n%+v\n%+v",
				i, 100*worst, setup, fibres[:min(3, len(fibres))])
		}
	}
	slices.Sort(errors)
	t.Logf("error over %d units: median %.3f%%, worst %.3f%%", units, 100*errors[units/2], 100*errors[units-1])
}

func TestRandomUnitsMatchTheReference(t *testing.T) {
	checkAgainstReference(t, 80, 2, randomDefaultSetup)
}

func TestRandomRigsMatchTheReference(t *testing.T) { checkAgainstReference(t, 40, 2, randomRig) }

func TestFibresOnTheNeedleMatchTheReference(t *testing.T) {
	onEndPlate, onCannula := setupOf(Concentric, model.Physiological()), setupOf(Concentric, model.Published())
	onEndPlate.Z, onCannula.Cannula = 70, 1.1
	onCannula.Grid.First, onCannula.Grid.Positions = 0, 1
	rng := rand.New(rand.NewPCG(8, 8))
	for _, setup := range []Setup{onEndPlate, onCannula} {
		for i := range 8 {
			if testing.Short() && i > 0 {
				break
			}
			fibres := model.Unit{N0: 1, R0: 0.1, V0: 2.25 + 3*rng.Float64(), Z0: 70, Y0: 0.5, DZ: 0.2}.Fibres(nil, rng)
			if worst := worstError(t, setup, fibres, 1, rng); !(worst <= promisedError) {
				t.Errorf("%+v is off by %.2f%% of its peak with %v", fibres, 100*worst, setup)
			}
		}
	}
}

func TestAScanDoesNotDependOnTheOneBefore(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 20 {
		setup := randomRig(rng)
		solver := mustSolver(t, setup)
		used := solver.Record(nil, randomUnit(rng).Fibres(nil, rng), rng)
		fibres := randomUnit(rng).Fibres(nil, rng)
		if !slices.Equal(solver.Scan(used, fibres).values, mustSolver(t, setup).Scan(nil, fibres).values) {
			t.Fatalf("a used solver gives another scan for %+v", setup)
		}
		if peak := solver.Scan(used, nil).Peak(); peak != 0 {
			t.Fatalf("no fibres give a peak of %g", peak)
		}
	}
}

func TestTheCannulaInvertsAUnitThatTheTipHasPassed(t *testing.T) {
	setup := DefaultSetup()
	setup.Grid.First, setup.Grid.Step, setup.Grid.Positions, setup.Cannula = -4, 4, 2, 10
	scan := mustSolver(t, setup).Scan(nil, []model.Fibre{{X: 0.3, Z: 70, Velocity: 4}})
	past, beside := scan.Trace(nil, 0), scan.Trace(nil, 1)
	spike := slices.Index(beside, slices.Min(beside))
	if past[spike] < 5 {
		t.Errorf("the main spike is %g µV beside the fibre and %g µV past it", beside[spike], past[spike])
	}
}

// BenchmarkScan makes one noise-free scan of 11 new fibres, drawn as the C baseline draws them.
func BenchmarkScan(b *testing.B) {
	for _, shape := range []Shape{Point, Concentric} {
		b.Run(string(shape), func(b *testing.B) {
			solver, rng := mustSolver(b, setupOf(shape, model.Physiological())), rand.New(rand.NewPCG(1, 1))
			scan, fibres := NewScan(DefaultGrid()), make([]model.Fibre, 11)
			for b.Loop() {
				for i := range fibres {
					fibres[i] = model.Fibre{
						X:        rng.Float64(),
						Y:        rng.Float64() - 0.5,
						Z:        65 + 10*rng.Float64(),
						Velocity: 2.25 + 3.75*rng.Float64(),
					}
				}
				solver.Scan(scan, fibres)
			}
		})
	}
}
