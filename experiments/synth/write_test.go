package synth

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/model"
)

// written returns the content of each file that Write makes.
func written(t *testing.T, kind Kind, options Options) (folder string, contents map[string]string) {
	t.Helper()
	folder, contents = t.TempDir(), map[string]string{}
	if _, err := Write(t.Context(), kind, options, Files{Folder: folder}); err != nil {
		t.Fatal(err)
	}
	entries, err := os.ReadDir(folder)
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range entries {
		content, err := os.ReadFile(filepath.Join(folder, entry.Name()))
		if err != nil {
			t.Fatal(err)
		}
		contents[entry.Name()] = string(content)
	}
	return folder, contents
}

func smallScan() Scan {
	s := DefaultScan()
	s.Muscle, s.Classes, s.Step = smallNeedle().Muscle, []Diagnosis{Neuropathy}, 0.5
	return s
}

func TestFilesDoNotDependOnWorkers(t *testing.T) {
	for _, kind := range []Kind{smallNeedle(), smallSurface(Task{"grip", []float64{20, 5}}), smallScan()} {
		_, one := written(t, kind, Options{Subjects: 2, Seed: 1, Workers: 1})
		if _, three := written(t, kind, Options{Subjects: 2, Seed: 1, Workers: 3}); !maps.Equal(one, three) {
			t.Errorf("%T: one worker and three write different files", kind)
		}
	}
}

func TestASubjectDoesNotDependOnTheOthers(t *testing.T) {
	n := smallNeedle()
	all := itemsOf(t, n, 2)
	n.Classes = []Diagnosis{Neuropathy}
	alone := itemsOf(t, n, 1)[0]
	if !reflect.DeepEqual(alone.Recording, all[2].Recording) || reflect.DeepEqual(alone.Recording, all[5].Recording) {
		t.Error("the first neuropathic subject changes with the other classes, or equals the second")
	}
}

func TestEachFormatReadsBackThroughTheManifest(t *testing.T) {
	n := smallNeedle()
	n.Classes = []Diagnosis{Myopathy}
	want := itemsOf(t, n, 1)[0].Recording.Channels[0]
	for _, format := range recordingFormats {
		folder, _ := written(t, n, Options{Subjects: 1, Seed: 1, Format: format})
		list, err := manifest.Read(filepath.Join(folder, manifestName))
		if err != nil {
			t.Fatal(err)
		}
		file, err := list.Load(0)
		if err != nil {
			t.Fatal(err)
		}
		got := file.Channels[0]
		entry := list.Entries[0]
		if entry.Label != "myopathy" || entry.Subject != "myopathy-001" ||
			got.Unit != "µV" || len(got.Samples) != len(want.Samples) {
			t.Fatalf("%s: got %+v, with %d samples in %q", format, entry, len(got.Samples), got.Unit)
		}
		expectNear(t, format+"'s rate", got.Rate, want.Rate, 1e-6)
		miss := floats.Distance(got.Samples, want.Samples, math.Inf(1))
		if !(miss <= 1e-4*floats.Norm(want.Samples, math.Inf(1))) {
			t.Errorf("%s: samples differ by %g µV", format, miss)
		}
	}
}

func TestAnInterruptedJobLeavesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	folder := filepath.Join(t.TempDir(), "data")
	_, err := Write(ctx, smallNeedle(),
		Options{Subjects: 50, Progress: func(string, int, int) { cancel() }}, Files{Folder: folder})
	if _, missing := os.Stat(folder); !errors.Is(err, context.Canceled) || !errors.Is(missing, os.ErrNotExist) {
		t.Errorf("got %v, and for the folder %v", err, missing)
	}
}

func TestTruthOfVersion1StillOpens(t *testing.T) {
	content, err := os.ReadFile("testdata/v1.truth.json")
	if err != nil {
		t.Fatal(err)
	}
	decoder := json.NewDecoder(bytes.NewReader(content))
	decoder.DisallowUnknownFields()
	var truth Truth
	if err := decoder.Decode(&truth); err != nil || truth.Label != "myopathy" || len(truth.Units[0].Discharges) == 0 {
		t.Errorf("got %+v, %v", truth, err)
	}
}

func TestImpossibleSettingsAreRefused(t *testing.T) {
	needle := func(spoil func(*Needle)) Kind { n := DefaultNeedle(); spoil(&n); return n }
	scan := func(spoil func(*Scan)) Kind { s := DefaultScan(); spoil(&s); return s }
	for want, kind := range map[string]Kind{
		"the severity is 2":         needle(func(n *Needle) { n.Severity.High = 2 }),
		"did you mean myopathy":     needle(func(n *Needle) { n.Classes = []Diagnosis{"miopathy"} }),
		"healthy is given twice":    needle(func(n *Needle) { n.Classes = []Diagnosis{Healthy, Healthy} }),
		"no class":                  needle(func(n *Needle) { n.Classes = nil }),
		"the rate (Hz) is 0":        needle(func(n *Needle) { n.Rate = 0 }),
		"the duration (s) is NaN":   needle(func(n *Needle) { n.Duration = math.NaN() }),
		"give a shorter duration":   needle(func(n *Needle) { n.Duration = 3000 }),
		"Nyquist":                   needle(func(n *Needle) { n.Rate = 4000 }),
		"noise (µV) is -1":          needle(func(n *Needle) { n.Amplifier.Noise = -1 }),
		"the step (mm) is 0":        scan(func(s *Scan) { s.Step = 0 }),
		"no task":                   smallSurface(),
		"the number of muscles":     smallSurface(Task{Label: "a"}),
		"cannot be named":           smallSurface(Task{"open hand", []float64{1}}),
		"have 1 and 2 efforts":      smallSurface(Task{"a", []float64{1}}, Task{"b", []float64{1, 2}}),
		"of the task a is 120":      smallSurface(Task{"a", []float64{120}}),
		"the task A is given twice": smallSurface(Task{"a", []float64{1}}, Task{"A", []float64{1}}),
	} {
		if err := kind.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestValidSettingsGiveFiniteSamples(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		number := func(low, high float64) float64 { return rapid.Float64Range(low, high).Draw(r, "number") }
		fixed := func(low, high float64) model.Range { x := number(low, high); return model.Range{Low: x, High: x} }
		n := DefaultNeedle()
		m := &n.Muscle
		m.Units = rapid.IntRange(1, 4).Draw(r, "units")
		m.Fibres = rapid.IntRange(1, 4).Draw(r, "fibres")
		m.Branches = rapid.IntRange(1, 6).Draw(r, "branches")
		m.Width = number(1, 50)
		m.Length = number(10, 100)
		m.Diameter = number(0.01, 0.15)
		m.DiameterSpread = number(0, 1)
		m.Territory, m.BranchSpread, m.ZoneWidth = fixed(0.1, m.Width), number(0, m.Length/4), number(0, m.Length/2)
		m.Wasting.FibreLoss, m.Denervation.Reach, m.Tail.Time = number(0, 0.95), number(0.1, 1), number(0.1, 3)
		n.Severity, n.Effort, n.Duration, n.Distance, n.Clearance =
			fixed(0, 1), number(0, 100), number(0.1, 0.11), fixed(0, m.Length/2), fixed(0, 1)
		n.Classes = []Diagnosis{rapid.SampledFrom(n.Classes).Draw(r, "class")}
		scan, surface := smallScan(), smallSurface(Task{"a", []float64{n.Effort}})
		scan.Cohort, scan.Insertion, scan.Corridor, scan.Window = n.Cohort, n.Insertion, 1, 5
		surface.Muscle, surface.Duration, surface.Distance = *m, n.Duration, n.Distance
		item := itemsOf(t, rapid.SampledFrom([]Kind{n, scan, surface}).Draw(r, "kind"), 1)[0]
		if _, err := json.Marshal(item.Truth); err != nil || !(item.rms() < 1e6) {
			r.Fatalf("the RMS is %g µV, and the truth gives %v", item.rms(), err)
		}
	})
}
