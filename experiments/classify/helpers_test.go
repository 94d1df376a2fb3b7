package classify

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

var gestures = []string{"extend", "flex", "rest"}

// gesture draws two channels of noise, in µV at 500 Hz, whose sizes tell the class.
// Each recording also has gains of its own, so its windows resemble one another.
func gesture(class, seed, samples int) []electrode.Channel {
	rng := rand.New(rand.NewPCG(uint64(class), uint64(seed)))
	channels := []electrode.Channel{{Name: "flexor"}, {Name: "extensor"}}
	for c, size := range [][]float64{{30, 200}, {200, 30}, {8, 8}}[class] {
		size *= 0.75 + rng.Float64()/2
		channels[c].Unit, channels[c].Rate = "µV", 500
		for range samples {
			channels[c].Samples = append(channels[c].Samples, 40+size*rng.NormFloat64())
		}
	}
	return channels
}

// A folder holds a test's files.
type folder struct {
	t    testing.TB
	path string
}

func newFolder(t testing.TB) folder { return folder{t, t.TempDir()} }

func (f folder) at(name string) string { return filepath.Join(f.path, name) }

func (f folder) text(name, text string) string {
	f.t.Helper()
	succeed(f.t, os.WriteFile(f.at(name), []byte(text), 0o666))
	return f.at(name)
}

// recording saves channels as CSV. It spares the disk the flush that recordings.Write asks for.
func (f folder) recording(name string, channels []electrode.Channel) string {
	f.t.Helper()
	var text strings.Builder
	succeed(f.t, recordings.Encode(&text, "csv", &electrode.Recording{Channels: channels}))
	return f.text(name, text.String())
}

// gestureRows saves a second of each gesture, in two sessions of each subject, and returns the text of their manifest.
func (f folder) gestureRows(subjects int) string {
	rows := "file,label,subject,session\n"
	for take := range 2 * subjects {
		for class, label := range gestures {
			name := fmt.Sprintf("%s%d.csv", label, take)
			f.recording(name, gesture(class, take, 500))
			rows += fmt.Sprintf("%s,%s,s%d,%d\n", name, label, take/2+1, take%2+1)
		}
	}
	return rows
}

func (f folder) gestures(subjects int) string { return f.text("manifest.csv", f.gestureRows(subjects)) }

// reopened returns a model as it is after saving and loading.
func (f folder) reopened(m *Model) *Model {
	f.t.Helper()
	succeed(f.t, atomicfile.Write(f.at("saved.model"), m.Write))
	m, err := OpenModel(f.at("saved.model"))
	succeed(f.t, err)
	return m
}

func succeed(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// recipeOf returns a built-in recipe, or else parses its argument.
func recipeOf(t testing.TB, nameOrText string) Recipe {
	t.Helper()
	text, err := RecipeText(nameOrText)
	if err != nil {
		text = []byte(nameOrText)
	}
	recipe, err := ParseRecipe(text)
	succeed(t, err)
	return recipe
}

func trained(t testing.TB, path string, recipe Recipe) *Model {
	t.Helper()
	m, _, err := Train(t.Context(), path, recipe, Options{Seed: 1})
	succeed(t, err)
	return m
}

// listening returns options that gather warnings.
func listening() (Options, *strings.Builder) {
	heard := new(strings.Builder)
	return Options{Seed: 1, Warn: func(message string) { fmt.Fprintln(heard, message) }}, heard
}

// mentions checks that an error or a log holds each phrase.
func mentions[T any](t *testing.T, message T, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if text := fmt.Sprint(message); !strings.Contains(text, phrase) {
			t.Errorf("%q is missing from:\n%s", phrase, text)
		}
	}
}
