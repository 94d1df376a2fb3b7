package recordings

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/electrode"
)

var writtenExtensions = []string{".csv", ".arrow", ".parquet", ".npy", ".edf", ".wav", ".hea"}

// sample returns a channel of noise, one of counts, and two annotations.
func sample(n int) *electrode.Recording {
	rng := rand.New(rand.NewPCG(1, 2))
	r := &electrode.Recording{
		Channels:    []electrode.Channel{{Name: "=left arm", Unit: "µV", Rate: 1000}, {Name: "raw", Rate: 1000}},
		Annotations: []electrode.Annotation{{Onset: 0, Text: "start"}, {Onset: 0.05, Duration: 0.025, Text: "puño"}},
	}
	for range n {
		r.Channels[0].Samples = append(r.Channels[0].Samples, 200*rng.NormFloat64())
		r.Channels[1].Samples = append(r.Channels[1].Samples, float64(rng.IntN(4096)))
	}
	return r
}

// difference says how a recording that was read back differs, beyond its format's quantisation.
func difference(extension string, got, want []electrode.Channel) string {
	if len(got) != len(want) {
		return fmt.Sprint(len(got), " channels")
	}
	for i, w := range want {
		g := got[i]
		if g.Name != w.Name || g.Unit != w.Unit ||
			math.Abs(g.Rate-w.Rate) > 1e-5*w.Rate || len(g.Samples) != len(w.Samples) {
			return fmt.Sprintf("%q has %d samples of %q at %g Hz", g.Name, len(g.Samples), g.Unit, g.Rate)
		}
		known := slices.DeleteFunc(slices.Clone(w.Samples), math.IsNaN)
		span, size := floats.Max(known)-floats.Min(known), floats.Norm(known, math.Inf(1))
		// An EDF header has eight characters for each end of the range.
		step := map[string]float64{
			".edf": (span + max(2e-5, size/1e4)) / 65535, ".hea": max(span/65530, size/1e9), ".wav": size / (1 << 23),
		}[extension]
		for j, value := range w.Samples {
			if math.IsNaN(value) != math.IsNaN(g.Samples[j]) || math.Abs(g.Samples[j]-value) > 0.51*step {
				return fmt.Sprintf("sample %d of %s is %g, want %g", j, w.Name, g.Samples[j], value)
			}
		}
	}
	return ""
}

func TestEveryFormatReadsBack(t *testing.T) {
	want := sample(1234)
	for _, extension := range writtenExtensions {
		path := filepath.Join(t.TempDir(), "a"+extension)
		filetest.Check(t, Write(path, want))
		got := read(t, path, Options{})
		wantWarning(t, got, "")
		fault := difference(extension, got.Channels, want.Channels)
		if fault != "" || !slices.Equal(got.Channels[1].Samples, want.Channels[1].Samples) {
			t.Errorf("%s: the counts have changed, or %s", extension, fault)
		}
		if extension != ".csv" && extension != ".hea" && !reflect.DeepEqual(got.Annotations, want.Annotations) {
			t.Errorf("%s: the annotations are %v", extension, got.Annotations)
		}
	}
}

func TestAnyRecordingReadsBack(t *testing.T) {
	folder := t.TempDir()
	rapid.Check(t, func(t *rapid.T) {
		extension := rapid.SampledFrom(writtenExtensions).Draw(t, "extension")
		rate := rapid.SampledFrom([]float64{0.5, 1, 200, 1925.926, 23437.5, 44100}).Draw(t, "rate")
		n, want := rapid.IntRange(2, 40).Draw(t, "samples"), &electrode.Recording{}
		for i := range rapid.IntRange(1, 5).Draw(t, "channels") {
			scale := math.Pow10(rapid.IntRange(-6, 4).Draw(t, "scale"))
			offset := rapid.SampledFrom([]float64{0, -3, 50}).Draw(t, "offset")
			channel := electrode.Channel{
				Name: fmt.Sprint("EMG ", i),
				Unit: rapid.SampledFrom([]string{"", "V", "mV", "µV", "N"}).Draw(t, "unit"),
				Rate: rate,
			}
			for _, value := range rapid.SliceOfN(rapid.IntRange(-1000, 1000), n, n).Draw(t, "values") {
				channel.Samples = append(channel.Samples, (float64(value)/1000+offset)*scale)
			}
			if extension != ".edf" && rapid.Bool().Draw(t, "gap") {
				channel.Samples[n/2-1] = math.NaN()
			}
			want.Channels = append(want.Channels, channel)
		}
		path := filepath.Join(folder, "a"+extension)
		if err := Write(path, want); err != nil {
			t.Fatal(err)
		}
		got, err := Read(path, Options{})
		if err != nil {
			t.Fatal(err)
		}
		if fault := difference(extension, got.Channels, want.Channels); fault != "" {
			t.Fatal(fault)
		}
	})
}

func TestMixedAndUnknownRates(t *testing.T) {
	mixed, unknown, gap := sample(100), sample(100), sample(100)
	mixed.Channels[1].Rate, mixed.Channels[1].Samples = 148.148, mixed.Channels[1].Samples[:15]
	unknown.Channels[0].Rate, unknown.Channels[1].Rate = 0, 0
	gap.Channels[0].Samples[4] = math.NaN()
	for _, c := range []struct {
		recording *electrode.Recording
		refusals  map[string]string
	}{
		{mixed, map[string]string{".wav": "differ in rate", ".hea": "differ in rate"}},
		{unknown, map[string]string{".wav": "rate column", ".hea": "rate column", ".edf": "rate column"}},
		{gap, map[string]string{".edf": "lacks sample 5"}},
	} {
		for _, extension := range writtenExtensions {
			folder := t.TempDir()
			path := filepath.Join(folder, "a"+extension)
			err := Write(path, c.recording)
			if want := c.refusals[extension]; want != "" {
				if left, _ := os.ReadDir(folder); len(left) > 0 {
					t.Errorf("%s is left behind", left[0].Name())
				}
				filetest.WantError(t, err, want)
				continue
			}
			filetest.Check(t, err)
			if fault := difference(extension, read(t, path, Options{}).Channels, c.recording.Channels); fault != "" {
				t.Errorf("%s: %s", extension, fault)
			}
		}
	}
}

// The patterns are those with which wfdb-python 4 reads a header's fields.
func TestWFDBHeaderSuitsOtherReaders(t *testing.T) {
	recording := sample(10)
	recording.Channels[0].Unit, recording.Channels[1].Unit = "°/s", "a.u."
	path := filepath.Join(t.TempDir(), "S01.trial1.hea")
	filetest.Check(t, Write(path, recording))
	signal := `[-\w]+\.dat 16 [^/]+/(deg/s|au) 16 0 .*\n`
	header := filetest.Read(t,
		path)
	if !regexp.MustCompile(`^[-\w]+ 2 1000 10\n` + signal + signal + `$`).Match(header) {
		t.Errorf("the header is\n%s", header)
	}
	wantLosses(t, path, recording, `"°/s" is written as "deg/s"`, `"a.u." is written as "au"`, "annotations (2)")

	// A record whose name differs only in its dots keeps its own samples.
	filetest.Check(t, Write(filepath.Join(filepath.Dir(path), "S01_trial1.hea"), sample(5)))
	wantWarning(t, read(t, path, Options{}), "")
}

func wantLosses(t *testing.T, path string, recording *electrode.Recording, want ...string) {
	t.Helper()
	if got := Losses(path, recording); !slices.EqualFunc(got, want, strings.Contains) {
		t.Errorf("the losses are %q, want %q", got, want)
	}
}

func TestEDFLabelsDiffer(t *testing.T) {
	recording := &electrode.Recording{}
	for _, name := range []string{"Tibialis anterior left", "Tibialis anterior right", "Левая", "Малая",
		"EDF Annotations", "Soleus"} {
		recording.Channels = append(recording.Channels,
			electrode.Channel{Name: name, Unit: "µV", Rate: 2, Samples: []float64{1, 2}})
	}
	path := filepath.Join(t.TempDir(), "a.edf")
	filetest.Check(t, Write(path, recording))
	want := []string{"Tibialis ~r left", "Tibialis ~ right", "_____", "_____~4", "EDF Annotation~5", "Soleus"}
	if got := names(read(t, path, Options{}).Channels); !slices.Equal(got, want) {
		t.Errorf("the labels are %q", got)
	}
	wantLosses(t, path, recording, want[:5]...)
}
