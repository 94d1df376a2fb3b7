package classify

import (
	"math"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/electrode"
)

// feed pushes every sample, and returns the decisions.
func feed(t testing.TB, s *Stream, channels []electrode.Channel) (decisions []*LiveDecision) {
	t.Helper()
	frame := make([]float64, len(channels))
	for i := range channels[0].Samples {
		for c := range frame {
			frame[c] = channels[c].Samples[i]
		}
		d, err := s.Push(frame)
		if err != nil {
			t.Fatal(err)
		} else if d != nil {
			decisions = append(decisions, d)
		}
	}
	return decisions
}

func TestAStreamEqualsOffline(t *testing.T) {
	f := newFolder(t)
	path, signal := f.gestures(2), gesture(2, 50, 333)
	for _, class := range []int{0, 1, 2, 1} { // windows across a change are close calls
		for c, more := range gesture(class, 51, 333) {
			signal[c].Samples = append(signal[c].Samples, more.Samples...)
		}
	}
	for c := range signal {
		signal[c].Unit = "mV"
		floats.Scale(1e-3, signal[c].Samples)
	}
	for _, name := range surfaceRecipes {
		m := f.reopened(trained(t, path, recipeOf(t, name)))
		x, err := m.newExtractor()
		succeed(t, err)
		offline, err := x.extract(t.Context(), signal)
		succeed(t, err)
		labelled, err := m.Classify(t.Context(), []string{f.recording("signal.csv", signal)}, Options{})
		succeed(t, err)

		swapped := []electrode.Channel{signal[1], signal[0]}
		s, err := m.NewStream(swapped, Options{})
		succeed(t, err)
		live, seen := feed(t, s, swapped), map[string]bool{}
		if len(live) != len(labelled[0].Windows) || s.Finish() != nil {
			t.Fatalf("%s: %d windows live, and %d offline", name, len(live), len(labelled[0].Windows))
		}
		for i, d := range live {
			seen[d.Label] = true
			for class, score := range m.byClass(m.fitted.Scores(offline.rows[i])) {
				if d.Decision != labelled[0].Windows[i] ||
					!(math.Abs(d.Scores[class]-score) <= 1e-5) || !(math.Abs(d.End-d.Start-0.25) <= 1e-9) {
					t.Fatalf("%s: live %+v, offline %+v with %s at %g", name, d, labelled[0].Windows[i], class, score)
				}
			}
		}
		if len(seen) != 3 {
			t.Errorf("%s gives only %v", name, seen)
		}
	}
}

func TestAStreamKeepsItsSize(t *testing.T) {
	signal := gesture(0, 1, 5000)
	s, err := trained(t, newFolder(t).gestures(1), recipeOf(t, "surface")).NewStream(signal, Options{})
	succeed(t, err)
	held := func(repeats int) int64 {
		for range repeats {
			feed(t, s, signal)
		}
		var stats runtime.MemStats
		runtime.GC()
		runtime.GC() // pools take two
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	if before, after := held(1), held(20); after-before > 50<<10 { // the samples alone are 1.6 MB
		t.Errorf("the heap grew from %d to %d bytes", before, after)
	}
	runtime.KeepAlive(s)
}

func TestAStreamRefuses(t *testing.T) {
	path, signal := newFolder(t).gestures(1), gesture(0, 1, 0)
	for want, change := range map[string]func(*Recipe){
		"retrain it with causal filters":  func(r *Recipe) { r.Causal = false },
		"retrain it on windows of 250 ms": func(r *Recipe) { r.Windows.Length = Whole },
		"the model at 250 Hz":             func(r *Recipe) { r.Rate = 250 },
	} {
		recipe := recipeOf(t, "surface")
		change(&recipe)
		_, err := trained(t, path, recipe).NewStream(signal, Options{})
		mentions(t, err, want)
	}
	m := trained(t, path, recipeOf(t, "surface"))
	_, err := m.NewStream(signal[:1], Options{})
	mentions(t, err, "1 channel (flexor), not 2")
	s, err := m.NewStream(signal, Options{})
	succeed(t, err)
	_, err = s.Push([]float64{1, math.NaN()})
	mentions(t, err, "sample 1 of channel extensor is missing")
	_, err = s.Push([]float64{1})
	mentions(t, err, "1 value, not 2")
	mentions(t, s.Finish(), "a window needs 125")
}

func TestAStreamWarnsOnceOfEachDropout(t *testing.T) {
	signal := gesture(1, 1, 2000)
	clear(signal[1].Samples[510:900])
	clear(signal[1].Samples[1500:])
	s, err := trained(t, newFolder(t).gestures(1), recipeOf(t, "surface")).NewStream(signal, Options{})
	succeed(t, err)
	var warnings string
	for _, d := range feed(t, s, signal) {
		warnings += strings.Join(d.Warnings, "\n")
	}
	mentions(t, warnings, "extensor is dead from 1.02 s", "extensor is dead from 3 s")
	if strings.Count(warnings, "dead") != 2 {
		t.Error(warnings)
	}
}

// BenchmarkStreamWindow takes one step of samples, of eight channels at 1 kHz,
// and decides the window that it completes.
func BenchmarkStreamWindow(b *testing.B) {
	eight := func(class, seed, samples int) (channels []electrode.Channel) {
		for pair := range 4 {
			channels = append(channels, gesture(class, 4*seed+pair, samples)...)
		}
		for c := range channels {
			channels[c].Name, channels[c].Rate = string(rune('a'+c)), 1000
		}
		return channels
	}
	f, rows := newFolder(b), "file,label\n"
	for class, label := range gestures {
		rows += f.recording(label+".csv", eight(class, 0, 3000)) + "," + label + "\n"
	}
	for _, name := range surfaceRecipes {
		b.Run(name, func(b *testing.B) {
			s, err := trained(b, f.text("manifest.csv", rows), recipeOf(b, name)).NewStream(eight(0, 1, 0), Options{})
			succeed(b, err)
			feed(b, s, eight(0, 1, s.length))
			step := eight(0, 2, s.step)
			b.ReportAllocs()
			for b.Loop() {
				feed(b, s, step)
			}
		})
	}
}
