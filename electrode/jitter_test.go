package electrode

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/internal/testenv"
	"github.com/scanemg/scanemg/model"
)

// TestJitterIsTheReferenceWithEachEndPlateDelayed gives the slow reference the delays that the solver drew.
func TestJitterIsTheReferenceWithEachEndPlateDelayed(t *testing.T) {
	testenv.SkipIfHurried(t)
	var worst, leastChange = 0.0, math.Inf(1)
	for i := range 4 {
		rng := rand.New(rand.NewPCG(9, uint64(i)))
		setup := DefaultSetup()
		setup.Jitter, setup.Tissue.Tau = []float64{0.02, 0.035, 0.12}[i%3], []float64{0.08, 0.135, 0.25, 0.135}[i%4]
		unit := model.StandardRanges().Draw(rng)
		unit.N0 = 1 + i%3
		solver, fibres := mustSolver(t, setup), unit.Fibres(nil, rng)
		steady, scan := solver.Scan(nil, fibres), solver.Discharges(nil, fibres, rng)
		var change float64
		for _, position := range []int{int(30+fibres[0].Y/0.05+60) % 60, 25, 35} {
			delayed := slices.Clone(fibres)
			for f := range delayed {
				delayed[f].Delay = float64(solver.jitter.delays[f*stride(setup.Grid.Positions)+position])
			}
			for sample, exact := range referenceTrace(setup, delayed, position) {
				worst = max(worst, math.Abs(float64(scan.At(sample, position))-exact)/steady.Peak())
				change = max(change, math.Abs(float64(steady.At(sample, position))-exact)/steady.Peak())
			}
		}
		leastChange = min(leastChange, change)
	}
	if !(worst <= promisedError) || leastChange < 0.02 {
		t.Errorf("the error is up to %.4f of the peak, and the jitter's own effect at least %.4f", worst, leastChange)
	}
}

func TestGainAndTailAreAFactorAndAFilter(t *testing.T) {
	setup, fibres := DefaultSetup(), []model.Fibre{{X: 0.3, Z: 70, Velocity: 4}}
	want := referenceTrace(setup, fibres, 30)
	setup.Gain, setup.Tail = 2.5, model.Tail{Share: 0.8, Time: 3}
	scan := mustSolver(t, setup).Scan(nil, fibres)
	// The tail is the convolution with a decaying exponential.
	for i := range want {
		var slow float64
		for k, value := range want[:i+1] {
			weight := math.Exp(-float64(i-k)*0.05/3) * 0.05 / 3
			if k == i {
				weight /= 2
			}
			slow += weight * value
		}
		exact := 2.5 * (0.2*want[i] + 0.8*slow)
		if got := float64(scan.At(i, 30)); !(math.Abs(got-exact) <= promisedError*scan.Peak()) {
			t.Fatalf("sample %d is %g, want %g", i, got, exact)
		}
	}
}

// A fibre on the electrode gives a spike that is too sharp to be shifted from the solver's steps alone.
func TestJitterShiftsTheSharpestSpikes(t *testing.T) {
	for _, setup := range []Setup{setupOf(Point, model.Physiological()), DefaultSetup()} {
		setup.Jitter, setup.Tissue.Tau = 0.03, 0.09
		if setup.Shape == Concentric {
			setup.Cannula = 5
		}
		solver, fibres := mustSolver(t, setup), []model.Fibre{{X: 0.02, Z: 70, Velocity: 5.5}}
		scan := solver.Discharges(nil, fibres, rand.New(rand.NewPCG(2, 2)))
		for position := 29; position <= 31; position++ {
			fibres[0].Delay = float64(solver.jitter.of[0][position])
			// The cannula's potential is not shifted.
			core := setup
			core.Cannula = 0
			shifted := referenceTrace(core, fibres, position)
			fibres[0].Delay = 0
			whole, steady := referenceTrace(setup, fibres, position), referenceTrace(core, fibres, position)
			for i := range shifted {
				miss := math.Abs(float64(scan.At(i, position))-(shifted[i]+whole[i]-steady[i])) / scan.Peak()
				if !(miss <= promisedError) {
					t.Fatalf("%s: sample %d of position %d is off by %.2f%%", setup.Shape, i, position, 100*miss)
				}
			}
		}
	}
}
