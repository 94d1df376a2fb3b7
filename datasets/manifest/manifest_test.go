package manifest

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
)

// folder returns a path beside two recordings, a.csv and trials.mat.
func folder(t testing.TB) string {
	path := filetest.Write(t, "a.csv", "left,right\n1,5\n2,6\n3,7\n4,8\n")
	return filetest.Beside(t, path, "trials.mat", filetest.Read(t, "../recordings/testdata/trials.mat"))
}

// spell loads each entry, all at once, and gives a line to each.
func spell(t *testing.T, m *Manifest) string {
	lines := make([]string, len(m.Entries))
	var loads sync.WaitGroup
	for i, entry := range m.Entries {
		loads.Go(func() {
			file, err := m.Load(i)
			if err != nil {
				t.Error(err)
				return
			}
			lines[i] = fmt.Sprint(entry.Name(), " ", entry.Label, " ", entry.Fields["side"], " ", file.Channels)
			clear(file.Channels[0].Samples) // they are the caller's own
		})
	}
	loads.Wait()
	return strings.Join(lines, "\n")
}

func TestManifestsAsPeopleSaveThem(t *testing.T) {
	const clean = "file,label,side,rate,unit,channels,start,end\n" +
		"a.csv,sano,L,2.5,µV,right,0.4,1.2\na.csv,miopatía,R,2,mV,1,0,2\n"
	const want = "a.csv 0.4-1.2 s sano L [{right µV 2.5 [6 7]}]\na.csv 0-2 s miopatía R [{left mV 2 [1 2 3 4]}]"
	forms, path := filetest.Forms(t, clean), folder(t)
	forms["units"] = []byte("File, LABEL ,Side,Rate (kHz),Unit,Channels,Start [ms],end_s\n" +
		"a.csv,sano,L,0.0025,uV,right,400,1.2\na.csv,miopatía,R,0.002,mv,1,,2\n")
	forms["accent apart"] = []byte(strings.Replace(clean, "í", "i\u0301", 1))
	for name, data := range forms {
		m, err := Read(filetest.Beside(t, path, "m.csv", data))
		if err != nil || !Is(m.Path) || spell(t, m) != want {
			t.Errorf("%s: another manifest; error %v", name, err)
		}
	}
}

func TestEachTrialIsAnEntry(t *testing.T) {
	m, err := Read(filetest.Beside(t, folder(t), "m.csv",
		"file,label,channels,trial\n.\\trials.mat,x,\"b,a\",all\ntrials.mat,y,b,1\n"))
	filetest.Check(t, err)
	const left, right = "[1 30 -50 7 -90 11]", "[-2 -40 60 8 100 -12]"
	want := fmt.Sprintf(`.\trials.mat trial 1 x  [{b  0 %[1]s} {a  0 %[2]s}]`+"\n"+
		`.\trials.mat trial 2 x  [{b  0 %[2]s} {a  0 %[1]s}]`+"\ntrials.mat trial 1 y  [{b  0 %[1]s}]", left, right)
	for range 2 {
		if got := spell(t, m); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}

func TestAllFaultsComeAtOnce(t *testing.T) {
	m, err := Read(filetest.Beside(t, folder(t), "m.csv", `file,label,rate,unit,trial,start,end
b.csv,x
a.csv,
a.csv,x,fast
a.csv,x,0
a.csv,x,2,kg
a.csv,x,2,,0
a.csv,x,2,,all
a.csv,x,2,,,2,1
a.csv,x,2,,,1,9
`))
	filetest.WantError(t, err, "8 faults", "line 2 (b.csv): there is no file",
		"line 3 (a.csv): the label is empty", `the rate "fast" is not a number`,
		"the rate is 0", `unknown unit "kg"`, "the trial is 0", "not a matrix with a trial", "before the end")
	if faults := err.(interface{ Unwrap() []error }).Unwrap(); len(faults) != 8 || len(m.Entries) != 1 {
		t.Fatalf("%d faults and %d sound entries", len(faults), len(m.Entries))
	}
	_, err = m.Load(0)
	filetest.WantError(t, err, "line 10", "a.csv", "from 1 to 9 s", "lasts 2 s")
}

func TestFaultsOfTheHeader(t *testing.T) {
	for text, want := range map[string]string{
		"file,lable\na.csv,x\n":         "the columns file, label",
		"file,label\n":                  "no entries",
		"file,label,Label\na.csv,x,y\n": "two columns are named label",
	} {
		_, err := Read(filetest.Beside(t, folder(t), "m.csv", text))
		filetest.WantError(t, err, want)
	}
}

func TestIs(t *testing.T) {
	for text, want := range map[string]bool{
		"file,lable\na.csv,x\n":                     true,
		"file\nrecord\n":                            true,
		"file,label\n100,x\n":                       true,
		"# OpenSignals Text File Format\n1\t2\t3\n": false,
		"File Name: a.log\n\n0.5\t0.25\n":           false,
		"left,right\n1,2\n":                         false,
	} {
		if Is(filetest.Write(t, "m.csv", text)) != want {
			t.Errorf("%q: want %t", text, want)
		}
	}
}

func TestWrittenLabelsReadBack(t *testing.T) {
	labels := []string{"=1+1", `a, "b"`, "#3", "-", "NaN"}
	var rows [][]string
	for _, label := range labels {
		rows = append(rows, []string{label, "a.csv"})
	}
	var out bytes.Buffer
	filetest.Check(t, Write(&out, []string{"label", "file"}, rows))
	m, err := Read(filetest.Beside(t, folder(t), "m.csv", out.Bytes()))
	filetest.Check(t, err)
	for i, label := range labels {
		if m.Entries[i].Label != label {
			t.Errorf("%q reads back as %q", label, m.Entries[i].Label)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("file,label,rate,start,end\na.csv,x,2,0.5,1\n")
	f.Add("file;label;channels;trial\ntrials.mat;x;a,b;all\n")
	path := folder(f)
	f.Fuzz(func(t *testing.T, text string) {
		if strings.ContainsAny(text, `/\`) {
			return // stay inside the folder
		}
		m, err := Read(filetest.Beside(t, path, "m.csv", text))
		if err != nil {
			return
		}
		for i, entry := range m.Entries {
			if file, err := m.Load(i); err == nil && len(file.Channels[0].Samples) == 0 {
				t.Errorf("%s has no samples", filepath.Base(entry.Path))
			}
		}
	})
}
