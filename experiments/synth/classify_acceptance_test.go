//go:build acceptance

package synth

import (
	"runtime"
	"strconv"
	"testing"

	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/classify"
)

// crossValidated scores a recipe on twenty subjects for each class, which must reach 80%.
func crossValidated(t *testing.T, kind Kind, recipeName string) (*classify.Evaluation, *manifest.Manifest) {
	summary, err := Write(t.Context(), kind, Options{Subjects: 20, Seed: 1}, Files{Folder: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	recipe, err := classify.LoadRecipe(recipeName)
	if err != nil {
		t.Fatal(err)
	}
	folds := classify.Validation{Plan: evaluate.Plan{Method: evaluate.Folds, Folds: 5, Repeats: 1}}
	evaluation, err := classify.CrossValidate(t.Context(), summary.Manifest, recipe, folds, classify.Options{Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("balanced accuracy %.3f", evaluation.BalancedAccuracy)
	if evaluation.BalancedAccuracy < 0.8 {
		t.Error("that is under 80%")
	}
	list, err := manifest.Read(summary.Manifest)
	if err != nil {
		t.Fatal(err)
	}
	return evaluation, list
}

func TestForceLevelsAreClassified(t *testing.T) { crossValidated(t, DefaultSurface(), "force-levels") }

func TestDiseaseIsClassifiedButSometimesMissedWhenMild(t *testing.T) {
	needle := DefaultNeedle()
	evaluation, list := crossValidated(t, needle, "needle")
	missed := map[string]bool{}
	for _, mistake := range evaluation.Mistakes {
		missed[mistake.Entry] = mistake.Given == string(Healthy)
	}
	mild := 0
	for _, entry := range list.Entries {
		severity, err := strconv.ParseFloat(entry.Fields["severity"], 64)
		if err != nil {
			t.Fatal(err)
		}
		if missed[entry.Name()] {
			t.Logf("missed %s, of severity %g", entry.Name(), severity)
			if severity > 0 && severity < needle.Severity.At(0.5) {
				mild++
			}
		}
	}
	if mild == 0 {
		t.Error("no mild disease is missed: the subjects differ too little")
	}
}

func TestMemoryDoesNotGrowWithTheSubjects(t *testing.T) {
	var early, late runtime.MemStats
	measure := func(_ string, done, total int) {
		if stats := map[int]*runtime.MemStats{30: &early, total: &late}[done]; stats != nil {
			runtime.GC()
			runtime.ReadMemStats(stats)
		}
	}
	_, err := Write(t.Context(), smallNeedle(),
		Options{Subjects: 100, Workers: 1, Progress: measure}, Files{Folder: t.TempDir()})
	if err != nil {
		t.Fatal(err)
	}
	// One subject's samples take 94 kB; its names and its row of the manifest take a few.
	if each := (float64(late.HeapAlloc) - float64(early.HeapAlloc)) / 270; each > 5000 {
		t.Errorf("each subject keeps %.0f bytes", each)
	}
}
