package studies

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

func runNamed(t *testing.T, name string, options Options) *Result {
	t.Helper()
	study, err := Find(name)
	if err != nil {
		t.Fatal(err)
	}
	result, err := study.Run(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs a study for a second or more")
	}
}

// expectFailures checks that the claims that hold one of the phrases, and no others, are not reproduced,
// and that none is inconclusive.
func expectFailures(t *testing.T, r *Result, findings int, phrases ...string) {
	t.Helper()
	if len(r.Findings) != findings {
		t.Errorf("%s has %d findings, want %d", r.Study, len(r.Findings), findings)
	}
	for _, f := range r.Findings {
		want := true
		for _, phrase := range phrases {
			want = want && !strings.Contains(f.Claim, phrase)
		}
		if f.Reproduced != want || f.Inconclusive {
			t.Errorf("%s is %s: %s", f.Claim, r.Verdict(f), f.Measured)
		}
	}
}

func TestOneFibreTrends(t *testing.T) {
	expectFailures(t, runNamed(t, "one-fibre", Options{}), 7)
}

func TestTwoFibresMergeButNotWherePublished(t *testing.T) {
	r := runNamed(t, "two-fibres", Options{})
	const interaction = 3
	if f := r.Findings[interaction]; !f.Inconclusive || f.Reproduced || !strings.Contains(f.Doubt, "-0.57 to 0.57 mm") {
		t.Errorf("the 0.8 mm rests on our own criterion, but gives %+v", f)
	}
	r.Findings = slices.Delete(r.Findings, interaction, interaction+1)
	expectFailures(t, r, 7, "v from 3.5 to 4.5", "z from 68 to 72")
}

func TestFibreSeriesAgainstDirectSums(t *testing.T) {
	o := Options{
		Setup: galarzaSetup(), Sizes: map[string]int{fibreValues.Name: 201}, Progress: func(string, int, int) {},
	}
	z, _ := moveFibre(t.Context(), o, fibreZ)
	_, times := z.points(peakTime)
	if delay := times[0] - times[200]; !(math.Abs(delay-10/fixedFibre.Velocity) <= 0.005) {
		t.Errorf("10 mm of fibre take %.4f ms", delay)
	}
	// A direct sum in NumPy has no dip between the fibres at 0.55 mm, has one at 0.6 mm, and one of 1.9% at 0.8 mm.
	y, _ := moveFibre(t.Context(), o, fibreY, fixedFibre)
	if got := y.stretch(hasOneTop); got.High < 0.54 || got.High > 0.62 || !(math.Abs(got.Low+got.High) <= 1e-9) {
		t.Errorf("the ridge has one top for y in %v", got)
	}
	if got := y.merged(); !(math.Abs(got.High-0.81) <= 0.03) {
		t.Errorf("the ridge has one maximum for y in %v", got)
	}
}

func TestSensitivityTrends(t *testing.T) {
	skipIfShort(t)
	expectFailures(t, runNamed(t, "sensitivity", Options{}), 15, "first and last positions")
}

// The cause given for that failure is the published tissue's broad potential.
func TestSignalEndsFollowY0InPhysiologicalTissue(t *testing.T) {
	skipIfShort(t)
	setup := electrode.DefaultSetup()
	r := runNamed(t, "sensitivity", Options{Setup: setup, Sizes: map[string]int{sweepRepeats.Name: 30}})
	for _, f := range r.Findings {
		if strings.Contains(f.Claim, "linear in y0") && !f.Reproduced {
			t.Errorf("%s: %s", f.Claim, f.Measured)
		}
	}
}

func TestUnfitSetupsAreRefused(t *testing.T) {
	short := galarzaSetup()
	short.FibreLength = model.DefaultUnit().Z0
	for want, c := range map[string]struct {
		study string
		setup electrode.Setup
	}{"compares both electrodes": {"sensitivity", galarzaSetup()}, "outside the tendons": {"one-fibre", short}} {
		study, _ := Find(c.study)
		if err := study.Check(Options{Setup: c.setup}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
