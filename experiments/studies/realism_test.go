package studies

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments/synth"
	"github.com/scanemg/scanemg/potentials"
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
		if got := traits.measures[measure]; !(math.Abs(got/want-1) <= 0.02) {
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
		"als:a1":               `the label "als"`,
		"healthy:":             "names no subject",
		"healthy:1 myopathy:1": "is both",
		"healthy:h1":           "myopathy has no recording",
	} {
		if _, err := split(entries); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", entries, err, want)
		}
	}
}

func TestRealismCatchesASimulatorThatIsFarOff(t *testing.T) {
	if testing.Short() {
		t.Skip("slow")
	}
	faint := synth.DefaultNeedle()
	faint.Duration, faint.Muscle.Fibres = 0.5, 5
	files := synth.Files{Folder: t.TempDir()}
	summary, err := synth.Write(t.Context(), faint, synth.Options{Subjects: 5}, files)
	if err != nil {
		t.Fatal(err)
	}
	study, err := Find("realism")
	if err != nil {
		t.Fatal(err)
	}
	result, err := study.Run(t.Context(), Options{
		Manifest: summary.Manifest, Sizes: map[string]int{"subjects": 2, "draws": 2, "decomposed": 1},
	})
	if err != nil {
		t.Fatal(err)
	}
	rms, last := result.Findings[realismRMS], result.Findings[len(result.Findings)-1]
	if len(result.Findings) != realismMeasures+2+len(realismQuantities) || rms.Reproduced || rms.Inconclusive {
		t.Errorf("got %+v", result.Findings)
	}
	if !last.Inconclusive {
		t.Errorf("half a second holds no unit, and yet: %+v", last)
	}
}

func TestEachVerdictOnPotentialsTurnsWithItsMeasure(t *testing.T) {
	unitsOf := func(m potentials.Measures, count int) (u realismUnits) {
		for class := range u.classes {
			u.classes[class] = slices.Repeat([]potentials.Measures{m}, count)
		}
		return u
	}
	usual := potentials.Measures{Amplitude: 300, Duration: 9, RiseTime: 0.5, Phases: 3}
	spoiled := slices.Repeat([]potentials.Measures{usual}, 5) // the last is left as it is
	spoiled[0].Amplitude, spoiled[1].Duration, spoiled[2].RiseTime, spoiled[3].Phases = 700, 5, 0.8, 5
	for spoilt, m := range spoiled {
		var r Result
		realismCompareUnits(&r, unitsOf(usual, 10), unitsOf(m, 10))
		for i, finding := range r.Findings {
			if finding.Reproduced == (i == spoilt) || finding.Inconclusive {
				t.Errorf("with %+v: %+v", m, finding)
			}
		}
	}
	var r Result
	realismCompareUnits(&r, unitsOf(usual, 9), unitsOf(usual, 10))
	if !r.Findings[0].Inconclusive {
		t.Errorf("with nine units: %+v", r.Findings[0])
	}
}
