package features

import (
	"maps"
	"math"
	"math/cmplx"
	"slices"

	"github.com/scanemg/scanemg/dsp"
)

func init() {
	windowFamilies.Add("hilbert", func() WindowFamily { return &Hilbert{} })
}

// Hilbert is the family of features of each channel's instantaneous amplitude a and frequency f.
// They suit a channel of one narrow band, such as a mode of an EEMD. All are in Hz; E is ∫a².
//
//	mif        the mean frequency, ∫f·a² / E
//	mif_step   the mean of |step| in f from each sample to the next
//	b_am       the bandwidth that comes from changes of amplitude, √(∫a′² / E) / 2π
//	b_fm       the bandwidth that comes from changes of frequency, √(∫(f − mif)²·a² / E)
//
// A sixteenth of the window at each end, where the transform is least sure, is left out.
//
// See Cohen (1995), "Time-frequency analysis".
type Hilbert struct {
	Names []string `json:"names"`
}

// A modulation holds the features of Hilbert, in radians a sample.
type modulation struct{ mean, step, am, fm float64 }

var modulationMeasures = map[string]func(modulation) float64{
	"mif":      func(m modulation) float64 { return m.mean },
	"mif_step": func(m modulation) float64 { return m.step },
	"b_am":     func(m modulation) float64 { return m.am },
	"b_fm":     func(m modulation) float64 { return m.fm },
}

func (h *Hilbert) plan(signal WindowSignal) (windowPlan, error) {
	if err := checkNames(h.Names, slices.Sorted(maps.Keys(modulationMeasures))); err != nil {
		return windowPlan{}, err
	}
	var columns []Feature
	for _, name := range h.Names {
		columns = append(columns, Feature{name, "Hz"})
	}
	var d demodulator
	return eachChannel(signal, columns, shortestSegment, func(dst, x []float64) error {
		m := d.measure(x)
		for i, name := range h.Names {
			dst[i] = modulationMeasures[name](m) * signal.Rate / (2 * math.Pi)
		}
		return nil
	}), nil
}

// A demodulator is the scratch space for measuring a modulation.
type demodulator struct {
	transform            *dsp.Hilbert
	mirrored, quadrature []float64
}

func (d *demodulator) measure(x []float64) (m modulation) {
	// The transform joins a signal's ends, and a jump there would outweigh the rest
	// of a slow mode. Followed by its mirror image, the signal has no jump.
	if len(d.mirrored) != 2*len(x) {
		d.transform = dsp.NewHilbert(2 * len(x))
	}
	d.mirrored = append(append(d.mirrored[:0], x...), x...)
	slices.Reverse(d.mirrored[len(x):])
	d.quadrature = d.transform.Transform(d.quadrature, d.mirrored)

	first, last := len(x)/16, len(x)-1-len(x)/16
	amplitude := func(z complex128) float64 { return math.Sqrt(real(z)*real(z) + imag(z)*imag(z)) }
	var energy, previous float64
	for i := first; i < last; i++ {
		now, next := complex(x[i], d.quadrature[i]), complex(x[i+1], d.quadrature[i+1])
		a, b := amplitude(now), amplitude(next)
		omega := cmplx.Phase(next * cmplx.Conj(now))
		energy += a * b
		m.mean += omega * a * b
		m.fm += omega * omega * a * b
		m.am += (b - a) * (b - a)
		if i > first {
			m.step += math.Abs(omega - previous)
		}
		previous = omega
	}
	if energy == 0 {
		return modulation{} // a decomposition that runs out of extrema leaves modes of zeros
	}
	m.mean /= energy
	m.fm = math.Sqrt(max(m.fm/energy-m.mean*m.mean, 0))
	m.am = math.Sqrt(m.am / energy)
	m.step /= float64(last - first - 1)
	return m
}
