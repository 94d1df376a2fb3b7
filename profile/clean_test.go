package profile

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

// busyScan returns a unit of 80 fibres with noise and other units, which fire so many times in a trace; and alone.
func busyScan(t testing.TB, seed uint64, positions int, others float64) (busy, alone *electrode.Scan) {
	t.Helper()
	setup, rng := electrode.DefaultSetup(), rand.New(rand.NewPCG(seed, 7))
	setup.Grid.Positions, setup.Grid.First = positions, -0.025*float64(positions-1)
	solver, err := electrode.NewSolver(setup)
	if err != nil {
		t.Fatal(err)
	}
	unit := model.StandardRanges().Draw(rng)
	unit.N0, unit.R0 = 80, 2
	alone = solver.Scan(nil, unit.Fibres(nil, rng))
	busy, _ = Clean(alone, CleanOff)
	solver.Amplify(busy, 5, rng)
	for p := range positions {
		for range int(others + rng.Float64()) {
			at, width, size := 600*rng.Float64(), 5+25*rng.Float64(), 60*math.Exp(rng.NormFloat64())
			for sample := range 600 {
				u := (float64(sample) - at) / width
				busy.Row(sample)[p] += float32(size * (u*u - 1) * math.Exp(-u*u/2))
			}
		}
	}
	return busy, alone
}

// errorLevel returns the energy of the difference between two scans, in dB.
func errorLevel(a, b *electrode.Scan) float64 {
	var sum float64
	for sample := range a.Grid().Samples {
		for p, value := range a.Row(sample) {
			sum += math.Pow(float64(value-b.At(sample, p)), 2)
		}
	}
	return 10 * math.Log10(sum)
}

func TestSmoothingErrsLessThanTheMedian(t *testing.T) {
	const scans = 6
	var mean float64
	for seed := range uint64(scans) {
		busy, alone := busyScan(t, seed, 150, 1.5)
		smoothed, how := Clean(busy, CleanAuto)
		gain := errorLevel(Median(busy, 5), alone) - errorLevel(smoothed, alone)
		if how != CleanMLSS || !(gain > 0) {
			t.Errorf("seed %d: %s errs %.1f dB less than the median", seed, how, gain)
		}
		if NeedsCleaning(smoothed) {
			t.Errorf("seed %d: a cleaned scan needs cleaning", seed)
		}
		mean += gain / scans
	}
	t.Logf("%.1f dB less error than the median", mean)
	if mean < 3 {
		t.Fail()
	}
}

func TestLocalFitIsWeightedLeastSquares(t *testing.T) {
	const positions, reach = 30, 6
	rng := rand.New(rand.NewPCG(1, 2))
	weights, src, dst := make([]float32, positions), simd.NewMatrix(positions, 16), simd.NewMatrix(positions, 16)
	for p := range weights {
		weights[p], src.Row(p)[0] = 0.2+rng.Float32(), rng.Float32()
	}
	fit := newLocalFit(reach, positions)
	fit.solve(weights)
	fit.apply(simd.Mul, dst, src)
	for p := range positions {
		// The last two rows are the ridge.
		design, values, total := mat.NewDense(positions+2, 3, nil), mat.NewVecDense(positions+2, nil), 0.0
		for q := max(p-reach, 0); q <= min(p+reach, positions-1); q++ {
			u := float64(q-p) / (reach + 1)
			root := math.Sqrt(float64(weights[q])) * (1 - u*u)
			design.SetRow(q, []float64{root, root * u, root * u * u})
			values.SetVec(q, root*float64(src.Row(q)[0]))
			total += root * root
		}
		design.Set(positions, 1, math.Sqrt(1e-3*total))
		design.Set(positions+1, 2, math.Sqrt(1e-4*total))
		var want mat.VecDense
		if err := want.SolveVec(design, values); err != nil {
			t.Fatal(err)
		}
		if got := float64(dst.Row(p)[0]); !(math.Abs(got-want.AtVec(0)) <= 1e-4) {
			t.Errorf("position %d: got %g, want %g", p, got, want.AtVec(0))
		}
	}
}

func TestCleaningKeepsASmoothScanOfAnyShape(t *testing.T) {
	var cleaner Cleaner
	for _, shape := range [][2]int{{1, 1}, {4, 20}, {5, 1}, {5, 16}, {17, 33}, {64, 47}, {65, 100}} {
		for _, level := range []float32{0, 100, 1e11} {
			scan := electrode.NewScan(electrode.Grid{Step: 0.05, Positions: shape[0], Rate: 20_000, Samples: shape[1]})
			for sample := range shape[1] {
				for p := range shape[0] {
					scan.Row(sample)[p] = level * float32(math.Cos(float64(sample)))
				}
			}
			got, _ := cleaner.Clean(nil, scan, CleanMLSS)
			if off := errorLevel(got, scan); !(off <= 20*math.Log10(float64(level)*1e-3)) {
				t.Errorf("%v at %g µV: the error is %g dB", shape, level, off)
			}
		}
	}
}

func TestCleaningInPlaceAndAgainGivesTheSame(t *testing.T) {
	first, _ := busyScan(t, 1, 61, 1)
	second, _ := busyScan(t, 2, 61, 1)
	for _, how := range []Cleaning{CleanMLSS, CleanMedian} {
		want, _ := Clean(second, how)
		if how == CleanMedian {
			want = Median(second, 5)
		}
		var cleaner Cleaner
		cleaner.Clean(nil, first, how)
		got, _ := Clean(second, CleanOff)
		cleaner.Clean(got, got, how)
		for sample := range got.Grid().Samples {
			if !slices.Equal(got.Row(sample), want.Row(sample)) {
				t.Fatalf("%s differs at sample %d", how, sample)
			}
		}
	}
}

func TestOnlyOtherUnitsNeedCleaning(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates 120 units")
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, noise := range []float64{0, 5, 200} {
		for _, band := range []electrode.Band{{}, {Low: 20, High: 1000}} {
			setup := electrode.DefaultSetup()
			setup.Noise, setup.Band, setup.Shape = noise, band, electrode.Point
			solver, err := electrode.NewSolver(setup)
			if err != nil {
				t.Fatal(err)
			}
			for i := range 20 {
				unit := model.ExtendedRanges().Draw(rng)
				scan := solver.Record(nil, unit.Fibres(nil, rng), rng)
				jitter(scan, float64(i%3), rng)
				if NeedsCleaning(scan) {
					t.Errorf("%+v needs cleaning, with %g µV of noise in the band %v", unit, noise, band)
				}
			}
		}
	}
	if sparse, _ := busyScan(t, 1, 61, 0.5); !NeedsCleaning(sparse) {
		t.Error("a potential in every other trace goes unseen")
	}
}

// jitter delays each trace at random, with a deviation in samples.
func jitter(scan *electrode.Scan, deviation float64, rng *rand.Rand) {
	for p := range scan.Grid().Positions {
		trace, delay := scan.Trace(nil, p), int(math.Round(deviation*rng.NormFloat64()))
		for sample := range trace {
			scan.Row(sample)[p] = float32(trace[min(max(sample-delay, 0), len(trace)-1)])
		}
	}
}

func BenchmarkClean(b *testing.B) {
	scan, dst := busyScan(b, 1, 301, 1.5)
	var cleaner Cleaner
	for _, how := range []Cleaning{CleanMLSS, CleanMedian} {
		b.Run(string(how), func(b *testing.B) {
			for b.Loop() {
				cleaner.Clean(dst, scan, how)
			}
		})
	}
	b.Run("sorting median", func(b *testing.B) {
		for b.Loop() {
			Median(scan, 5)
		}
	})
}
