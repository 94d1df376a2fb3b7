package dsp

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func designed(filter Filter, _ int, err error) Filter { return must(filter, err) }

// The expected values are from SciPy's sosfilt, and sosfiltfilt with our padlen.
func TestFiltersMatchSciPy(t *testing.T) {
	for _, c := range []struct {
		name              string
		filter            Filter
		causal, zeroPhase []float64
	}{
		{
			"butter(4, 100)", must(Butterworth(4, Band{High: 100}, 1000)),
			[]float64{0.003618257518, -0.2423486897, 0.03842264038, 0.7041684789, 0.5459103224},
			[]float64{0.7500044456, 0.1778475009, -0.2421479607, 0.1678440194, 1.366285891},
		},
		{
			"butter(3, 30, high)", must(Butterworth(3, Band{Low: 30}, 1000)),
			[]float64{0.6209784717, 1.428303136, -0.7472476225, -0.4392759604, 0.6606430922},
			[]float64{6.082216551e-06, 0.9158963086, -0.8880769254, -0.2503821045, 0.0001072054491},
		},
		{
			"butter(3, [20, 450], band)", must(Butterworth(3, Band{20, 450}, 1000)),
			[]float64{0.4813402237, 0.9136790632, -0.7375806967, -0.7966707515, 0.2859107023},
			[]float64{3.077980961e-06, 0.8716375239, -0.8550715356, -0.2674006023, -2.217052823e-05},
		},
		{
			"butter(1, [90, 110], band)", must(Butterworth(1, Band{90, 110}, 1000)),
			[]float64{0.04439302786, 0.05636228849, 0.1103875587, -0.2558629432, -0.03926469722},
			[]float64{4.603185119e-06, -0.004961075381, 0.08912897234, -0.05671476475, -1.407301686e-05},
		},
		{
			"iirnotch(50, 25), iirnotch(100, 50)", must(Notch(50, 2, 2, 1000)),
			[]float64{0.7406631884, 1.17292661, -0.4907120542, 0.294636886, 1.400150362},
			[]float64{0.748752202, 1.287729116, -0.5018722271, 0.08052808307, 1.363474306},
		},
		{
			"ellip(5, 1, 60, 120)", must(Elliptic(5, 1, 60, Band{High: 120}, 1000)),
			[]float64{0.004009055861, -0.175908857, 0.1630839792, 0.6172460917, 0.4616963365},
			[]float64{0.7500054944, 0.1990779215, -0.2025382561, 0.2581474448, 1.36626226},
		},
		{
			"ellip(4, 0.1, 40, 20, high)", must(Elliptic(4, 0.1, 40, Band{Low: 20}, 1000)),
			[]float64{0.6480809435, 1.3209446, -0.8623717094, -0.5682344828, 0.8216128274},
			[]float64{4.492898939e-05, 0.8917216461, -0.7795910298, -0.2243713691, 0.0001419485885},
		},
		{
			"ellipord([12, 450], [8, 480], 0.5, 50)",
			designed(Tolerance{Band{12, 450}, Band{8, 480}, 0.5, 50}.Elliptic(1000)),
			[]float64{0.3898962039, 0.4186764376, -0.6244589311, -1.14637181, 0.07115287771},
			[]float64{0.005232511813, 0.8621483376, -0.8047820202, -0.2519021666, 0.005430396581},
		},
		{
			"ellipord(30, 20, 0.5, 50)", designed(Tolerance{Band{Low: 30}, Band{Low: 20}, 0.5, 50}.Elliptic(1000)),
			[]float64{0.5444241035, 1.356898584, -0.4810330434, -0.3658399104, 0.3025177972},
			[]float64{0.0001564209713, 0.9025320756, -0.9684292518, -0.233142198, -0.0001374599493},
		},
		{
			"ellipord(100, 110, 0.5, 50)",
			designed(Tolerance{Band{High: 100}, Band{High: 110}, 0.5, 50}.Elliptic(1000)),
			[]float64{0.00465175266, -0.09674753305, 0.4496279247, 0.5701681384, 0.1940038408},
			[]float64{0.6693310699, 0.1351846341, -0.1675819096, 0.08828084583, 1.212663478},
		},
		{
			"buttord([40, 200], [15, 320], 1, 30)",
			designed(Tolerance{Band{40, 200}, Band{15, 320}, 1, 30}.Butterworth(1000)),
			[]float64{0.0105419655, 0.4192108138, 0.7880484658, 0.3717760636, -0.429225072},
			[]float64{1.701325045e-05, -0.07260136593, -0.749529296, -0.2482510777, 5.068987308e-05},
		},
	} {
		x := chirp(400)
		near(t, c.name+" causal", probes(c.filter.Causal(nil, x)), c.causal, 1e-8)
		near(t, c.name+" zero-phase", probes(must(c.filter.ZeroPhase(x, x))), c.zeroPhase, 1e-8)
	}
}

func TestEllipticMeetsAnyTolerance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		low, high := rapid.Float64Range(1, 100).Draw(t, "low"), rapid.Float64Range(110, 400).Draw(t, "high")
		tolerance := Tolerance{
			Band{low, high}, Band{0.8 * low, 1.1 * high}, rapid.Float64Range(0.01, 3).Draw(t, "ripple"),
			rapid.Float64Range(10, 120).Draw(t, "attenuation"),
		}
		filter := designed(tolerance.Elliptic(1000))
		for f := 0.25; f < 500; f++ {
			loss := -20 * math.Log10(cmplx.Abs(filter.Response(f, 1000)))
			passes, stops := low <= f && f <= high, f <= 0.8*low || f >= 1.1*high
			if !(loss > -1e-6) || passes && loss > tolerance.Ripple+1e-6 || stops && loss < tolerance.Attenuation-1e-6 {
				t.Fatalf("loss of %g dB at %g Hz", loss, f)
			}
		}
	})
}

func TestStreamIgnoresWherePiecesAreCut(t *testing.T) {
	filter, x := must(Butterworth(5, Band{20, 450}, 1000)), noise(5000, 1)
	for _, size := range []int{1, 7, 1024, 1500} {
		stream := filter.NewStream()
		var got []float64
		for piece := range slices.Chunk(x, size) {
			got = append(got, stream.Process(nil, piece)...)
		}
		near(t, "pieces", got, filter.Causal(nil, x), 0)
	}
}

func TestSettledStreamHasNoTransient(t *testing.T) {
	stream := must(Butterworth(3, Band{Low: 20}, 1000)).NewStream()
	stream.Settle(2048)
	near(t, "offset", stream.Process(nil, slices.Repeat([]float64{2048}, 50)), make([]float64, 50), 1e-9)
}

func TestNotchLeavesOutHarmonicsAboveNyquist(t *testing.T) {
	if got := len(must(Notch(50, 1, 100, 500))); got != 4 {
		t.Errorf("%d notches, want 4", got)
	}
}

func TestBandFit(t *testing.T) {
	for band, want := range map[Band]Band{
		{20, 450}: {20, 90}, {60, 80}: {60, 80}, {Low: 20}: {Low: 20}, {Low: 300}: {Low: 45}, {High: 500}: {High: 90},
	} {
		if got := band.Fit(200); got != want {
			t.Errorf("%v at 200 Hz became %v, want %v", band, got, want)
		}
	}
}

func TestImpossibleFiltersAreExplained(t *testing.T) {
	failure := func(_ Filter, err error) error { return err }
	_, _, reversed := Tolerance{Band{20, 400}, Band{30, 450}, 1, 40}.Elliptic(1000)
	_, _, steep := Tolerance{Band{High: 100}, Band{High: 101}, 1, 60}.Butterworth(1000)
	for want, err := range map[string]error{
		"502 Hz, is not below the Nyquist frequency, 500 Hz": failure(Butterworth(2, Band{8, 502}, 1000)),
		"not below its upper edge":                           failure(Butterworth(2, Band{80, 20}, 1000)),
		"is -5 Hz":                                           failure(Butterworth(2, Band{Low: -5}, 1000)),
		"no edge":                                            failure(Butterworth(2, Band{}, 1000)),
		"order is 0":                                         failure(Butterworth(0, Band{Low: 5}, 1000)),
		"rate is NaN":                                        failure(Notch(50, 1, 1, math.NaN())),
		"0 harmonics":                                        failure(Notch(50, 1, 0, 1000)),
		"larger attenuation":                                 failure(Elliptic(4, 40, 1, Band{Low: 5}, 1000)),
		"too steep":                                          failure(Elliptic(40, 3, 4, Band{Low: 5}, 1000)),
		"do not enclose":                                     reversed,
		"would need order":                                   steep,
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	_, err := must(Butterworth(4, Band{Low: 20}, 1000)).ZeroPhase(nil, make([]float64, 15))
	if short, ok := errors.AsType[*ShortError](err); !ok || short.Need != 16 {
		t.Errorf("a short signal gave %v", err)
	}
}
