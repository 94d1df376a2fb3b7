package dsp

import (
	"fmt"
	"slices"
)

// maxLevels keeps the length that a level needs within an int.
const maxLevels = 24

// A Wavelet is a plan for discrete wavelet transforms. Signals are mirrored at
// their ends, as in the "symmetric" mode of PyWavelets and MATLAB.
//
// The bands that Decompose and Packets return are the plan's own storage, and
// the next call of Decompose, Packets or Denoise overwrites them.
//
// See Mallat (1989), "A theory for multiresolution signal decomposition: the wavelet representation".
type Wavelet struct {
	name      string
	low, high []float64 // the reconstruction filters
	bands     [][]float64
	parents   [][]float64
	scratch   []float64
}

// NewWavelet plans transforms with "haar", the Daubechies wavelets "db1" to
// "db20", or the symlets "sym2" to "sym20".
func NewWavelet(name string) (*Wavelet, error) {
	low, err := namedScalingFilter(name)
	if err != nil {
		return nil, err
	}
	high := slices.Clone(low)
	slices.Reverse(high)
	for k := 1; k < len(high); k += 2 {
		high[k] = -high[k]
	}
	return &Wavelet{name: name, low: low, high: high}, nil
}

// MaxLevel returns the deepest level for n samples at which some coefficient is
// still untouched by the signal's ends. Going deeper gives a [ShortError].
func (w *Wavelet) MaxLevel(n int) int {
	level := 0
	for level < maxLevels && n>>(level+1) >= len(w.low)-1 {
		level++
	}
	return level
}

func (w *Wavelet) checkLevel(n, level int) error {
	if level < 1 || level > maxLevels {
		return fmt.Errorf("the wavelet level is %d\ngive 1 to %d", level, maxLevels)
	}
	if level > w.MaxLevel(n) {
		return &ShortError{fmt.Sprintf("level %d of the wavelet %s", level, w.name), n, (len(w.low) - 1) << level}
	}
	return nil
}

// Decompose returns levels+1 bands of coefficients, from the lowest frequencies
// to the highest: the approximation, and then the details.
func (w *Wavelet) Decompose(x []float64, levels int) ([][]float64, error) {
	if err := w.checkLevel(len(x), levels); err != nil {
		return nil, err
	}
	w.bands = resizeBands(w.bands, levels+1)
	for detail := levels; detail > 0; detail-- {
		w.bands[0], w.bands[detail] = w.split(w.bands[0], w.bands[detail], x)
		x = w.bands[0]
	}
	return w.bands, nil
}

// Reconstruct returns the n samples that Decompose turned into bands.
func (w *Wavelet) Reconstruct(dst []float64, bands [][]float64, n int) []float64 {
	dst = append(dst[:0], bands[0]...)
	for _, detail := range bands[1:] {
		w.scratch = append(w.scratch[:0], dst[:len(detail)]...)
		dst = w.merge(dst, w.scratch, detail)
	}
	return dst[:n]
}

// Packets returns the 2^level bands of equal width of the wavelet packet
// transform, from the lowest frequencies to the highest.
func (w *Wavelet) Packets(x []float64, level int) ([][]float64, error) {
	if err := w.checkLevel(len(x), level); err != nil {
		return nil, err
	}
	w.bands = resizeBands(w.bands, 1)
	w.bands[0] = append(w.bands[0][:0], x...)
	for range level {
		w.parents, w.bands = w.bands, resizeBands(w.parents, 2*len(w.bands))
		for i, parent := range w.parents {
			// Decimation has turned the spectrum of every other band round.
			low, high := 2*i+i%2, 2*i+1-i%2
			w.bands[low], w.bands[high] = w.split(w.bands[low], w.bands[high], parent)
		}
	}
	return w.bands, nil
}

// split takes one step of the transform. x may share storage with the results.
func (w *Wavelet) split(approximation, detail, x []float64) (_, _ []float64) {
	n, taps := len(x), len(w.low)
	w.scratch = resize(w.scratch, n+2*taps-3)
	before := taps - 2
	copy(w.scratch[before:], x)
	for i := range before {
		w.scratch[before-1-i] = x[i]
	}
	for i := range taps - 1 {
		w.scratch[before+n+i] = x[n-1-i]
	}

	count := (n + taps - 1) / 2
	approximation, detail = resize(approximation, count), resize(detail, count)
	low, high := w.low, w.high[:taps]
	for i := range count {
		var smooth, rough float64
		for k, v := range w.scratch[2*i:][:taps] {
			smooth += low[k] * v
			rough += high[k] * v
		}
		approximation[i], detail[i] = smooth, rough
	}
	return approximation, detail
}

// merge undoes split, giving one sample too many when the signal's length was odd.
func (w *Wavelet) merge(dst, approximation, detail []float64) []float64 {
	half := len(w.low) / 2
	dst = resize(dst, 2*(len(detail)-half+1))
	for i := range len(dst) / 2 {
		var even, odd float64
		for k := range half {
			a, d := approximation[i+half-1-k], detail[i+half-1-k]
			even += a*w.low[2*k] + d*w.high[2*k]
			odd += a*w.low[2*k+1] + d*w.high[2*k+1]
		}
		dst[2*i], dst[2*i+1] = even, odd
	}
	return dst
}

// resizeBands returns n bands, keeping the storage of those used before.
func resizeBands(bands [][]float64, n int) [][]float64 {
	bands = bands[:cap(bands)]
	return slices.Grow(bands, max(0, n-len(bands)))[:n]
}
