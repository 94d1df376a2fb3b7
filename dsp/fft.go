package dsp

import (
	"fmt"
	"math"
	"math/cmplx"
)

// An FFT is a plan for the Fourier transform of real signals of one length.
// It takes O(n log n) time at every length, and is fastest at a [FastLength].
type FFT struct {
	n int
	// An even length is transformed as n/2 complex numbers, which twiddles untangle.
	engine   engine
	twiddles []complex128
	buffer   []complex128
}

// NewFFT plans transforms of n samples. It panics unless n is positive.
func NewFFT(n int) *FFT {
	if n < 1 {
		panic(fmt.Sprintf("dsp: FFT of length %d", n))
	}
	if n%2 == 1 {
		return &FFT{n: n, engine: newEngine(n), buffer: make([]complex128, n)}
	}
	half := n / 2
	f := &FFT{n: n, engine: newEngine(half), buffer: make([]complex128, half), twiddles: make([]complex128, half/2+1)}
	for k := range f.twiddles {
		f.twiddles[k] = -1i * rootOfUnity(k, n)
	}
	return f
}

// Len returns the number of samples, n.
func (f *FFT) Len() int { return f.n }

// Forward returns the n/2+1 coefficients X[k] = Σ x[j]·exp(−2πi·jk/n), where
// X[k] belongs to the frequency k·rate/n. A shorter x is padded with zeros;
// a longer one panics.
func (f *FFT) Forward(dst []complex128, x []float64) []complex128 {
	if len(x) > f.n {
		panic(fmt.Sprintf("dsp: %d samples for an FFT of length %d", len(x), f.n))
	}
	half, z := f.n/2, f.buffer
	dst = resize(dst, half+1)
	if f.n%2 == 1 {
		for i, v := range x {
			z[i] = complex(v, 0)
		}
		clear(z[len(x):])
		copy(dst, f.engine.transform(z))
		return dst
	}

	pairs := len(x) / 2
	for i := range pairs {
		z[i] = complex(x[2*i], x[2*i+1])
	}
	clear(z[pairs:])
	if len(x)%2 == 1 {
		z[pairs] = complex(x[len(x)-1], 0)
	}
	z = f.engine.transform(z)
	dst[0], dst[half] = complex(real(z[0])+imag(z[0]), 0), complex(real(z[0])-imag(z[0]), 0)
	for k := 1; k <= half/2; k++ {
		mirror := cmplx.Conj(z[half-k])
		even, odd := z[k]+mirror, (z[k]-mirror)*f.twiddles[k]
		dst[k], dst[half-k] = scaled(even+odd, 0.5), scaled(cmplx.Conj(even-odd), 0.5)
	}
	return dst
}

// Inverse returns the n samples whose transform is spectrum. It panics unless
// spectrum holds n/2+1 coefficients.
func (f *FFT) Inverse(dst []float64, spectrum []complex128) []float64 {
	half, z := f.n/2, f.buffer
	if len(spectrum) != half+1 {
		panic(fmt.Sprintf("dsp: %d coefficients for an FFT of length %d", len(spectrum), f.n))
	}
	dst = resize(dst, f.n)
	scale := 1 / float64(f.n)

	// The inverse is the conjugate of the transform of the conjugate.
	if f.n%2 == 1 {
		z[0] = spectrum[0]
		for k := 1; k <= half; k++ {
			z[k], z[f.n-k] = cmplx.Conj(spectrum[k]), spectrum[k]
		}
		for i, v := range f.engine.transform(z) {
			dst[i] = scale * real(v)
		}
		return dst
	}
	first, last := real(spectrum[0]), real(spectrum[half])
	z[0] = complex(first+last, last-first)
	for k := 1; k <= half/2; k++ {
		own, mirror := cmplx.Conj(spectrum[k]), spectrum[half-k]
		even, odd := own+mirror, (own-mirror)*f.twiddles[k]
		z[k], z[half-k] = even+odd, cmplx.Conj(even-odd)
	}
	for i, v := range f.engine.transform(z) {
		dst[2*i], dst[2*i+1] = scale*real(v), -scale*imag(v)
	}
	return dst
}

// FastLength returns the least even length of at least n whose only prime
// factors are 2, 3 and 5.
func FastLength(n int) int {
	best := math.MaxInt
	for fives := 2; fives/5 <= max(n, 2); fives *= 5 {
		for threes := fives; threes/3 <= max(n, 2); threes *= 3 {
			length := threes
			for length < n {
				length *= 2
			}
			best = min(best, length)
		}
	}
	return best
}

// rootOfUnity returns exp(−2πi·k/n).
func rootOfUnity(k, n int) complex128 {
	sin, cos := math.Sincos(-2 * math.Pi * float64(k) / float64(n))
	return complex(cos, sin)
}

func scaled(z complex128, factor float64) complex128 {
	return complex(factor*real(z), factor*imag(z))
}
