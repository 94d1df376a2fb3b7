package studies

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/experiments/synth"
	"github.com/scanemg/scanemg/internal/testenv"
)

// A spoiling runs a study on data that hold nothing.
type spoiling struct {
	run func(t *testing.T, study Study) *Result
	// refuted holds a phrase of each claim of a certain score, which such data refute. The rest they cannot settle.
	refuted []string
}

// drowned buries a study's scans in noise, at its smallest sizes.
func drowned(t *testing.T, study Study) *Result {
	o := Options{Seed: 1, Setup: study.Setup, Sizes: map[string]int{}}
	o.Setup.Noise = 1e5
	for _, size := range study.Sizes {
		o.Sizes[size.Name] = size.Min
	}
	return runNamed(t, study.Name, o)
}

// alike gives a study classes that do not differ.
func alike(t *testing.T, study Study) *Result {
	same := []float64{1, 1, 1}
	manifest := surfaceManifest(t, map[string][]float64{"a": same, "b": same, "c": same})
	return runNamed(t, study.Name, Options{Seed: 1, Manifest: manifest, Sizes: map[string]int{"repeats": 2}})
}

// shuffledNeedles has features that follow the class, and then labels that are dealt at random to the records.
func shuffledNeedles(t *testing.T, study Study) *Result {
	rng := rand.New(rand.NewPCG(3, 4))
	var text strings.Builder
	text.WriteString("entry,recording,label,subject,window_start,ch1.mode1.rms,ch1.mode2.rms\n")
	for entry, dealt := range rng.Perm(90) {
		for segment := range 10 {
			fmt.Fprintf(&text, "%d,r%[1]d,c%d,s%[1]d,%[3]d,%f,%f\n", entry+1, dealt%3, segment,
				float64(entry%3)+0.1*rng.NormFloat64(), rng.NormFloat64())
		}
	}
	o := Options{Seed: 1, Manifest: needleFile(t, text.String()), Sizes: map[string]int{needleRepeats.Name: 1}}
	return runNamed(t, study.Name, o)
}

// detectionAt runs the study of detectors on bursts that are so many dB stronger than rest.
func detectionAt(t *testing.T, snr float64) *Result {
	bursts := synth.DefaultBursts()
	bursts.SNR = snr
	study, _ := Find("detection")
	study.run = func(ctx context.Context, o Options) (*Result, error) { return detectionOn(ctx, o, bursts) }
	r, err := study.Run(t.Context(), Options{Seed: 1, Sizes: map[string]int{detectionSignals.Name: 4}})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

var spoilings = map[string]spoiling{
	"one-fibre":        {run: drowned},
	"two-fibres":       {run: drowned},
	"sensitivity":      {run: drowned},
	"estimation":       {run: drowned},
	"hidden-size":      {run: drowned},
	"extended-range":   {run: drowned},
	"known-parameters": {run: drowned},
	"kernels":          {run: alike},
	"selection":        {run: alike},
	"channels":         {run: alike},
	"force-levels":     {run: alike, refuted: []string{"80% right", "single other person"}},
	"needle":           {run: shuffledNeedles, refuted: []string{"98.1 to 99.2%"}},
	"detection": {
		run:     func(t *testing.T, _ Study) *Result { return detectionAt(t, 0) },
		refuted: []string{"Specificity / sensitivity"},
	},
}

func TestNothingIsReproducedFromDataThatHoldNothing(t *testing.T) {
	testenv.SkipIfHurried(t)
	// These take longer, or need data of their own kind, and are spoilt beside their other tests.
	elsewhere := []string{"beyond", "realism", "robustness"}
	for _, study := range All() {
		if slices.Contains(elsewhere, study.Name) {
			continue
		}
		t.Run(study.Name, func(t *testing.T) {
			s, ok := spoilings[study.Name]
			if !ok {
				t.Fatal("each study needs a way to spoil its data")
			}
			expectNothingFound(t, s.run(t, study), s.refuted...)
		})
	}
}

// expectNothingFound checks that the claims that hold one of the phrases are refuted, and the others inconclusive.
func expectNothingFound(t *testing.T, r *Result, refuted ...string) {
	t.Helper()
	if len(r.Findings) == 0 {
		t.Error("there are no findings")
	}
	for _, f := range r.Findings {
		inClaim := func(phrase string) bool { return strings.Contains(f.Claim, phrase) }
		unsettled := !slices.ContainsFunc(refuted, inClaim)
		explained := f.Inconclusive == (f.Doubt != "") && !strings.Contains(f.Measured+f.Doubt, "NaN")
		if f.Reproduced || f.Inconclusive != unsettled || !explained {
			t.Errorf("spoilt data give %+v", f)
		}
	}
}

func TestDetectionOnThePapersSignals(t *testing.T) {
	expectFailures(t, detectionAt(t, synth.DefaultBursts().SNR), 5, "of rms", "of rand", "of bonato")
}

func TestAnInconclusiveFindingIsNeitherVerdict(t *testing.T) {
	r := &Result{Source: "A"}
	r.find(Finding{Reproduced: true}.provided(true, "unused"))
	r.find(Finding{Cause: "kept"})
	r.find(Finding{Reproduced: true}.provided(false, "first").provided(false, "second").because("dropped"))
	want := []Finding{{Reproduced: true}, {Cause: "kept"}, {Inconclusive: true, Doubt: "first"}}
	if !slices.Equal(r.Findings, want) {
		t.Errorf("got %+v", r.Findings)
	}
	if got := r.Summary(); got != "Reproduced: 1 of 3 findings of A. Inconclusive: 1." {
		t.Errorf("the summary is %q", got)
	}
}

// Above their controls, the verdicts on fibres must still be able to go either way.
func TestFibreVerdictsTurnOnTheWrongSeries(t *testing.T) {
	o := Options{Setup: galarzaSetup(), Sizes: map[string]int{fibreValues.Name: 20}}
	o.Progress = func(string, int, int) {}
	v, _ := moveFibre(t.Context(), o, fibreV)
	pair, _ := moveFibre(t.Context(), o, fibreZ, fixedFibre)
	for name, f := range map[string]Finding{
		"a trend of the other sign":   v.trend("", peakAmplitude, -1),
		"a time that moves":           steady("", peakTime, 0.05, v),
		"a velocity that only delays": onlyDelays(v),
		"two fibres with one maximum": oneMaximum([]fibreSeries{pair}),
		"one fibre that parts":        mergeAndPart(v, pair),
	} {
		if f.Reproduced {
			t.Errorf("%s is reproduced: %s", name, f.Measured)
		}
	}
}
