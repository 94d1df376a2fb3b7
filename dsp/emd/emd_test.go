package emd

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/simd"
)

func noise(n int) []float64 {
	rng := random.Stream(1, "test", n)
	x := make([]float64, n)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	return x
}

func tone(n int, period float64) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = math.Sin(2 * math.Pi * float64(i) / period)
	}
	return x
}

func decompose(t rapid.TB, x []float64, options Options) Result {
	t.Helper()
	result, err := Decompose(context.Background(), x, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func near(t rapid.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if distance := floats.Distance(got, want, math.Inf(1)); !(distance <= tolerance) || floats.HasNaN(got) {
		t.Fatalf("%s: off by %g, want at most %g", what, distance, tolerance)
	}
}

func TestEveryPathMatchesThePlainMethod(t *testing.T) {
	for n, modes := range map[int]int{63: 2, 1024: 5, 1025: 5, 20011: 9} {
		x := noise(n)
		want := plainEMD(x, modes, DefaultSifts)
		simd.EachPath(func(path simd.Path) {
			for m, mode := range decompose(t, x, Options{Modes: modes}).Modes {
				near(t, path.String(), mode, want[m], 1e-6)
			}
		})
	}
}

func TestAnyShortSignalAddsUpAndStaysBounded(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var x []float64
		for _, level := range rapid.SliceOfN(rapid.IntRange(-3, 3), minSamples, 200).Draw(t, "levels") {
			x = append(x, slices.Repeat([]float64{1e6 + float64(level)}, rapid.IntRange(1, 30).Draw(t, "hold"))...)
		}
		result := decompose(t, x, Options{Trials: rapid.IntRange(0, 3).Draw(t, "trials")})
		for _, mode := range result.Modes {
			near(t, "a mode's size", mode, make([]float64, len(x)), 100)
			floats.Add(result.Residue, mode)
		}
		near(t, "the sum", result.Residue, x, 1e-8)
	})
}

func TestTwoTonesAreSeparated(t *testing.T) {
	const n = 4000
	fast, slow := tone(n, 23.3), tone(n, 190)
	x := floats.AddTo(make([]float64, n), fast, slow)
	floats.AddConst(1e7, x)
	modes := decompose(t, x, Options{Modes: 2}).Modes
	near(t, "the fast tone", modes[0][200:n-200], fast[200:n-200], 0.02)
	near(t, "the slow tone", modes[1][200:n-200], slow[200:n-200], 0.02)
	near(t, "the fast tone's ends", modes[0], fast, 0.3)

	// An ensemble may share a tone between neighbouring modes, but no mode holds both.
	totals := make([]float64, 2)
	for m, mode := range decompose(t, x, Options{Modes: 8, Trials: 40}).Modes {
		shares := []float64{floats.Dot(mode, fast) / (n / 2), floats.Dot(mode, slow) / (n / 2)}
		if slices.Min(shares) > 0.03 {
			t.Errorf("mode %d holds the shares %.2f of the tones", m+1, shares)
		}
		floats.Add(totals, shares)
	}
	near(t, "the tones' shares in all modes", totals, []float64{1, 1}, 0.02)
}

func TestAClippedToneIsOneMode(t *testing.T) {
	x := tone(1000, 50)
	for i, v := range x {
		x[i] = max(-0.8, min(v, 0.8))
	}
	near(t, "the first mode", decompose(t, x, Options{}).Modes[0], x, 1e-9)
}

func TestWorkersAndUnitsDoNotMatter(t *testing.T) {
	microvolts := noise(5000)
	want := decompose(t, microvolts, Options{Trials: 12, Workers: 1})
	volts := floats.ScaleTo(make([]float64, len(microvolts)), 1e-6, microvolts)
	spread, small := decompose(t, microvolts, Options{Trials: 12, Workers: 5}), decompose(t, volts, Options{Trials: 12})
	for m, mode := range want.Modes {
		near(t, "five workers", spread.Modes[m], mode, 0)
		floats.Scale(1e6, small.Modes[m])
		near(t, "volts", small.Modes[m], mode, 1e-9)
	}
	if slices.Equal(decompose(t, microvolts, Options{Trials: 12, Seed: 2}).Modes[0], want.Modes[0]) {
		t.Error("the seed changes nothing")
	}
}

func TestMemoryDoesNotGrowWithTrials(t *testing.T) {
	x := noise(8000)
	allocated := func(trials int) float64 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		decompose(t, x, Options{Trials: trials, Workers: 1})
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	if few, many := allocated(2), allocated(60); many > 1.02*few {
		t.Errorf("%g bytes for 2 trials, %g for 60", few, many)
	}
}

func TestBadInput(t *testing.T) {
	for want, call := range map[string]struct {
		x       []float64
		options Options
	}{
		"needs at least 8":      {noise(7), Options{}},
		"sample 10 is missing":  {append(noise(9), math.NaN()), Options{}},
		"too large":             {append(noise(9), 1e308, -1e308), Options{}},
		"number of modes is -1": {noise(9), Options{Modes: -1}},
		"noise is NaN":          {noise(9), Options{Noise: math.NaN()}},
	} {
		if _, err := Decompose(t.Context(), call.x, call.options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Decompose(ctx, noise(100), Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call gave %v", err)
	}
}

// BenchmarkEEMDTrial times one trial of 262,124 samples, 13 modes and 10 sifts on
// one core. The kernels' figures are a whole ensemble's time over its trials.
func BenchmarkEEMDTrial(b *testing.B) {
	const modes = 13
	x := noise(262124)
	simd.EachPath(func(path simd.Path) {
		b.Run(path.String(), func(b *testing.B) {
			const trials = 20
			for b.Loop() {
				decompose(b, x, Options{Modes: modes, Trials: trials, Workers: 1})
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*trials), "ns/op")
		})
	})
	b.Run("textbook", func(b *testing.B) {
		for b.Loop() {
			plainEMD(x, modes, DefaultSifts)
		}
	})
}
