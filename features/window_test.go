package features

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func windowExtractor(t testing.TB, channels int, set ...WindowFamily) *WindowExtractor {
	t.Helper()
	signal := WindowSignal{Rate: 200, Unit: "µV"}
	for c := range channels {
		signal.Channels = append(signal.Channels, fmt.Sprint("ch", c+1))
	}
	e, err := NewWindowExtractor(set, signal)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// expectWindow checks some features of a window, by name, and returns how many features there are.
func expectWindow(
	t *testing.T, window [][]float64, want map[string]float64, tolerance float64, set ...WindowFamily,
) int {
	t.Helper()
	e := windowExtractor(t, len(window), set...)
	row, err := e.Extract(nil, window)
	if err != nil {
		t.Fatal(err)
	}
	for name, value := range want {
		if i := slices.IndexFunc(e.Columns(), func(f Feature) bool { return f.Name == name }); i < 0 {
			t.Errorf("there is no feature %s", name)
		} else if got := float64(row[i]); !(math.Abs(got-value) <= tolerance*max(math.Abs(value), 1)) {
			t.Errorf("%s is %g, want %g", name, got, value)
		}
	}
	return len(row)
}

func everyWindowFamily() WindowSet {
	return WindowSet{
		&Time{Names: []string{"mav", "iav", "rms", "var", "wl", "tm3", "tm4", "tm5"}},
		&Spectrum{
			Names:   []string{"mnf", "mdf", "peak", "peak_density", "sm0", "sm1", "sm2", "sm3", "bands"},
			Segment: 32,
			Bands:   3,
			Low:     10,
			High:    85,
		},
		&STFT{Spans: 2, Segment: 16, Bands: 2, Log: true},
		&Wavelet{Wavelet: "db2", Levels: 3}, &Wavelet{Wavelet: "sym4", Levels: 2, Packets: true},
		&Covariance{Lags: 1}, &Covariance{Power: 0.5},
	}
}

func TestWindowFeaturesAgreeWithSciPy(t *testing.T) {
	var reference struct {
		Window   [][]float64
		Features map[string]float64
	}
	data, err := os.ReadFile("testdata/window.json")
	if err == nil {
		err = json.Unmarshal(data, &reference)
	}
	if err != nil {
		t.Fatal(err)
	}
	n := expectWindow(t, reference.Window, reference.Features, 1e-6, everyWindowFamily()...)
	if n != len(reference.Features) {
		t.Errorf("%d features, of which %d are checked", n, len(reference.Features))
	}
}

func TestWindowCountsHonourTheirThreshold(t *testing.T) {
	// The steps are −4, +3, +2, −3, +0.5, +0.5, 0, −5. The second crossing passes through zero.
	x, names := [][]float64{{1, -3, 0, 2, -1, -0.5, 0, 0, -5}}, []string{"zc", "ssc", "wamp"}
	expectWindow(t, x, map[string]float64{"ch1.zc": 3, "ch1.ssc": 3, "ch1.wamp": 7}, 0, &Time{Names: names})
	expectWindow(t, x, map[string]float64{"ch1.zc": 2, "ch1.ssc": 1, "ch1.wamp": 2},
		0, &Time{Names: names, Threshold: 3.5})
}

func TestWindowOfAnAutoregressiveProcess(t *testing.T) {
	rng, x := rand.New(rand.NewPCG(1, 2)), make([]float64, 50_000)
	for i := 2; i < len(x); i++ {
		x[i] = 0.6*x[i-1] - 0.3*x[i-2] + 2*rng.NormFloat64()
	}
	expectWindow(t, [][]float64{x},
		map[string]float64{"ch1.ar1": 0.6, "ch1.ar2": -0.3, "ch1.ar3": 0, "ch1.whitened": 2}, 0.015,
		&Time{Names: []string{"ar", "whitened"}, Order: 3})
}

func TestWindowOfATone(t *testing.T) {
	x := make([]float64, 400)
	for i := range x {
		x[i] = 3 * math.Sin(2*math.Pi*35*float64(i)/200+0.1)
	}
	expectWindow(t, [][]float64{x}, map[string]float64{
		"ch1.mnf": 35, "ch1.mdf": 35, "ch1.peak": 35, "ch1.sm0": 4.5, "ch1.band1": 0, "ch1.band2": 4.5,
		"ch1.log_rms": math.Log(4.5) / 2, "ch1.power_rms": math.Pow(4.5, 0.2), "ch1.zc": 139,
	}, 1e-6, &Spectrum{Names: []string{"mnf", "mdf", "peak", "sm0", "bands"}, Segment: 200, Bands: 4},
		&Time{Names: []string{"rms", "zc"}, Log: true}, &Time{Names: []string{"rms"}, Power: 0.4})
}

func TestWindowFeaturesAreFiniteAndKeepNoState(t *testing.T) {
	set := append(everyWindowFamily(), &Time{Names: []string{"ar", "whitened", "var"}, Order: 4, Log: true})
	used, blank := windowExtractor(t, 2, set...), make([]float64, 100)
	rapid.Check(t, func(rt *rapid.T) {
		n := rapid.IntRange(used.Shortest(), len(blank)).Draw(rt, "samples")
		x := rapid.SliceOfN(rapid.Float64Range(-1e5, 1e5), n, n).Draw(rt, "x")
		window := rapid.SampledFrom([][][]float64{{x, x}, {x, blank[:n]}, {blank[:n], blank[:n]}}).Draw(rt, "window")
		before := slices.Clone(x)
		got, err := used.Extract(nil, window)
		want, _ := windowExtractor(t, 2, set...).Extract(nil, window)
		if err != nil || !slices.Equal(got, want) || !slices.Equal(x, before) {
			rt.Fatalf("got %v (%v), and from a fresh extractor %v", got, err, want)
		}
	})
}

func TestWindowFamiliesRefuseBadSettings(t *testing.T) {
	for text, want := range map[string]string{
		`[]`:                                  "no features",
		`[{"family":"tim"}]`:                  "time",
		`[{"family":"time"}]`:                 "no names",
		`[{"family":"time","names":["rmz"]}]`: "rms",
		`[{"family":"time","names":["var"],"log":true,"power":0.5}]`: "both log and power",
		`[{"family":"time","names":["ar"],"order":0}]`:               "order is 0",
		`[{"family":"spectrum","names":["bands"],"high":150}]`:       "high is 150",
		`[{"family":"stft","spans":0}]`:                              "spans is 0",
		`[{"family":"wavelet","wavelet":"db99"}]`:                    "db99",
		`[{"family":"covariance","lag":1}]`:                          "lags",
	} {
		var set WindowSet
		err := json.Unmarshal([]byte(text), &set)
		if err == nil {
			_, err = NewWindowExtractor(set, WindowSignal{Channels: []string{"ch1"}, Rate: 200})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestWindowExtractorRefusesBadWindows(t *testing.T) {
	e := windowExtractor(t, 2, &Time{Names: []string{"tm5"}})
	for want, window := range map[string][][]float64{
		"1 channels, not 2":       {{1, 2, 3}},
		"2 samples, and needs 3":  {{1, 2}, {1, 2}},
		"3 samples, and needs 4":  {{1, 2, 3, 4}, {1, 2, 3}},
		"ch2.tm5 is not a finite": {{1, 2, 3}, {1, 2, 1e30}},
	} {
		if _, err := e.Extract(nil, window); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func ExampleWindowExtractor() {
	extractor, _ := NewWindowExtractor(WindowSet{&Time{Names: []string{"mav", "wl", "zc"}}},
		WindowSignal{Channels: []string{"biceps"}, Rate: 1000, Unit: "µV"})
	row, _ := extractor.Extract(nil, [][]float64{{10, -20, 30, 20}})
	for i, feature := range extractor.Columns() {
		fmt.Printf("%s = %g%s\n", feature.Name, row[i], feature.Unit)
	}
	// Output:
	// biceps.mav = 20µV
	// biceps.wl = 90µV
	// biceps.zc = 2
}

// BenchmarkWindow takes 250 ms of eight channels at 1 kHz.
func BenchmarkWindow(b *testing.B) {
	rng, window := rand.New(rand.NewPCG(1, 2)), make([][]float64, 8)
	for c := range window {
		for range 250 {
			window[c] = append(window[c], rng.NormFloat64())
		}
	}
	for _, family := range everyWindowFamily() {
		b.Run(windowFamilies.Name(family), func(b *testing.B) {
			e, row := windowExtractor(b, len(window), family), []float32(nil)
			b.ReportAllocs()
			for b.Loop() {
				row, _ = e.Extract(row, window)
			}
		})
	}
}
