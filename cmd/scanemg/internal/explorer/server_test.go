package explorer

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/model"
)

func TestAFrameHoldsTheLibrarysScanAndEstimate(t *testing.T) {
	s := serverWith(t, storedModel)
	f, scan := fetchFrame(t, s, "n0=7&v0=4&seed=5", nil)
	unit := model.DefaultUnit()
	unit.N0, unit.V0 = 7, 4
	want := must(experiments.DefaultSimulation().RecordUnit(unit, 5))
	for i, value := range scan {
		if sample, position := i/f.Grid.Positions, i%f.Grid.Positions; value != want.Scan.At(sample, position) {
			t.Fatalf("sample %d at position %d differs", sample, position)
		}
	}
	estimates := must(s.options.Model.Estimate(want.Scan, nil)).Estimates
	if len(f.Fibres) != 7 || len(f.Trajectories) == 0 || len(f.Estimate.Intervals) != 8 {
		t.Fatalf("the frame is %+v", f)
	}
	for i, row := range f.Estimate.Intervals {
		if row.Estimate != estimates[row.Name] || *row.Truth != unit.Get(model.Parameters()[i]) {
			t.Errorf("%s is %+v with the truth %g", row.Name, row.Estimate, *row.Truth)
		}
	}
	if arrival := f.Fibres[0].Arrival; !(math.Abs(float64(arrival)-30.0/4) <= 0.8) {
		t.Errorf("a wave takes %g ms for 30 mm at 4 m/s", arrival)
	}
}

func TestFibresKeepTheirIdentity(t *testing.T) {
	s := serverWith(t, storedModel)
	before, _ := fetchFrame(t, s, "", nil)
	after, _ := fetchFrame(t, s, "n0=20&r0=0.8&x0=0.5&noise=1&jitter=0.02&move=3_0.25_-0.5&move=25_1_1", nil)
	for i, was := range before.Fibres {
		x, y := 0.5+2*was.X, 2*was.Y
		if i == 2 {
			x, y = x+0.25, y-0.5
		}
		is := after.Fibres[i]
		if math.Hypot(float64(is.X-x), float64(is.Y-y)) > 1e-6 || is.Z != was.Z || is.Velocity != was.Velocity {
			t.Errorf("fibre %d was %+v, and is %+v", i+1, was, is)
		}
	}
	if redrawn, _ := fetchFrame(t, s, "seed=2", nil); redrawn.Fibres[0] == before.Fibres[0] {
		t.Error("another seed draws the same fibres")
	}
}

func TestBothEndsOfEverySliderAndEveryPresetGiveAFrame(t *testing.T) {
	if testing.Short() {
		t.Skip("it solves a crowd of other units")
	}
	s := serverWith(t, storedModel)
	for _, control := range slices.Concat(sizes[0].Parameters, sizes[0].Conditions) {
		fetchFrame(t, s, fmt.Sprintf("%s=%g", control.Name, control.Low), nil)
		fetchFrame(t, s, fmt.Sprintf("%s=%g", control.Name, control.High), nil)
	}
	for _, size := range sizes {
		for _, control := range slices.Concat(size.Parameters, size.Conditions) {
			steps := (control.Usual - control.Low) / control.Step
			if !control.Contains(control.Usual) || !(math.Abs(steps-math.Round(steps)) <= 1e-6) {
				t.Errorf("%s cannot stand at its usual value: %+v", size.Name, control)
			}
		}
		for _, preset := range size.Presets {
			query := "size=" + size.Name
			for name, value := range preset.Changes {
				query += fmt.Sprintf("&%s=%g", name, value)
			}
			if f, _ := fetchFrame(t, s, query, nil); len(f.Trajectories) == 0 {
				t.Errorf("%s shows nothing", query)
			}
		}
	}
}

func wantRefusal(t *testing.T, s *Server, target string, body []byte, want string) {
	t.Helper()
	w := answer(s, request(target, body))
	said := w.Body.String()
	if w.Code != http.StatusUnprocessableEntity || !strings.Contains(said, want) {
		t.Errorf("%s gives %d %.200q, want %q", target, w.Code, said, want)
	}
	if strings.Contains(said, "scanemg-explore-") {
		t.Errorf("%q names the temporary file", said)
	}
}

func TestABadValueIsNamed(t *testing.T) {
	s := serverWith(t, storedModel)
	for query, want := range map[string]string{
		"n0=100000":    "n0 (number of fibres) must be 1 to 31",
		"n0=2.5":       "whole",
		"branches=1.5": "whole",
		"v0=NaN":       "must be 2.25 to 9 m/s",
		"noise=":       "noise",
		"jiter=0.1":    "did you mean jitter",
		"size=huge":    "unknown size",
		"electrode=x":  "electrode",
		"seed=-1":      "seed",
		"move=0_1_1":   "FIBRE_DX_DY",
		"move=1_NaN_1": "FIBRE_DX_DY",
		"n0=%zz":       "escape",
	} {
		wantRefusal(t, s, "/api/frame?"+query, nil, want)
	}
	wantRefusal(t, s, "/api/scan/docx", nil, "docx")
}

func TestAUsersScanIsReadFromItsContent(t *testing.T) {
	s, scratch := serverWith(t, storedModel), t.TempDir()
	t.Setenv("TMPDIR", scratch)
	simulated, want := fetchFrame(t, s, "n0=4", nil)
	for _, format := range []string{"csv", "arrow", "parquet", "npy"} {
		file := fetch(t, s, "/api/scan/"+format+"?n0=4", nil)
		f, scan := fetchFrame(t, s, "name="+url.QueryEscape("-it's $(mine).txt"), file)
		row := f.Estimate.Intervals[0]
		if !slices.Equal(scan, want) || row.Estimate != simulated.Estimate.Intervals[0].Estimate || row.Truth != nil {
			t.Errorf("as %s the scan or its estimate differs: %+v", format, row)
		}
		if want := `scanemg profile './-it'\''s $(mine).txt'`; f.Commands[0] != want {
			t.Errorf("the command is %s, want %s", f.Commands[0], want)
		}
	}
	bare := []byte(strings.Repeat("0,1,2,3,4\n1,2,3,2,-1\n", 20))
	wantRefusal(t, s, "/api/frame?name=bare.csv", bare, "bare.csv")
	f, scan := fetchFrame(t, s, "name=bare.csv&rate=20000&step=0.1&unit=mV&invert=on", bare)
	if f.Grid.Step != 0.1 || scan[1] != -1000 || f.Estimate.Fault == "" {
		t.Errorf("the bare matrix has %v, starts with %v, and has the estimate %+v", f.Grid, scan[:2], f.Estimate)
	}
	if left := must(os.ReadDir(scratch)); len(left) > 0 {
		t.Errorf("%v is left behind", left)
	}
}

func TestABadFileIsNamedAndNoOtherIsRead(t *testing.T) {
	s, folder := serverWith(t, storedModel), t.TempDir()
	elsewhere := filepath.Join(folder, "scan.csv")
	if err := os.WriteFile(elsewhere, fetch(t, s, "/api/scan/csv", nil), 0o600); err != nil {
		t.Fatal(err)
	}
	wantRefusal(t, s, "/api/frame?name="+url.QueryEscape(elsewhere), []byte{}, "the file is empty")
	for _, named := range []string{elsewhere, "../" + filepath.Base(folder) + "/scan.csv"} {
		header := "a 1 20000 100\n" + named + " 16 200/mV\n"
		wantRefusal(t, s, "/api/frame?name=a.hea&step=1", []byte(header), "a.hea")
	}
	wantRefusal(t, s, "/api/frame?name=a.png", []byte("\x89PNG\r\n\x1a\n\x00\x00"), "a.png")
	wantRefusal(t, s, "/api/frame?name=a.csv&rate=fast", []byte("1"), "the rate must be a number")
	wantRefusal(t, s, "/api/frame?name=a.csv", make([]byte, maxUpload+1), "a.csv is over the page's limit of 16 MB")
	for _, target := range []string{"/doc.go", "/..%2fdoc.go", "/page%2fmain.js"} {
		if w := answer(s, request(target, nil)); w.Code != http.StatusNotFound {
			t.Errorf("%s gives %d", target, w.Code)
		}
	}
}

func TestOnlyThePagesOwnRequestsAreAnswered(t *testing.T) {
	s := serverWith(t, storedModel)
	for _, c := range []struct {
		host, origin, site, target string
		want                       int
	}{
		{"127.0.0.1:8750", "http://127.0.0.1:8750", "same-origin", "/api/controls", http.StatusOK},
		{"localhost:9000", "", "", "/main.js", http.StatusOK}, // through a tunnel
		{"[::1]:8750", "", "cross-site", "/", http.StatusOK},  // by a link
		{"other.example", "", "", "/", http.StatusForbidden},
		{"127.0.0.1.other.example:8750", "", "", "/", http.StatusForbidden},
		{"", "", "", "/", http.StatusForbidden},
		{"127.0.0.1:8750", "http://other.example", "", "/api/frame", http.StatusForbidden},
		{"127.0.0.1:8750", "http://127.0.0.1:3000", "", "/api/frame", http.StatusForbidden},
		{"127.0.0.1:8750", "null", "", "/api/frame", http.StatusForbidden},
		{"127.0.0.1:8750", "", "cross-site", "/api/frame", http.StatusForbidden},
	} {
		r := request(c.target, nil)
		r.Host = c.host
		r.Header.Set("Sec-Fetch-Site", c.site)
		if c.origin != "" {
			r.Header.Set("Origin", c.origin)
		}
		if w := answer(s, r); w.Code != c.want {
			t.Errorf("%+v gives %d", c, w.Code)
		}
	}
}

func TestListeningIsOnLoopbackOnly(t *testing.T) {
	for _, address := range []string{"0", ":0", "localhost:0", "127.0.0.1:0"} {
		listener := must(Listen(address))
		listener.Close()
		if !strings.HasPrefix(listener.Addr().String(), "127.0.0.1:") {
			t.Errorf("%s opens %v", address, listener.Addr())
		}
	}
	for _, address := range []string{"0.0.0.0:0", "[::]:0", "127.0.0.1", "70000", ""} {
		if _, err := Listen(address); !errors.Is(err, ErrAddress) {
			t.Errorf("%q gives %v", address, err)
		}
	}
}

func TestARequestThatIsGivenUpIsDropped(t *testing.T) {
	s := serverWith(t, storedModel)
	if err := s.quick.enter(t.Context()); err != nil { // as if another were at work
		t.Fatal(err)
	}
	ctx, giveUp := context.WithTimeout(t.Context(), time.Millisecond)
	defer giveUp()
	if w := answer(s, request("/api/frame", nil).WithContext(ctx)); w.Body.Len() > 0 {
		t.Errorf("it is answered with %d bytes", w.Body.Len())
	}
	s.quick.leave()
	fetchFrame(t, s, "", nil)
}

func TestWithoutAModelOneIsTrainedMeanwhileAndKept(t *testing.T) {
	t.Setenv("SCANEMG_CACHE", t.TempDir())
	s := trainingServer(t)
	if f, _ := fetchFrame(t, s, "", nil); !f.Estimate.Pending || len(f.Trajectories) == 0 {
		t.Fatalf("the first frame has the estimate %+v", f.Estimate)
	}
	fetchFrame(t, s, "n0=3", nil)
	if pending := s.estimators.status().Pending; pending > 1 {
		t.Errorf("%d estimators are trained for one kind of scan", pending)
	}
	if testing.Short() {
		return // closing stops the training
	}
	s.estimators.running.Wait()
	file := fetch(t, s, "/api/scan/csv", nil)
	for _, s := range []*Server{s, trainingServer(t)} {
		for _, body := range [][]byte{nil, file} {
			if f, _ := fetchFrame(t, s, "", body); len(f.Estimate.Intervals) == 0 {
				t.Errorf("after training the estimate is %+v", f.Estimate)
			}
		}
	}
}

func TestReconstructionFindsAMovedFibre(t *testing.T) {
	if testing.Short() {
		t.Skip("it searches twice")
	}
	t.Setenv("SCANEMG_CACHE", t.TempDir())
	untrained := trainingServer(t)
	if err := untrained.estimators.turn.enter(t.Context()); err != nil { // so that it stays untrained
		t.Fatal(err)
	}
	const query = "n0=1&r0=0.1&x0=0.2&move=1_0_0.5"
	for _, s := range []*Server{serverWith(t, storedModel), untrained} {
		truth, _ := fetchFrame(t, s, query, nil)
		var found reconstruction
		if err := json.Unmarshal(fetch(t, s, "/api/reconstruction?"+query, nil), &found); err != nil {
			t.Fatal(err)
		}
		if !found.Explained || !(math.Abs(found.Fibres[0].Y.Value-float64(truth.Fibres[0].Y)) <= 0.05) {
			t.Errorf("for %+v it finds %+v", truth.Fibres, found)
		}
	}
}

func FuzzState(f *testing.F) {
	f.Add("size=full&n0=300&electrode=point&move=4_0.1_-0.25&band_low=20")
	f.Add("move=99999999999999999999_1_1&seed=0")
	f.Fuzz(func(t *testing.T, text string) {
		query, _ := url.ParseQuery(text)
		s, err := parseState(query)
		if err != nil {
			return
		}
		unit := s.unit()
		if unit.Validate() != nil || unit.N0 > 800 || s.simulation().Setup.CheckRanges(unit.Only()) != nil {
			t.Errorf("%q gives %+v", text, unit)
		}
		for _, m := range s.moves {
			if m.fibre < 0 || m.fibre >= unit.N0 {
				t.Errorf("%q moves fibre %d of %d", text, m.fibre, unit.N0)
			}
		}
	})
}

// BenchmarkFrame is the server's share of a slider's move.
func BenchmarkFrame(b *testing.B) {
	s := serverWith(b, storedModel)
	for _, size := range sizes {
		b.Run(size.Name, func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				fetch(b, s, fmt.Sprintf("/api/frame?size=%s&v0=%g", size.Name, 3+float64(i%40)/20), nil)
			}
		})
	}
}
