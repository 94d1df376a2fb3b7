package studies

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// surfaceManifest saves four recordings of 1,000 samples of each class by each of two people.
// Every channel is white noise, of the deviation that sizes gives for the class.
func surfaceManifest(t *testing.T, sizes map[string][]float64) string {
	folder, rows := t.TempDir(), "file,label,subject,rate\n"
	save := func(name, text string) string {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
		return filepath.Join(folder, name)
	}
	for class, label := range []string{"a", "b", "c", "d"}[:len(sizes)] {
		for take := range 8 {
			var text strings.Builder
			rng := rand.New(rand.NewPCG(uint64(class), uint64(take)))
			for range 1000 {
				for _, size := range sizes[label] {
					fmt.Fprintf(&text, "%.2f ", size*rng.NormFloat64())
				}
				text.WriteString("\n")
			}
			save(fmt.Sprint(label, take, ".txt"), text.String())
			rows += fmt.Sprintf("%s%d.txt,%[1]s,s%[3]d,1000\n", label, take, take%2)
		}
	}
	return save("manifest.csv", rows)
}

// expectVerdicts checks every finding whose claim holds one of the phrases, and that the result can be saved.
func expectVerdicts(t *testing.T, r *Result, want map[string]bool) {
	t.Helper()
	for phrase, reproduced := range want {
		found := false
		for _, f := range r.Findings {
			if strings.Contains(f.Claim, phrase) {
				found = true
				if f.Reproduced != reproduced || f.Inconclusive {
					t.Errorf("%s is %s: %s", f.Claim, r.Verdict(f), f.Measured)
				}
			}
		}
		if !found {
			t.Errorf("%s has no claim with %q", r.Study, phrase)
		}
	}
	if err := r.Save(Files{Folder: t.TempDir()}); err != nil {
		t.Error(err)
	}
}

func TestToledosStudiesOnKnownChannels(t *testing.T) {
	// Channels 1 and 3 each halve the classes, and channel 2 is the same in all.
	o := Options{Seed: 1, Sizes: map[string]int{"repeats": 2}, Manifest: surfaceManifest(t, map[string][]float64{
		"a": {1, 1, 1}, "b": {1, 1, 5}, "c": {5, 1, 1}, "d": {5, 1, 5},
	})}
	r := runNamed(t, "channels", o)
	expectVerdicts(t, r, map[string]bool{"A second channel": true, "The last channel": true})
	if best := fmt.Sprint(r.sections[0].Blocks[1]); !strings.Contains(best, "[1+3 100.0 100.0 100.0]") {
		t.Errorf("the best subsets are %s", best)
	}
	expectVerdicts(t, runNamed(t, "selection", o), map[string]bool{
		"MAV can be dropped at no cost (features unscaled": true, "ReliefF keeps MAV less often": false,
	})
	if f := runNamed(t, "kernels", o).Findings[0]; !f.Inconclusive || !strings.Contains(f.Doubt, "the same score") {
		t.Errorf("every kernel is always right here, but that gives %+v", f)
	}
}

func TestForceLevelsTellsLevelsFromNoise(t *testing.T) {
	o := Options{Seed: 1, Sizes: map[string]int{"repeats": 2}}
	o.Manifest = surfaceManifest(t, map[string][]float64{"a": {1}, "b": {4}, "c": {16}})
	expectVerdicts(t, runNamed(t, "force-levels", o), map[string]bool{"log variance": true, "scatters more": true})
	o.Manifest = surfaceManifest(t, map[string][]float64{"a": {1}, "b": {1}})
	expectVerdicts(t, runNamed(t, "force-levels", o), map[string]bool{"80% right": false, "single other person": false})
}

func TestChannelsRefusesTooMany(t *testing.T) {
	study, _ := Find("channels")
	nine := []float64{1, 1, 1, 1, 1, 1, 1, 1, 1}
	_, err := study.Run(t.Context(), Options{Manifest: surfaceManifest(t, map[string][]float64{"a": nine})})
	if err == nil || !strings.Contains(err.Error(), "9 channels have too many subsets") {
		t.Errorf("got %v", err)
	}
}
