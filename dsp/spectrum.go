package dsp

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// An STFT is a plan for spectra of overlapping frames of a signal. Frame i
// starts at sample i·hop, and only whole frames are used. Bin k belongs to the
// frequency k·rate/len(window).
type STFT struct {
	window   []float64
	hop      int
	fft      *FFT
	frame    []float64
	spectrum []complex128
}

// NewSTFT plans frames as long as the window, hop samples apart.
func NewSTFT(window []float64, hop int) (*STFT, error) {
	if !(floats.Dot(window, window) > 0) {
		return nil, errors.New("the spectrum's window is empty")
	}
	if hop < 1 {
		return nil, fmt.Errorf("the spectrum's frames are %d samples apart\ngive at least 1", hop)
	}
	return &STFT{
		window: slices.Clone(window), hop: hop, fft: NewFFT(len(window)), frame: make([]float64, len(window)),
	}, nil
}

// Bins returns the number of frequencies in a spectrum.
func (s *STFT) Bins() int { return len(s.window)/2 + 1 }

// Frames returns the number of frames in n samples.
func (s *STFT) Frames(n int) int {
	if n < len(s.window) {
		return 0
	}
	return (n-len(s.window))/s.hop + 1
}

// Each passes the unscaled transform of each windowed frame to visit.
// The spectrum is overwritten by the next one.
func (s *STFT) Each(x []float64, visit func(frame int, spectrum []complex128)) {
	for frame := range s.Frames(len(x)) {
		visit(frame, s.transform(s.samples(x, frame), 0))
	}
}

// Welch returns the one-sided power spectral density of x, in its unit squared
// per Hz: the average over frames, each less its own mean. A signal shorter than
// the window gives a [ShortError].
//
// With the window w and the transforms X of the windowed frames,
//
//	P[k] = 2·mean(|X[k]|²) / (rate·Σw²)
//
// without the 2 at 0 Hz and at the Nyquist frequency.
//
// See Welch (1967), "The use of fast Fourier transform for the estimation of power spectra".
func (s *STFT) Welch(dst, x []float64, rate float64) ([]float64, error) {
	if err := checkRate(rate); err != nil {
		return nil, err
	}
	frames := s.Frames(len(x))
	if frames == 0 {
		return nil, &ShortError{"the spectrum", len(x), len(s.window)}
	}
	dst = resize(dst, s.Bins())
	clear(dst)
	for frame := range frames {
		samples := s.samples(x, frame)
		for k, c := range s.transform(samples, mean(samples)) {
			dst[k] += power(c)
		}
	}
	floats.Scale(2/(rate*float64(frames)*floats.Dot(s.window, s.window)), dst)

	// 0 Hz and the Nyquist frequency have no negative twin to fold in.
	dst[0] /= 2
	if len(s.window)%2 == 0 {
		dst[len(dst)-1] /= 2
	}
	return dst, nil
}

func (s *STFT) samples(x []float64, frame int) []float64 {
	return x[frame*s.hop:][:len(s.window)]
}

func (s *STFT) transform(samples []float64, offset float64) []complex128 {
	for i, v := range samples {
		s.frame[i] = (v - offset) * s.window[i]
	}
	s.spectrum = s.fft.Forward(s.spectrum, s.frame)
	return s.spectrum
}

// A Hilbert is a plan for the Hilbert transform of signals of one length.
type Hilbert struct {
	fft      *FFT
	spectrum []complex128
}

// NewHilbert plans transforms of n samples. It panics unless n is positive.
func NewHilbert(n int) *Hilbert { return &Hilbert{fft: NewFFT(n)} }

// Transform returns y such that x + iy is the analytic signal: hypot(x, y) is
// the instantaneous amplitude, and atan2(y, x) the phase. The signal is taken to
// repeat every n samples. A shorter x is padded with zeros, so a plan of a
// [FastLength] can serve it; y is always as long as x. dst may be x.
//
// The spectrum of y is −i·sign(f) times that of x.
//
// See Marple (1999), "Computing the discrete-time analytic signal via FFT".
func (h *Hilbert) Transform(dst, x []float64) []float64 {
	h.spectrum = h.fft.Forward(h.spectrum, x)
	for k, c := range h.spectrum {
		h.spectrum[k] = timesMinusI(c)
	}
	h.spectrum[0] = 0
	if n := h.fft.Len(); n%2 == 0 {
		h.spectrum[n/2] = 0
	}
	return h.fft.Inverse(dst, h.spectrum)[:len(x)]
}

func power(c complex128) float64 { return real(c)*real(c) + imag(c)*imag(c) }

func mean(x []float64) float64 { return floats.Sum(x) / float64(len(x)) }
