package classify

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
)

func needleMust(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

var needleClasses = []string{"healthy", "myopathy", "neuropathy"}

// needleRecord draws half a second or more of a caricature of a class: many small brief
// potentials for myopathy, and a few large long ones for neuropathy.
func needleRecord(class, subject int, seconds, rate float64) electrode.Channel {
	rng := rand.New(rand.NewPCG(uint64(class), uint64(subject)))
	c := electrode.Channel{Name: "emg", Unit: "µV", Rate: rate, Samples: make([]float64, int(seconds*rate))}
	for range []int{5, 9, 2}[class] {
		height := []float64{600, 200, 2500}[class] * (0.6 + 0.8*rng.Float64())
		width := []float64{0.7e-3, 0.3e-3, 1.4e-3}[class] * (0.8 + 0.4*rng.Float64())
		for at := 0.08 * rng.Float64(); at < seconds; at += 0.06 + 0.02*rng.Float64() {
			for i := max(int((at-6*width)*rate), 0); i < min(int((at+6*width)*rate), len(c.Samples)); i++ {
				u := (float64(i)/rate - at) / width
				c.Samples[i] += height * (1 - u*u) * math.Exp(-u*u/2)
			}
		}
	}
	for i := range c.Samples {
		c.Samples[i] += 5 * rng.NormFloat64()
	}
	return c
}

func needleSave(t testing.TB, path string, c electrode.Channel) string {
	t.Helper()
	needleMust(t, recordings.Write(path, &electrode.Recording{Channels: []electrode.Channel{c}}))
	return path
}

// needleManifest saves a record of 0.6 s at 16384 Hz for each subject of each class, as CLASS-SUBJECT.arrow.
func needleManifest(t testing.TB, subjects int) string {
	t.Helper()
	folder, rows := t.TempDir(), "file,label,subject\n"
	for class, label := range needleClasses {
		for subject := range subjects {
			name := fmt.Sprint(label, "-", subject)
			needleSave(t, filepath.Join(folder, name+".arrow"), needleRecord(class, subject, 0.6, 16384))
			rows += fmt.Sprintf("%s.arrow,%s,%s\n", name, label, name)
		}
	}
	path := filepath.Join(folder, "manifest.csv")
	needleMust(t, os.WriteFile(path, []byte(rows), 0o666))
	return path
}

func needleRecipe(t testing.TB, name string) Recipe {
	t.Helper()
	recipe, err := LoadRecipe(name)
	needleMust(t, err)
	return recipe
}

// needleHum adds a sine of so many cycles a sample, in place.
func needleHum(x []float64, amplitude, cycles, phase float64) []float64 {
	for i := range x {
		x[i] += amplitude * math.Sin(2*math.Pi*cycles*float64(i)+phase)
	}
	return x
}
