package features

import (
	"math"
	"math/cmplx"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

// Spectra are taken over a window round the potential, at multiples of one frequency.
const (
	windowLength = 10.0 // ms, so the harmonics are 100 Hz apart
	taperShare   = 0.4  // of the window, both ends together
	harmonics    = 48
)

// angularFrequency returns that of a harmonic, numbered from 0, in rad/ms.
func angularFrequency(k int) float64 { return 2 * math.Pi * float64(k+1) / windowLength }

// membraneTime is the τ of a muscle fibre's action potential, in ms. The phase
// that it adds is taken out, which makes each fibre's spike symmetric.
var membraneTime = model.Physiological().Tau

// membraneTurns take that phase out of each harmonic.
var membraneTurns = func() (turns [harmonics]complex128) {
	for k := range turns {
		turns[k] = cmplx.Rect(1, math.Pi+4*math.Atan(angularFrequency(k)*membraneTime))
	}
	return turns
}()

// spectra holds the spectrum of each position and of each group, in µV·ms.
type spectra struct {
	// The window is folded about its middle, which halves the work. Its even
	// half meets the kernel's cosines, in the even rows, and its odd half the sines.
	kernel  simd.Matrix
	gain    float64     // from the variance of white noise to its power in one harmonic
	centre  int         // the sample in the window's middle
	folded  simd.Matrix // the even and the odd part of the scan's rows round it, in turn
	sizes   []float64   // scratch space of busiestSample
	outside []float32   // a row that the offsets turn into zeros

	// These have the kernel's rows, and still hold the membrane's phase.
	// Positions has a row to spare, for differences to reach into.
	positions, grouped simd.Matrix

	// arrival is the time at which the fibres' waves pass the needle, on average, in ms.
	// The strongest activity comes lag later.
	arrival, lag float64
	// aligned is like grouped, but a fibre that passes at the arrival time is real and positive.
	aligned [harmonics][simd.Lanes]complex128
	power   [harmonics]float64 // mean over the groups
	// logarithm of the mean trace's size at the lowest harmonic; amplitudes are given against it
	level float64
}

func newSpectra(grid electrode.Grid, width int) spectra {
	half := int(windowLength / 2 / grid.Interval())
	s := spectra{
		kernel:    simd.NewMatrix(2*harmonics, half+1),
		folded:    simd.NewMatrix(2*(half+1), width),
		outside:   simd.Floats(width),
		sizes:     make([]float64, grid.Samples),
		positions: simd.NewMatrix(2*harmonics+1, width).RowRange(0, 2*harmonics),
		grouped:   simd.NewMatrix(2*harmonics, simd.Lanes),
	}
	for i := range half + 1 {
		time := float64(i) * grid.Interval()
		edge := min((1-2*time/windowLength)/taperShare, 1)
		weight := grid.Interval() * square(math.Sin(math.Pi/2*edge))
		s.gain += weight * weight
		if i > 0 {
			s.gain += weight * weight
		} else {
			weight /= 2 // the middle row is folded onto itself
		}
		for k := 0; k < harmonics && angularFrequency(k)*grid.Interval() < math.Pi; k++ {
			sin, cos := math.Sincos(angularFrequency(k) * time)
			s.kernel.Row(2 * k)[i], s.kernel.Row(2*k + 1)[i] = float32(weight*cos), float32(-weight*sin)
		}
	}
	return s
}

func (s *spectra) find(r *rich) {
	s.centre = r.busiestSample()
	s.fold(r)
	for parity := range 2 {
		simd.Mul(alternate(s.positions, parity), alternate(s.kernel, parity).N(), alternate(s.folded, parity))
	}
	simd.Mul(s.grouped, s.positions.N(), r.weights)
}

// alternate returns the even or the odd rows of a matrix that has as many of each.
func alternate(m simd.Matrix, parity int) simd.Matrix {
	return simd.Matrix{Rows: m.Rows / 2, Cols: m.Cols, Stride: 2 * m.Stride, Data: m.Data[parity*m.Stride:]}
}

// fold sets the sum and the difference of the rows after and before the centre.
// They lack their offsets, and are zero outside the scan.
func (s *spectra) fold(r *rich) {
	for i, offset := range r.offsets {
		s.outside[i] = -offset
	}
	row := func(sample int) []float32 {
		if sample < 0 || sample >= r.scan.Rows {
			return s.outside
		}
		return r.scan.Row(sample)
	}
	for i := range s.folded.Rows / 2 {
		simd.Fold(s.folded.Row(2*i), s.folded.Row(2*i+1), row(s.centre+i), row(s.centre-i), r.offsets)
	}
}

// align finds the arrival time, and the spectra as seen from it.
func (s *spectra) align(r *rich) {
	// At low frequencies near and far fibres count alike, and the phase tells their mean delay.
	var delay moments
	for k := range 2 {
		value, omega := s.at(k, meanColumn)*membraneTurns[k], angularFrequency(k)
		delay.add(-cmplx.Phase(value)/omega, power(value))
	}
	delay.add(0, 10*s.gain*r.meanNoise())
	s.lag = -delay.mean()
	s.arrival = r.grid.Start + float64(s.centre)*r.grid.Interval() - s.lag

	step, shift := cmplx.Rect(1, -angularFrequency(0)*s.lag), complex(1, 0)
	for k := range harmonics {
		shift *= step
		turn := shift * membraneTurns[k]
		re, im := (*[simd.Lanes]float32)(s.grouped.Row(2*k)), (*[simd.Lanes]float32)(s.grouped.Row(2*k+1))
		aligned := &s.aligned[k]
		for g := range aligned {
			aligned[g] = complex(float64(re[g]), float64(im[g])) * turn
		}
		var sum float64
		for _, value := range aligned[:groups] {
			sum += power(value)
		}
		s.power[k] = sum / groups
	}
	s.level = r.meanLevel(0)
}

func (s *spectra) at(k, column int) complex128 {
	return complex(float64(s.grouped.Data[2*k*simd.Lanes+column]), float64(s.grouped.Data[(2*k+1)*simd.Lanes+column]))
}

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

// busiestSample returns the middle of the activity in the smoothed mean trace.
func (r *rich) busiestSample() int {
	const smoothing = 0.25 // ms to each side
	reach, samples := int(math.Round(smoothing/r.grid.Interval())), r.grid.Samples
	sizes, sums := r.spectra.sizes, r.sums
	var peak float64
	for i := range sizes {
		sizes[i] = math.Abs(sums[min(i+reach+1, samples)] - sums[max(i-reach, 0)])
		if sizes[i] > peak {
			peak = sizes[i]
		}
	}
	threshold := max(peak/10, min(0.9*peak, 4*math.Sqrt(r.meanNoise()*float64(2*reach+1))))
	var middle moments
	for i, size := range sizes {
		if size > threshold {
			middle = middle.with(float64(i), size-threshold)
		}
	}
	return int(middle.mean() + 0.5)
}
