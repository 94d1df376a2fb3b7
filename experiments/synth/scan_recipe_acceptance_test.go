//go:build acceptance

package synth

import (
	"testing"

	"github.com/scanemg/scanemg/experiments/classify"
)

// The docs' figure is of 80 subjects of each class. So few as here only show that the recipe learns.
func TestTheRecipeScanTellsTheDiagnoses(t *testing.T) {
	write := func(subjects int, seed uint64) string {
		options := Options{Subjects: subjects, Seed: seed, Format: "npy"}
		summary, err := Write(t.Context(), DefaultScan(), options, Files{Folder: t.TempDir()})
		if err != nil {
			t.Fatal(err)
		}
		return summary.Manifest
	}
	recipe, err := classify.LoadRecipe("scan")
	if err != nil {
		t.Fatal(err)
	}
	m, _, err := classify.Train(t.Context(), write(16, 1), recipe, classify.Options{})
	if err != nil {
		t.Fatal(err)
	}
	evaluation, err := m.Test(t.Context(), write(8, 2), classify.Options{})
	if err != nil {
		t.Fatal(err)
	}
	t.Logf("balanced accuracy %.3f", evaluation.BalancedAccuracy)
	if evaluation.BalancedAccuracy < 0.7 {
		t.Fail()
	}
}
