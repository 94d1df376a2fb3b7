package dsp

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"
)

func TestSpectraMatchSciPy(t *testing.T) {
	x := chirp(401)
	near(t, "welch", probes(must(must(NewSTFT(Hann(64), 32)).Welch(nil, x, 2))),
		[]float64{0.03909921466, 0.4641731415, 0.4758610702, 0.493964391, 0.3731353712}, 1e-9)
	near(t, "welch, odd frames", probes(must(must(NewSTFT(Hamming(51), 40)).Welch(nil, x, 2))),
		[]float64{0.09247067038, 0.6780802642, 0.7545254505, 0.1998807243, 0.2264189963}, 1e-9)
	near(t, "hilbert", probes(NewHilbert(400).Transform(nil, x[:400])),
		[]float64{0.142962969, -0.2035047558, 0.7688985243, -0.5012911276, -0.5758329008}, 1e-9)
	near(t, "hilbert, prime length", probes(NewHilbert(401).Transform(nil, x)),
		[]float64{-0.02575590911, -0.1840354226, -0.123312916, 0.3637101893, 0.150302154}, 1e-9)
	near(t, "tukey", Tukey(12, 0.5)[7:], []float64{1, 1, 0.827430367, 0.2922924935, 0}, 1e-9)

	var sizes []float64
	must(NewSTFT(Hann(50), 20)).Each(x, func(_ int, spectrum []complex128) {
		sizes = append(sizes, cmplx.Abs(spectrum[3]))
	})
	near(t, "stft", probes(sizes), []float64{6.588012285, 4.888650945, 4.903696779, 5.022743887, 4.884006922}, 1e-8)
}

// The expected values are from resample_poly, given the same kernel and ends.
func TestResampleMatchesSciPy(t *testing.T) {
	near(t, "up", probes(must(Resample(chirp(401), 2000, 3000))),
		[]float64{0.7500120333, -0.6029898997, -1.224021408, 0.9965362508, 0.5656166056}, 1e-4)
	near(t, "down", probes(must(Resample(chirp(401), 1000, 400))),
		[]float64{0.7507496161, 0.3283020754, -1.062938875, -0.06359015577, 0.996231049}, 1e-4)
}

func TestResampleAtAnyRatio(t *testing.T) {
	const from, to = 23437.5, 4001.3
	got := must(Resample(tone(6000, 1700, from), from, to))
	near(t, "pass band", got[50:950], tone(950, 1700, to)[50:], 2e-4)
	near(t, "stop band", must(Resample(tone(6000, 2300, from), from, to))[50:950], make([]float64, 900), 1e-4)
	near(t, "taps that repeat", must(Resample(tone(30000, 170, 44100), 44100, 1000))[50:600],
		tone(600, 170, 1000)[50:], 2e-4)
	near(t, "offset", must(Resample([]float64{2048}, 100, 300)), []float64{2048, 2048, 2048}, 1e-9)
	if _, err := Resample(got, 1, 1e9); err == nil {
		t.Error("an absurd ratio was accepted")
	}
}

func TestEnvelopesMatchTheirDefinition(t *testing.T) {
	x := noise(40, 1)
	x[3] = 1e12
	for _, width := range []int{1, 2, 5, 8, 21, 40, 79, 500} {
		means, roots := MeanEnvelope(nil, x, width), RMSEnvelope(nil, x, width)
		for i := range x {
			var sum, squares, n float64
			for _, v := range x[max(0, i-width/2):min(len(x), i-width/2+width)] {
				sum, squares, n = sum+math.Abs(v), squares+v*v, n+1
			}
			near(t, "ratios", []float64{means[i] / (sum / n), roots[i] / math.Sqrt(squares/n)}, []float64{1, 1}, 1e-13)
		}
	}
}

func TestARRecoversAKnownProcess(t *testing.T) {
	e := noise(50000, 1)
	x := Filter{{B0: 1, A1: -1.2, A2: 0.5}, {B0: 1, A1: 0.4}}.Causal(nil, e)
	for i := range x {
		x[i] += 1000
	}
	model := NewAR(4)
	if err := model.Fit(x); err != nil {
		t.Fatal(err)
	}
	near(t, "coefficients", model.Coefficients, []float64{0.8, -0.02, -0.2, 0}, 0.015)
	near(t, "variance", []float64{model.Variance}, []float64{1}, 0.02)
	near(t, "whitened", model.Whiten(x, x), e, 0.1)

	if err := model.Fit(slices.Repeat([]float64{0.1}, 30)); err != nil {
		t.Fatal(err)
	}
	near(t, "constant", append(model.Coefficients, model.Variance), make([]float64, 5), 0)
	if model.Fit(x[:5]) == nil {
		t.Error("5 samples were enough for order 4")
	}
}

func TestPlansDoNotAllocate(t *testing.T) {
	x, dst := noise(251, 1), make([]float64, 252)
	stft, hilbert, model := must(NewSTFT(Hann(64), 32)), NewHilbert(251), NewAR(6)
	wavelet, stream := must(NewWavelet("db4")), must(Notch(50, 1, 3, 1000)).NewStream()
	work := func() {
		must(stft.Welch(dst, x, 1000))
		hilbert.Transform(dst, x)
		must(0, model.Fit(x))
		must(wavelet.Packets(x, 3))
		must(wavelet.Denoise(dst, x, 3, HeurSURE))
		stream.Process(dst, x)
		RMSEnvelope(dst, x, 21)
	}
	work()
	work()
	if allocations := testing.AllocsPerRun(5, work); allocations != 0 {
		t.Errorf("%g allocations a run", allocations)
	}
}
