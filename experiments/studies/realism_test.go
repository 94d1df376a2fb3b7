package studies

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments/synth"
)

func TestRealismMeasuresATone(t *testing.T) {
	const rate, frequency, amplitude = 20_000, 330, 0.4 // Hz, Hz and mV
	channel := electrode.Channel{Unit: "mV", Rate: rate}
	for i := range 2 * rate {
		phase := 2 * math.Pi * float64(i) / rate
		channel.Samples = append(channel.Samples, amplitude*math.Sin(frequency*phase)+math.Sin(50*phase)+3)
	}
	traits, err := realismMeasure(channel)
	if err != nil {
		t.Fatal(err)
	}
	for measure, want := range [realismMeasures]float64{400 / math.Sqrt2, 2 * frequency, frequency, 800, 1.5} {
		if got := traits.measures[measure]; math.Abs(got/want-1) > 0.02 {
			t.Errorf("%s: got %g, want %g", realismLabels[measure], got, want)
		}
	}
}

func TestRealismSplitsByTheSubjectsNumbers(t *testing.T) {
	split := func(entries string) ([]bool, error) {
		var list manifest.Manifest
		for entry := range strings.FieldsSeq(entries) {
			label, subject, _ := strings.Cut(entry, ":")
			list.Entries = append(list.Entries, manifest.Entry{Label: label, Subject: subject})
		}
		return realismSplit(&list)
	}
	got, err := split("healthy:h10 healthy:h07 healthy:h10 myopathy:a myopathy:b myopathy:a neuropathy:2 neuropathy:1")
	if want := []bool{false, true, false, true, false, true, false, true}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v, want %v", got, err, want)
	}
	for entries, want := range map[string]string{
		"als:a1": `the label "als"`, "healthy:": "names no subject", "healthy:1 myopathy:1": "is both", "healthy:h1": "needs some of both",
	} {
		if _, err := split(entries); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", entries, err, want)
		}
	}
}

func TestRealismCatchesASimulatorThatIsFarOff(t *testing.T) {
	faint := synth.DefaultNeedle()
	faint.Duration, faint.Muscle.Fibres = 0.5, 5
	files := synth.Files{Folder: t.TempDir()}
	summary, err := synth.Write(t.Context(), faint, synth.Options{Subjects: 4}, files)
	if err != nil {
		t.Fatal(err)
	}
	study, err := Find("realism")
	if err != nil {
		t.Fatal(err)
	}
	result, err := study.Run(t.Context(), Options{Manifest: summary.Manifest, Sizes: map[string]int{"subjects": 2, "draws": 2}})
	if err != nil {
		t.Fatal(err)
	}
	if len(result.Findings) != realismMeasures+2 || result.Findings[realismRMS].Reproduced {
		t.Errorf("got %+v", result.Findings)
	}
}
