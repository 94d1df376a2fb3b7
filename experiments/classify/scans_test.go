package classify

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// scanManifest writes scans of small and of large units, and returns their manifest.
func scanManifest(t *testing.T, seed uint64) string {
	t.Helper()
	setup, rng, folder := electrode.DefaultSetup(), rand.New(rand.NewPCG(seed, 1)), t.TempDir()
	setup.Grid = electrode.Grid{First: -6, Step: 0.2, Positions: 61, Rate: 10_000, Samples: 200}
	solver, err := electrode.NewSolver(setup)
	succeed(t, err)
	text := "file,label\n"
	for i := range 8 {
		unit, label := model.Unit{N0: 6, R0: 0.5, V0: 4, Z0: 70, DZ: 3, CoV: 0.03}, "small"
		if i%2 == 1 {
			unit.N0, unit.R0, label = 40, 2, "large"
		}
		name := fmt.Sprint(i, ".npy")
		succeed(t, scans.Write(filepath.Join(folder, name), solver.Record(nil, unit.Fibres(nil, rng), rng)))
		text += name + "," + label + "\n"
	}
	path := filepath.Join(folder, "manifest.csv")
	succeed(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func TestScansAreClassifiedFromFilesAndFromATable(t *testing.T) {
	recipe, err := LoadRecipe("scan")
	succeed(t, err)
	table, fresh := filepath.Join(t.TempDir(), "scans.arrow"), scanManifest(t, 2)
	_, err = Extract(t.Context(), scanManifest(t, 1), recipe, table, Options{})
	succeed(t, err)
	trained, _, err := Train(t.Context(), table, recipe, Options{})
	succeed(t, err)
	var stored bytes.Buffer
	succeed(t, trained.Write(&stored))
	m, err := ReadModel(&stored)
	succeed(t, err)

	labels, err := m.Classify(t.Context(), []string{fresh, filepath.Join(filepath.Dir(fresh), "0.npy")}, Options{})
	succeed(t, err)
	for i, l := range labels {
		if want := []string{"small", "large"}[i%2]; l.Label != want || len(labels) != 9 {
			t.Errorf("%s, one of %d, is called %s", l.File, len(labels), l.Label)
		}
	}
	if m.CanStream() == nil {
		t.Error("scans can be streamed")
	}
	silent := filepath.Join(t.TempDir(), "silent.npy")
	succeed(t, scans.Write(silent, electrode.NewScan(electrode.DefaultGrid())))
	_, err = m.Classify(t.Context(), []string{silent}, Options{})
	if err == nil || !strings.Contains(err.Error(), "no motor unit") {
		t.Errorf("a silent scan gives %v", err)
	}
}

func TestARecipeForScansIsChecked(t *testing.T) {
	for text, want := range map[string]string{
		"[scan]\nsets = ['ritch']":                            "rich",
		"[scan]\nsets = []":                                   "no set",
		"[scan]\nsets = ['layout']\nclean = 'mean'":           "median",
		"[scan]\nsets = ['layout']\n[windows]\nlength = '1s'": "taken whole",
	} {
		if _, err := ParseRecipe([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", text, err)
		}
	}
}
