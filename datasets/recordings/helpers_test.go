package recordings

import (
	"fmt"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/input"
)

func read(t testing.TB, path string, options Options) *File {
	t.Helper()
	file, err := Read(path, options)
	filetest.Check(t, err)
	return file
}

// spell gives channels as "name|unit|rate|[samples]", with semicolons between them.
func spell(channels []electrode.Channel) string {
	var parts []string
	for _, c := range channels {
		parts = append(parts, fmt.Sprintf("%s|%s|%.10g|%.10g", c.Name, c.Unit, c.Rate, c.Samples))
	}
	return strings.Join(parts, "; ")
}

func wantChannels(t testing.TB, channels []electrode.Channel, want string) {
	t.Helper()
	if got := spell(channels); got != want {
		t.Errorf("got  %.300s\nwant %s", got, want)
	}
}

func wantWarning(t testing.TB, file *File, part string) {
	t.Helper()
	if got := strings.Join(file.Warnings, "\n"); !strings.Contains(got, part) || part == "" && got != "" {
		t.Errorf("the warnings are %q, want %q", got, part)
	}
}

func wantAnnotations(t testing.TB, file *File, want string) {
	t.Helper()
	var spelt []string
	for _, a := range file.Annotations {
		spelt = append(spelt, fmt.Sprintf("{%.6g %.6g %s}", a.Onset, a.Duration, a.Text))
	}
	if got := fmt.Sprint(spelt); got != want {
		t.Errorf("the annotations are %s, want %s", got, want)
	}
}

func unpacked(t testing.TB, path string) []byte {
	data, err := input.Read(path)
	filetest.Check(t, err)
	return data
}
