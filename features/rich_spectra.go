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

// spectra holds the spectrum of each position and of each group, in µV·ms.
type spectra struct {
	kernel simd.Matrix // a row for the real and for the imaginary part of each harmonic
	gain   float64     // from the variance of white noise to its power in one harmonic
	centre int         // the sample in the window's middle
	window simd.Matrix // the scan's rows round it

	positions, grouped simd.Matrix // with the kernel's rows; positions has one to spare, for differences to reach into

	// arrival is the time at which the fibres' waves pass the needle, on average, in ms.
	// The strongest activity comes lag later.
	arrival, lag float64
	// aligned is like grouped, but a fibre that passes at the arrival time is real and positive.
	aligned [harmonics][simd.Lanes]complex128
	power   [harmonics]float64 // mean over the groups
	level   float64            // logarithm of the mean trace's size at the lowest harmonic; amplitudes are given against it
}

func newSpectra(grid electrode.Grid, width int) spectra {
	half := int(windowLength / 2 / grid.Interval())
	s := spectra{
		kernel: simd.NewMatrix(2*harmonics, 2*half+1), window: simd.NewMatrix(2*half+1, width),
		positions: simd.NewMatrix(2*harmonics+1, width).RowRange(0, 2*harmonics), grouped: simd.NewMatrix(2*harmonics, simd.Lanes),
	}
	for i := range 2*half + 1 {
		time := float64(i-half) * grid.Interval()
		edge := min((1-2*math.Abs(time)/windowLength)/taperShare, 1)
		weight := grid.Interval() * square(math.Sin(math.Pi/2*edge))
		s.gain += weight * weight
		for k := 0; k < harmonics && angularFrequency(k)*grid.Interval() < math.Pi; k++ {
			omega := angularFrequency(k)
			sin, cos := math.Sincos(math.Pi + 4*math.Atan(omega*membraneTime) - omega*time)
			s.kernel.Row(2 * k)[i], s.kernel.Row(2*k + 1)[i] = float32(weight*cos), float32(weight*sin)
		}
	}
	return s
}

func (s *spectra) find(r *rich) {
	s.centre = r.busiestSample()
	first := s.centre - s.window.Rows/2
	from, to := max(first, 0), min(first+s.window.Rows, r.grid.Samples)
	window := s.window.RowRange(0, to-from)
	copy(window.Data, r.scan.Data[from*r.scan.Stride:to*r.scan.Stride])
	simd.MulAdd(window, r.ones.ColRange(from, to).T(), r.offsets)
	simd.Mul(s.positions, s.kernel.ColRange(from-first, to-first).N(), window)
	simd.Mul(s.grouped, s.positions.N(), r.weights)
}

// align finds the arrival time, and the spectra as seen from it.
func (s *spectra) align(r *rich) {
	// At low frequencies near and far fibres count alike, and the phase tells their mean delay.
	var delay moments
	for k := range 2 {
		value, omega := s.at(k, meanColumn), angularFrequency(k)
		delay.add(-cmplx.Phase(value)/omega, power(value))
	}
	delay.add(0, 10*s.gain*r.meanNoise())
	s.lag = -delay.mean()
	s.arrival = r.grid.Start + float64(s.centre)*r.grid.Interval() - s.lag

	step, turn := cmplx.Rect(1, -angularFrequency(0)*s.lag), complex(1, 0)
	for k := range harmonics {
		turn *= step
		s.power[k] = 0
		for g := range simd.Lanes {
			s.aligned[k][g] = s.at(k, g) * turn
		}
		for _, value := range s.aligned[k][:groups] {
			s.power[k] += power(value) / groups
		}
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
	size := func(i int) float64 { return math.Abs(r.sums[min(i+reach+1, samples)] - r.sums[max(i-reach, 0)]) }
	var peak float64
	for i := range samples {
		if size(i) > peak {
			peak = size(i)
		}
	}
	threshold := max(peak/10, min(0.9*peak, 4*math.Sqrt(r.meanNoise()*float64(2*reach+1))))
	var middle moments
	for i := range samples {
		if size(i) > threshold {
			middle.add(float64(i), size(i)-threshold)
		}
	}
	return int(middle.mean() + 0.5)
}
