package features

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

func scanTools(t testing.TB, set ScanSet, setup electrode.Setup) (*electrode.Solver, *ScanExtractor) {
	t.Helper()
	solver, err := electrode.NewSolver(setup)
	if err != nil {
		t.Fatal(err)
	}
	extractor, err := NewScanExtractor(set, setup.Grid)
	if err != nil {
		t.Fatal(err)
	}
	return solver, extractor
}

// richOf returns the rich features of a noise-free scan, by name.
func richOf(t *testing.T, setup electrode.Setup, fibres ...model.Fibre) map[string]float64 {
	solver, extractor := scanTools(t, RichSet, setup)
	named := map[string]float64{}
	for i, value := range extractor.Extract(nil, solver.Scan(nil, fibres)) {
		named[RichSet.Features()[i].Name] = float64(value)
	}
	return named
}

func TestScanFeaturesHaveDistinctNames(t *testing.T) {
	if n := len(ProfileSet.Features()); n != 20 {
		t.Errorf("the profile set has %d features", n)
	}
	for _, set := range []ScanSet{RobustSet, ClinicalSet} { // the first holds the rich set
		seen := map[string]bool{}
		for _, feature := range set.Features() {
			if seen[feature.Name] || strings.ContainsAny(feature.Name, "%!") {
				t.Errorf("%s comes twice, or is no name", feature.Name)
			}
			seen[feature.Name] = true
		}
	}
}

func TestScanFeaturesAreFiniteAndForgetEarlierScans(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 200 {
		set := []ScanSet{RobustSet, ClinicalSet}[i%2]
		names := set.Features()
		setup := electrode.DefaultSetup()
		setup.Grid.Positions = []int{1, 2, 7, 61, 64, 130}[rng.IntN(6)]
		setup.Grid.Samples = []int{1, 2, 30, 600}[rng.IntN(4)]
		setup.Grid.Rate = []float64{100, 2000, 20_000, 48_000}[rng.IntN(4)]
		setup.Grid.Start = []float64{-20, 0, 8}[rng.IntN(3)]
		setup.Noise = []float64{0, 5, 1e6}[rng.IntN(3)]
		solver, used := scanTools(t, set, setup)
		used.Extract(nil, solver.Record(nil, model.DefaultUnit().Fibres(nil, rng), rng))

		fibres := model.ExtendedRanges().Draw(rng).Fibres(nil, rng)
		scan := solver.Record(nil, fibres[:rng.IntN(2)*len(fibres)], rng) // half are silent
		_, fresh := scanTools(t, set, setup)
		got := used.Extract(nil, scan)
		if len(got) != len(names) {
			t.Fatalf("%d values for %d names", len(got), len(names))
		}
		if i := slices.IndexFunc(got, func(x float32) bool { return !(math.Abs(float64(x)) < 1e12) }); i >= 0 {
			t.Fatalf("%s is %g for %+v", names[i].Name, got[i], setup)
		}
		if !slices.Equal(got, fresh.Extract(nil, scan)) {
			t.Fatalf("a used extractor gives other features for %+v", setup)
		}
	}
}

func TestTheTwentyOfOneFibre(t *testing.T) {
	setup := electrode.DefaultSetup()
	setup.Shape = electrode.Point
	got := richOf(t, setup, model.Fibre{X: 0.3, Y: 0.25, Z: 70, Velocity: 3.5})
	for name, want := range map[string]float64{
		"positive_trajectories": 1, "positive_maxima": 1, "positive_minima": 0,
		"positive_slope_maxima": 1, "positive_slope_minima": 1,
		"max_amplitude": 272.3, "max_position": 0.25, "max_time": 8.95, "min_position": 0.25,
	} {
		if !(math.Abs(got[name]-want) <= 0.01*want) {
			t.Errorf("%s is %g, want %g", name, got[name], want)
		}
	}
}

func TestArrivalAndTailFollowTheAnatomy(t *testing.T) {
	for _, rate := range []float64{10_000, 20_000, 48_000} {
		setup := electrode.DefaultSetup()
		setup.Grid.Rate, setup.Grid.Samples = rate, int(0.03*rate)
		for _, f := range []model.Fibre{{X: 0.2, Z: 66, Velocity: 3.5}, {X: 0.8, Y: 0.5, Z: 74, Velocity: 5}} {
			got := richOf(t, setup, f)
			if want := (setup.Z - f.Z) / f.Velocity; !(math.Abs(got["arrival"]-want) <= 0.03) {
				t.Errorf("%g Hz, %+v: the arrival is at %g ms, want %g", rate, f, got["arrival"], want)
			}
			if want := (setup.FibreLength - f.Z) / (setup.Z - f.Z); !(math.Abs(got["tail_time"]-want) <= 0.03) {
				t.Errorf("%g Hz, %+v: the tail is at %g arrival times, want %g", rate, f, got["tail_time"], want)
			}
		}
	}
}

func TestTheTailPartsVelocitiesFromEndPlates(t *testing.T) {
	// Both units' waves pass the needle from 7 to 8 ms.
	var byVelocity, byEndPlate []model.Fibre
	for _, arrival := range []float64{7, 7.25, 7.5, 7.75, 8} {
		byVelocity = append(byVelocity, model.Fibre{X: 0.5, Z: 70, Velocity: 30 / arrival})
		byEndPlate = append(byEndPlate, model.Fibre{X: 0.5, Z: 100 - 4*arrival, Velocity: 4})
	}
	wide := richOf(t, electrode.DefaultSetup(), byVelocity...)
	narrow := richOf(t, electrode.DefaultSetup(), byEndPlate...)
	if got := math.Exp(wide["tail_width"] - narrow["tail_width"]); got < 1.7 || got > 70.0/30+0.3 {
		t.Errorf("the tail is %g times as wide, want nearly 70/30", got)
	}
}

func TestPeaksAreTheFibres(t *testing.T) {
	near, far := model.Fibre{X: 0.25, Y: -0.5, Z: 72, Velocity: 4}, model.Fibre{X: 0.35, Y: 0.6, Z: 68, Velocity: 4}
	got := richOf(t, electrode.DefaultSetup(), near, far)
	for peak, f := range map[string]model.Fibre{"peak_1": near, "peak_2": far} {
		time, position := got["arrival"]+got[peak+"_time"], got["side"]*got[peak+"_place"]
		if !(math.Abs(time-(100-f.Z)/f.Velocity) <= 0.05) || !(math.Abs(position-f.Y) <= 0.2) {
			t.Errorf("%s is at %g ms and %g mm for %+v", peak, time, position, f)
		}
	}
}

func TestAMirroredUnitLooksTheSame(t *testing.T) {
	setup := electrode.DefaultSetup()
	setup.Shape = electrode.Point
	fibres := model.Unit{N0: 5, R0: 0.5, V0: 4, Z0: 70, X0: 0.5, Y0: 0.4, DZ: 5}.Fibres(nil,
		rand.New(rand.NewPCG(3, 3)))
	want := richOf(t, setup, fibres...)
	for i := range fibres {
		fibres[i].Y *= -1
	}
	got := richOf(t, setup, fibres...)
	for name, sign := range map[string]float64{
		"side": -1, "place_1_position": -1, "field_100hz_tilt": -1,
		"place_1": 1, "field_200hz_size_2": 1, "delay_2": 1, "lead_3_2": 1, "lead_3_3": 1, "peak_1_place": 1,
	} {
		if want[name] == 0 || !(math.Abs(sign*got[name]/want[name]-1) <= 0.01) {
			t.Errorf("%s is %g, and %g in the mirror", name, want[name], got[name])
		}
	}
}

func TestRichFeaturesAgreeOnEveryPathAndIgnoreOffsets(t *testing.T) {
	rng, names := rand.New(rand.NewPCG(2, 2)), RichSet.Features()
	solver, extractor := scanTools(t, RichSet, electrode.DefaultSetup())
	scan := solver.Record(nil, model.DefaultUnit().Fibres(nil, rng), rng)
	want := extractor.Extract(nil, scan)
	for i := range scan.Grid().Samples {
		for p := range scan.Row(i) {
			scan.Row(i)[p] += 30
		}
	}
	simd.EachPath(func(path simd.Path) {
		for i, got := range extractor.Extract(nil, scan) {
			if i >= len(ProfileSet.Features()) && !(math.Abs(float64(got-want[i])) <= 0.003) {
				t.Errorf("%v: %s is %g, want %g", path, names[i].Name, got, want[i])
			}
		}
	})
}

// BenchmarkScanFeatures sets each feature set beside the simulation of the scan that it describes.
func BenchmarkScanFeatures(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 1))
	solver, _ := scanTools(b, ProfileSet, electrode.DefaultSetup())
	record := func(scan *electrode.Scan) *electrode.Scan {
		return solver.Record(scan, model.StandardRanges().Draw(rng).Fibres(nil, rng), rng)
	}
	b.Run("simulation", func(b *testing.B) {
		var scan *electrode.Scan
		for b.Loop() {
			scan = record(scan)
		}
	})
	var scans [8]*electrode.Scan
	for i := range scans {
		scans[i] = record(nil)
	}
	for _, set := range []ScanSet{ProfileSet, RichSet} {
		b.Run(string(set), func(b *testing.B) {
			_, extractor := scanTools(b, set, electrode.DefaultSetup())
			var row []float32
			for i := 0; b.Loop(); i++ {
				row = extractor.Extract(row[:0], scans[i%len(scans)])
			}
		})
	}
}
