package formats

import (
	"bytes"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/edf"
	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/datasets/internal/npy"
	"github.com/scanemg/scanemg/datasets/internal/tabular"
	"github.com/scanemg/scanemg/datasets/internal/wav"
	"github.com/scanemg/scanemg/datasets/internal/wfdb"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
)

// checkContent holds a reader to what the rest of the program assumes: no infinity, and no senseless rate.
func checkContent(t *testing.T, c *content.Content) {
	for _, trial := range []int{0, 1} {
		chosen, err := c.Choose(nil, trial)
		if err != nil {
			continue
		}
		for _, a := range chosen.Annotations {
			if math.IsNaN(content.Finite(a.Onset + a.Duration)) {
				t.Errorf("%.200v", a)
			}
		}
		for _, channel := range chosen.Channels {
			if channel.Rate != 0 && !content.ValidRate(channel.Rate) ||
				slices.ContainsFunc(channel.Samples, func(x float64) bool { return math.IsInf(x, 0) }) {
				t.Errorf("%.200v", channel)
			}
		}
	}
}

// fuzz runs the reader of one format, which is detected if it has no name.
func fuzz(f *testing.F, name string, seeds ...[]byte) {
	format, err := Parse(name)
	filetest.Check(f, err)
	for _, seed := range seeds {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if format.Name == "" && wfdb.Is(data) {
			return // it would open other files
		}
		file := &File{Paths: []string{"a"}}
		if file.decode(source{bytes.Clone(data), "a", format}) != nil {
			return
		}
		if c, err := file.Content(); err == nil {
			checkContent(t, c)
		}
	})
}

func saved(f *testing.F, pattern string) (files [][]byte) {
	paths, _ := filepath.Glob("../../recordings/testdata/" + pattern)
	for _, path := range paths {
		data, err := input.Read(path)
		filetest.Check(f, err)
		files = append(files, data)
	}
	return files
}

func written(f *testing.F, write func(io.Writer, *electrode.Recording) error) []byte {
	var out bytes.Buffer
	filetest.Check(f, write(&out, &electrode.Recording{
		Channels:    []electrode.Channel{{Name: "a", Unit: "mV", Rate: 2, Samples: []float64{1, 2.5, -3}}},
		Annotations: []electrode.Annotation{{Onset: 1, Duration: 0.5, Text: "grip"}},
	}))
	return out.Bytes()
}

var texts = [][]byte{
	[]byte("time (ms),a (mV),b\n0,1.5,2\n1,NaN,3\n2,1e3,\n"),
	[]byte("Title\r\n\r\nt;\"a;b\"\r\ns;V\r\n0,1;1.234,5\r\n0,2;-2\r\nend\r\n"),
	[]byte("# Sampling Rate (Hz):= 1000.00\n# Labels:= EMG\n12,5\n13,05\n"),
	[]byte("# {\"d\": {\"column\": [\"n\", \"A1\"], \"label\": [\"A1\"], \"sampling rate\": 100}}\n1\t5\t\n2\t6\t\n"),
	[]byte("Channel 1: 'RF', 2 values, engineering units: mV, 1000 samples per second\n1 2 3 4 5 6"),
	[]byte("\xff\xfe1\x00\n\x00"),
	[]byte(",0,1,2\n0,4,5,6\n1,7,8,9\n"),
}

// tops returns the first lines of the samples of each layout.
func tops(f *testing.F, pattern string) (files [][]byte) {
	for _, data := range saved(f, pattern) {
		files = append(files, textable.WholeLines(data[:min(len(data), 900)]))
	}
	return files
}

func FuzzLayouts(f *testing.F) {
	natus := "[1 - Test]\nSampling Frequency(kHz)=1\nSweep Duration(ms)=2\nSweep Data(mV)<2>=1.5,2\n"
	fuzz(f, "text", slices.Concat(tops(f, "lab/*.[tca][sxn][tvc].gz"), tops(f, "lab/*.emt.gz"),
		[][]byte{[]byte(natus)})...)
}

func FuzzMATLayouts(f *testing.F) { fuzz(f, "mat", saved(f, "layouts/*.mat")...) }
func FuzzMAT73(f *testing.F)      { fuzz(f, "mat", saved(f, "v73/*.mat.gz")...) }
func FuzzC3D(f *testing.F)        { fuzz(f, "c3d", saved(f, "c3d/*.c3d")...) }

func FuzzText(f *testing.F)     { fuzz(f, "text", texts...) }
func FuzzWorkbook(f *testing.F) { fuzz(f, "xlsx", saved(f, "*.xlsx")...) }
func FuzzMAT(f *testing.F)      { fuzz(f, "mat", saved(f, "*.mat")...) }
func FuzzNPY(f *testing.F)      { fuzz(f, "npy", append(saved(f, "*.npy"), written(f, npy.Write))...) }
func FuzzWAV(f *testing.F)      { fuzz(f, "wav", append(saved(f, "*.wav"), written(f, wav.Write))...) }

func FuzzArrow(f *testing.F) {
	fuzz(f, "arrow", bytes.Replace(written(f, tabular.Write), []byte("SCANEMG1"), []byte("unsealed"), 1))
}

func FuzzEDF(f *testing.F) {
	file := written(f, edf.Write)
	fuzz(f, "edf", file, bytes.Replace(file, []byte("EDF+C"), []byte("EDF+D"), 1))
}

func FuzzCard(f *testing.F) {
	fuzz(f, "card", bytes.Repeat([]byte("\x01\x02\x03\r\x05\x06\x07\x08\r"), 8),
		bytes.Repeat([]byte("01 02 03 0D 05 06 07 08 0D 0A\n"), 8))
}

func FuzzDetection(f *testing.F) { fuzz(f, "", append(saved(f, "[su]*"), texts...)...) }

func FuzzRaw(f *testing.F) {
	f.Add("int24be:2+1", []byte("0123456"))
	f.Add("float16le", []byte("\x00\x7c"))
	f.Fuzz(func(t *testing.T, layout string, data []byte) {
		if format, err := Parse(layout); err == nil && format.Name == "raw" {
			if file := new(File); file.decode(source{data, "a", format}) == nil {
				checkContent(t, file.other)
			}
		}
	})
}

func FuzzWFDB(f *testing.F) {
	for _, format := range strings.Fields("8 16x2:1+2 24 32 61 80 160 212 310 311") {
		f.Add("a 2 360 2\na.dat "+format+" 200(3)/mV 12 0 1 7 0 left\na.dat "+format+"\n",
			[]byte("0123456789abcdefghij"))
	}
	f.Fuzz(func(t *testing.T, header string, samples []byte) {
		c, err := wfdb.Read([]byte(header), textable.CodePage{}, func(string) (io.ReadCloser, int64, error) {
			return io.NopCloser(bytes.NewReader(samples)), int64(len(samples)), nil
		})
		if err == nil {
			checkContent(t, c)
		}
	})
}
