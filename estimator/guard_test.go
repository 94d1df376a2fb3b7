package estimator

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// format2 has a guard and a logarithmic target. It was made by: scanemg run --conditions realistic --units 8000
// --features profile --hidden 12 --epochs 10 --corridor -0.75:0.75 --step 0.1 --rate 10000 --targets n0,v0,gain
const format2 = "testdata/format2.model"

func recordFor(e *Estimator, change func(*electrode.Setup, *model.Unit)) *electrode.Scan {
	c, _ := e.Conditions()
	unit, rng := model.DefaultUnit(), rand.New(rand.NewPCG(1, 1))
	unit.X0 = 0.4
	change(&c.Setup, &unit)
	return must(electrode.NewSolver(c.Setup)).Record(nil, unit.Fibres(nil, rng), rng)
}

func TestFormat2StillGivesItsAnswers(t *testing.T) {
	e := must(Open(format2))
	result := must(e.Estimate(recordFor(e, func(*electrode.Setup, *model.Unit) {}), nil))
	for name, want := range map[string]Estimate{
		"n0": {14.230, 5, 21}, "v0": {3.745, 2.931, 4.310}, "gain": {1.412, 0.641, 3},
	} {
		got := result.Estimates[name]
		if math.Abs(got.Value-want.Value)+math.Abs(got.Low-want.Low)+math.Abs(got.High-want.High) > 0.05 {
			t.Errorf("%s is %.3f, want %v", name, got, want)
		}
	}
	var again bytes.Buffer
	if err := e.Write(&again); err != nil || !bytes.Equal(again.Bytes(), must(os.ReadFile(format2))) {
		t.Errorf("it is not written back as it was: %v", err)
	}
	if result.OutOfRange || result.Conditions != "realistic" {
		t.Errorf("an ordinary scan gives %+v", result)
	}
}

func TestTheGuardNamesWhatNoOtherCheckDoes(t *testing.T) {
	e := must(Open(format2))
	scan := recordFor(e, func(_ *electrode.Setup, unit *model.Unit) { unit.V0, unit.Z0 = 9.5, 68 })
	if cause := must(e.Estimate(scan, nil)).Cause; cause != OutsideRanges {
		t.Errorf("fibres of 9.5 m/s give the cause %q", cause)
	}
	e.guard = guard{}
	if cause := must(e.Estimate(scan, nil)).Cause; cause == OutsideRanges {
		t.Error("the cause is not the guard's")
	}
}

func TestASizeAtTheEndOfItsRangeIsWarnedOf(t *testing.T) {
	e := must(Open(format2))
	for value, want := range map[float64]int{1: 0, 11: 0, 20: 1} {
		if got := e.atEdge(map[string]Estimate{"n0": {Value: value}}); len(got) != want {
			t.Errorf("%g fibres give %q", value, got)
		}
	}
}
