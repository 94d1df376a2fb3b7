package profile

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

func solverFor(t testing.TB, change func(*electrode.Setup)) *electrode.Solver {
	setup := electrode.DefaultSetup()
	change(&setup)
	solver, err := electrode.NewSolver(setup)
	if err != nil {
		t.Fatal(err)
	}
	return solver
}

func unchanged(*electrode.Setup) {}

func TestTurnsOfAKnownTrace(t *testing.T) {
	trace := []float64{0, 1, 0, -5, -4, -6, 4, 3, 5, 0, 1, 0}
	if got, want := Turns(nil, trace, 2), []Turn{{5, -1}, {8, 1}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTheVectorSearchFindsTheTurnsOfEachTrace(t *testing.T) {
	solver := solverFor(t, func(s *electrode.Setup) { s.Grid.Positions = 70 })
	simd.EachPath(func(path simd.Path) {
		rng := rand.New(rand.NewPCG(1, 1))
		scan := solver.Record(nil, model.DefaultUnit().Fibres(nil, rng), rng)
		extractor := NewExtractor(Settings{Threshold: 12})
		extractor.Extract(scan)
		for position, got := range extractor.findTurns() {
			if want := Turns(nil, scan.Trace(nil, position), 12); len(want) < 20 || !slices.Equal(got, want) {
				t.Fatalf("%v, position %d: got %v, want %v", path, position, got, want)
			}
		}
	})
}

func TestOneFibreGivesOneRidgeWithOneMaximumAtItsPosition(t *testing.T) {
	for name, change := range map[string]func(*electrode.Setup){
		"default": unchanged,
		"point":   func(s *electrode.Setup) { s.Shape = electrode.Point },
		"clean":   func(s *electrode.Setup) { s.Shape, s.Noise = electrode.Point, 0 },
		"published": func(s *electrode.Setup) {
			s.Shape, s.Noise, s.Tissue = electrode.Point, 0, model.Published()
		},
	} {
		solver := solverFor(t, change)
		rng := rand.New(rand.NewPCG(2, 2))
		for range 100 {
			fibre := model.Fibre{
				X:        0.15 + 0.3*rng.Float64(),
				Y:        rng.Float64() - 0.5,
				Z:        65 + 10*rng.Float64(),
				Velocity: 3.2 + 2.8*rng.Float64(),
			}
			p := Extract(solver.Record(nil, []model.Fibre{fibre}, rng), Settings{})
			ridges := slices.DeleteFunc(p.Trajectories, func(t Trajectory) bool { return t.Sign < 0 })
			if len(ridges) != 1 || len(ridges[0].Maxima) != 1 || len(ridges[0].Minima) != 0 ||
				len(ridges[0].SlopeMaxima) > 1 || len(ridges[0].SlopeMinima) > 1 {
				for i := range ridges {
					ridges[i].Points = ridges[i].Points[:1]
				}
				t.Fatalf("%s: %+v gives the ridges %+v", name, fibre, ridges)
			}
			// The bevel brings one end of the core closer, which moves the maximum a little.
			allowed := map[electrode.Shape]float64{
				electrode.Point: 0.08, electrode.Concentric: 0.2,
			}[solver.Setup().Shape]
			if at := ridges[0].Maxima[0].Position; !(math.Abs(at-fibre.Y) <= allowed) || len(p.Fractions) != 1 {
				t.Fatalf("%s: %+v gives a maximum at %g and the fractions %+v", name, fibre, at, p.Fractions)
			}
		}
	}
}

func TestTheMainSpikeIsRefinedBetweenSamples(t *testing.T) {
	fibre := []model.Fibre{{X: 0.3, Z: 69.93, Velocity: 3.5}}
	peakAt := func(rate float64) Point {
		solver := solverFor(t, func(s *electrode.Setup) { s.Grid.Rate, s.Grid.Samples = rate, int(rate*0.015) })
		return Extract(solver.Scan(nil, fibre), Settings{}).Highest
	}
	got, want := peakAt(20_000), peakAt(500_000)
	if !(math.Abs(got.Time-want.Time) <= 0.005) || !(math.Abs(got.Amplitude/want.Amplitude-1) <= 0.005) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestPureNoiseGivesItsLevelAndNoTrajectory(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, band := range []electrode.Band{{}, {Low: 20, High: 2000}} {
		solver, extractor := solverFor(t, func(s *electrode.Setup) { s.Band = band }), NewExtractor(Settings{})
		var scan *electrode.Scan
		for range 500 {
			scan = solver.Record(scan, nil, rng)
			p := extractor.Extract(scan)
			if len(p.Trajectories) > 0 || len(p.Fractions) > 0 || !(math.Abs(p.Noise/5-1) <= 0.06) {
				t.Fatalf("band %v: got %+v", band, p)
			}
		}
	}
}

func TestNoiseIsMeasuredBesideAUnit(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, positions := range []int{1, 3, 61, 64} {
		solver := solverFor(t, func(s *electrode.Setup) { s.Grid.Positions = positions })
		for range 20 {
			scan := solver.Record(nil, model.StandardRanges().Draw(rng).Fibres(nil, rng), rng)
			if got, allowed := Noise(scan), 0.03+0.2/math.Sqrt(float64(positions)); !(math.Abs(got/5-1) <= allowed) {
				t.Errorf("%d positions: the noise is %g, want 5", positions, got)
			}
		}
	}
}

func TestFractionsArePartedBySilenceOrByLatency(t *testing.T) {
	solver := solverFor(t, func(s *electrode.Setup) { s.Grid.First, s.Grid.Positions = -4, 161 })
	for name, c := range map[string]struct{ y, z, delay float64 }{"silence": {2, 70, 0}, "latency": {-1.2, 62, 2}} {
		fibres := []model.Fibre{{X: 0.3, Y: -2, Z: 70, Velocity: 4}, {X: 0.3, Y: c.y, Z: c.z, Velocity: 4}}
		got := Extract(solver.Record(nil, fibres, rand.New(rand.NewPCG(5, 5))), Settings{}).Fractions
		if len(got) != 2 || !(math.Abs(got[1].Delay-c.delay) <= 0.05) || !(math.Abs(got[1].Peak.Position-c.y) <= 0.2) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestATrajectorySkipsOnePositionButNotTwo(t *testing.T) {
	for lost, want := range map[int]int{1: 1, 2: 2} {
		scan := solverFor(t, unchanged).Scan(nil, []model.Fibre{{X: 0.5, Z: 70, Velocity: 4}})
		for sample := range scan.Grid().Samples {
			clear(scan.Row(sample)[30 : 30+lost])
		}
		ridges := slices.DeleteFunc(Extract(scan, Settings{}).Trajectories,
			func(t Trajectory) bool { return t.Sign < 0 })
		if len(ridges) != want {
			t.Errorf("%d lost positions leave %d ridges, want %d", lost, len(ridges), want)
		}
	}
}

func TestAnExtractorForgetsEarlierScans(t *testing.T) {
	rng, extractor := rand.New(rand.NewPCG(6, 6)), NewExtractor(Settings{})
	for range 100 {
		solver := solverFor(t, func(s *electrode.Setup) {
			s.Grid.Positions, s.Grid.Samples = 1+rng.IntN(140), []int{1, 2, 3, 300, 600}[rng.IntN(5)]
		})
		scan := solver.Record(nil, model.ExtendedRanges().Draw(rng).Fibres(nil, rng), rng)
		if got, want := extractor.Extract(scan), Extract(scan, Settings{}); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	}
}
