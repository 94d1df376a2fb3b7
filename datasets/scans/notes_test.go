package scans

import (
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/acquire"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/profile"
)

func TestNotesComeBackFromEachFormatThatHoldsThem(t *testing.T) {
	scan := electrode.NewScan(electrode.Grid{
		First: -0.1, Step: 0.05, Positions: 5, Start: -1, Rate: 10_000, Samples: 30,
	})
	scan.Row(3)[2] = 1.5
	notes := Notes{
		Trigger: true, Ideal: true, Cleaned: profile.CleanMLSS, Filled: []acquire.Gap{{From: 0, To: 0, Positions: 1}},
	}
	for name, want := range map[string]Notes{"a.arrow": notes, "a.parquet": notes, "a.npy": notes, "a.csv": {}} {
		path := filepath.Join(t.TempDir(), name)
		if err := WriteNoted(path, scan, notes); err != nil {
			t.Fatal(err)
		}
		file, err := ReadFile(path, Options{})
		if err != nil || !Is(path) {
			t.Fatalf("%s: %v; is a scan: %v", name, err, Is(path))
		}
		if !reflect.DeepEqual(file.Notes, want) || file.Grid() != scan.Grid() || file.At(3, 2) != 1.5 {
			t.Errorf("%s: got %+v on %v", name, file.Notes, file.Grid())
		}
	}
}

func TestUnevenPositionsAreTakenOnlyWhenAsked(t *testing.T) {
	// Each value is a hundred times its position, which interpolation keeps.
	for header, c := range map[string]struct {
		values string
		warns  string
	}{
		"0,0.1,0.3,0.4":         {"0,10,30,40", "no sweep was recorded at 0.2 mm"},
		"0.4,0.3,0.1,0":         {"40,30,10,0", "no sweep was recorded at 0.2 mm"},
		"0,0.1,0.1,0.2,0.3,0.4": {"0,9,11,20,30,40", "repeated position"},
		"0,0.1,0.23,0.3,0.4":    {"0,10,23,30,40", "uneven"},
		"0.2,0,0.1,0.4,0.3":     {"20,0,10,40,30", ""},
	} {
		text := "time_ms," + header + "\n"
		for sample := range 20 {
			text += strings.Repeat("1", sample/10) + string(rune('0'+sample%10)) + "," + c.values + "\n"
		}
		path := filepath.Join(t.TempDir(), "scan.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := Read(path, Options{}); err == nil {
			t.Errorf("%s is taken in silence", header)
		}
		file, err := ReadFile(path, Options{Uneven: true})
		if err != nil {
			t.Fatal(err)
		}
		near := func(a, b float32) bool { return a-b < 1e-3 && b-a < 1e-3 }
		said := strings.Join(file.Warnings, "\n")
		if !slices.EqualFunc(file.Row(7), []float32{0, 10, 20, 30, 40}, near) || !strings.Contains(said, c.warns) {
			t.Errorf("%s gives %v, and says %q", header, file.Row(7), said)
		}
	}
}

func TestTimesAreReadAsPeopleSaveThem(t *testing.T) {
	for _, text := range []string{
		"0.5\n1.25\n2\n", "0.5,1.25,2", "time_ms\n500\n1250\n2000", "Time (s)\r\n0,5\r\n1,25\r\n2\r\n",
		"unit;time [ms]\n1;500\n1;1250\n1;2000\n", "discharges\n0.5\n1.25\n2\n",
	} {
		if times, err := parseTimes([]byte(text)); err != nil || !slices.Equal(times, []float64{0.5, 1.25, 2}) {
			t.Errorf("%q gives %v, %v", text, times, err)
		}
	}
	for _, text := range []string{
		"", "a,b\n1,2\n3,4\n", "sample\n100\n200\n", "time_s\n1\nNaN\n3\n",
		"0.5x\n1.25\n2\n", "time_s\n0.5x\n1.25\n2\n", "0.5\n1.25\n2\n3.x\n",
	} {
		if times, err := parseTimes([]byte(text)); err == nil {
			t.Errorf("%q gives %v", text, times)
		}
	}
}

func FuzzTimes(f *testing.F) {
	f.Add([]byte("time_ms\n500\n1250\n"))
	f.Add([]byte("0.5,1.25,2"))
	f.Fuzz(func(t *testing.T, data []byte) {
		times, err := parseTimes(data)
		if err == nil && slices.ContainsFunc(times, func(x float64) bool { return x != x }) {
			t.Error("a time is NaN")
		}
	})
}
