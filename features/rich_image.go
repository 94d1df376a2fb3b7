package features

import (
	"math"

	"github.com/scanemg/scanemg/internal/simd"
)

// The image is sampled at these times round the arrival.
const (
	imageRows = 81
	imageStep = 0.1 // ms
)

func imageTime(row float64) float64 { return (row - imageRows/2) * imageStep }

var imageTimes = func() (times [imageRows]float64) {
	for row := range times {
		times[row] = imageTime(float64(row))
	}
	return times
}()

// An image is the scan sharpened in time as far as its noise allows, so that single fibres stand out as peaks.
type image struct {
	kernel   simd.Matrix // from the harmonics to the real parts of the rows, and then the imaginary parts
	whitened simd.Matrix
	values   simd.Matrix // a column for each group
	noise    float64     // variance of each value
	// excess is by how much the envelope's power stands above that of noise.
	excess [imageRows][groups]float64
	// Over the groups: the sum of the excess, and the root of its largest value.
	powers, sizes [imageRows]float64
	peaks         []peak // scratch space of findPeaks
}

func newImage() image {
	m := image{
		kernel: simd.NewMatrix(2*imageRows, 2*harmonics), whitened: simd.NewMatrix(2*harmonics, simd.Lanes),
		values: simd.NewMatrix(2*imageRows, simd.Lanes),
	}
	for i := range imageRows {
		for k := range harmonics {
			sin, cos := math.Sincos(angularFrequency(k) * imageTime(float64(i)))
			copy(m.kernel.Row(i)[2*k:], []float32{float32(cos), float32(-sin)})
			copy(m.kernel.Row(imageRows + i)[2*k:], []float32{float32(sin), float32(cos)})
		}
	}
	return m
}

func (m *image) find(r *rich) {
	const (
		reach   = 3  // harmonics to each side, over which the power is smoothed
		caution = 20 // times the noise's power, below which a harmonic fades out
	)
	s := &r.spectra
	noise := s.gain * r.groupNoise()
	m.noise = 0
	for k := range harmonics {
		var smooth moments
		for j := max(k-reach, 0); j <= min(k+reach, harmonics-1); j++ {
			smooth = smooth.with(s.power[j], float64(reach+1-max(j-k, k-j)))
		}
		signal := max(smooth.mean()-noise, noise/10)
		// The taper keeps a peak from ringing.
		weight := math.Sqrt(signal) / (signal + caution*noise) * (1 - square(float64(k)/harmonics))
		m.noise += weight * weight * noise / 2
		re, im := m.whitened.Row(2*k), m.whitened.Row(2*k+1)
		for g, value := range s.aligned[k] {
			re[g], im[g] = float32(weight*real(value)), float32(weight*imag(value))
		}
	}
	simd.Mul(m.values, m.kernel.N(), m.whitened)
	floor := float32(8 * m.noise)
	for i := range m.excess {
		re, im := (*[groups]float32)(m.values.Row(i)), (*[groups]float32)(m.values.Row(imageRows+i))
		// Noise makes a branch here a guess. Numbers that are not negative are in the order of their bits.
		var sum float32
		var largest int32
		for g := range groups {
			bits := int32(math.Float32bits(re[g]*re[g] + im[g]*im[g] - floor))
			bits &^= bits >> 31
			excess := math.Float32frombits(uint32(bits))
			m.excess[i][g], sum, largest = float64(excess), sum+excess, max(largest, bits)
		}
		m.powers[i], m.sizes[i] = float64(sum), math.Sqrt(float64(math.Float32frombits(uint32(largest))))
	}
}

// quantile returns the time by which a share of the sizes' sum has passed, or 0 if there is only noise.
func (m *image) quantile(share float64) float64 {
	var left float64
	for _, value := range &m.sizes {
		left += share * value
	}
	for i, value := range &m.sizes {
		if value > left {
			return imageTime(float64(i) - 0.5 + left/value)
		}
		left -= value
	}
	return 0
}
