package profile

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// drawn returns the scan of a function of position and time, in µV and negative up.
func drawn(u func(y, t float64) float64) *electrode.Scan {
	grid := electrode.Grid{First: -6, Step: 0.05, Positions: 241, Rate: 20_000, Samples: 400}
	scan := electrode.NewScan(grid)
	for sample := range grid.Samples {
		for p := range grid.Positions {
			scan.Row(sample)[p] = float32(-u(grid.Position(p), grid.Time(sample)))
		}
	}
	return scan
}

func bell(x, centre, width float64) float64 { return math.Exp(-math.Pow((x-centre)/width, 2) / 2) }

func TestLayoutMatchesAClosedForm(t *testing.T) {
	// Two fractions, of which the second rings; and below them the cannula's inverted copy.
	unit := func(y, t float64) float64 {
		ringing := math.Cos(2*math.Pi*(t-9)) * bell(t, 9, 1)
		cannula := 80 * bell(t, 6, 0.5) / (1 + math.Exp(5*(y+1)))
		return 1000*bell(y, -1, 0.3)*bell(t, 6, 0.3) + 1000*bell(y, 2, 0.3)*ringing - cannula
	}
	reach := 0.3 * math.Sqrt(2*math.Log(10)) // where a bell falls to a tenth
	for _, side := range []float64{1, -1} {
		l := Examine(drawn(func(y, t float64) float64 { return unit(side*y, t) }), CleanAuto, Settings{}).Layout
		if len(l.SilentAreas) != 1 || len(l.Polyphasic) != 1 || l.Macro == nil || l.Cut {
			t.Fatalf("side %g: %+v", side, l)
		}
		for name, c := range map[string][3]float64{
			"cross-section":     {l.Length, 3 + 2*reach, 0.2},
			"silent area":       {l.SilentAreas[0].Length(), 3 - 2*reach, 0.15},
			"polyphasic centre": {(l.Polyphasic[0].From + l.Polyphasic[0].To) / 2, 2 * side, 0.1},
			"macro amplitude":   {l.Macro.Amplitude, 80, 1},
			"macro area":        {l.Macro.Area, 80 * 0.5 * math.Sqrt(2*math.Pi), 1},
		} {
			if !(math.Abs(c[0]-c[1]) <= c[2]) {
				t.Errorf("side %g: the %s is %g, want %g", side, name, c[0], c[1])
			}
		}
	}
}

func TestOnlyACannulaGivesAMacroPotential(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	unit := model.Unit{N0: 60, R0: 1.5, V0: 4, Z0: 70, DZ: 4, CoV: 0.03}
	fibres := unit.Fibres(nil, rng)
	for _, cannula := range []float64{0, 20} {
		setup := electrode.DefaultSetup()
		setup.Grid.First, setup.Grid.Step, setup.Grid.Positions, setup.Cannula = -8, 0.125, 128, cannula
		solver, err := electrode.NewSolver(setup)
		if err != nil {
			t.Fatal(err)
		}
		x := Examine(solver.Record(nil, fibres, rng), CleanAuto, Settings{})
		if (x.Macro != nil) != (cannula > 0) || x.Cleaned != CleanOff {
			t.Errorf("a cannula of %g mm gives %+v, after %s", cannula, x.Macro, x.Cleaned)
		}
	}
}

func TestAUnitThatLeavesTheCorridorIsCut(t *testing.T) {
	scan := drawn(func(y, t float64) float64 { return 500 * bell(y, 5.8, 0.5) * bell(t, 6, 0.3) })
	if x := Examine(scan, CleanAuto, Settings{}); !x.Cut {
		t.Errorf("%+v", x.Layout)
	}
}

func TestCleaningShowsInTheValuesAndMakesNoUnitOfNoise(t *testing.T) {
	for seed := range uint64(3) {
		busy, alone := busyScan(t, seed, 128, 1.5)
		cleaned, _ := Clean(busy, CleanMLSS)
		if !IsSmoothed(cleaned) || IsSmoothed(busy) || IsSmoothed(alone) {
			t.Errorf("seed %d: cleaned %v, recorded %v, free of noise %v",
				seed, IsSmoothed(cleaned), IsSmoothed(busy), IsSmoothed(alone))
		}
		for sample := range busy.Grid().Samples {
			for p, value := range alone.Row(sample) {
				busy.Row(sample)[p] -= value
			}
		}
		if x := Examine(busy, CleanMLSS, Settings{}); len(x.Fractions) > 0 {
			t.Errorf("seed %d: other units alone give the fractions %+v", seed, x.Fractions)
		}
	}
}
