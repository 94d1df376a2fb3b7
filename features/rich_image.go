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

// imageFloor is the envelope's power, in variances of the noise, above which it counts.
const imageFloor = 8

func imageTime(row float64) float64 { return (row - imageRows/2) * imageStep }

var imageTimes = func() (times [imageRows]float64) {
	for row := range times {
		times[row] = imageTime(float64(row))
	}
	return times
}()

// An image is the scan sharpened in time as far as its noise allows, so that single fibres stand out as peaks.
type image struct {
	// A row after the arrival is the sum of an even and an odd part, and its twin before is their difference.
	// Each part has the real values of the groups and then the imaginary ones.
	even, odd      imagePart
	later, earlier simd.Matrix // from the arrival outward
	zeros          []float32
	noise          float64 // variance of each value
	// excess is by how much the envelope's power stands above that of noise.
	excess [imageRows][groups]float64
	// Over the groups: the sum of the excess, and the root of its largest value.
	powers, sizes [imageRows]float64
	totalSize     float64
	peaks         []peak // scratch space of findPeaks
}

// An imagePart is the product of a kernel, which holds cosines or sines, and the whitened harmonics.
type imagePart struct{ kernel, whitened, values simd.Matrix }

func newImage() image {
	const rows, cols = imageRows/2 + 1, 2 * simd.Lanes
	newPart := func(wave func(float64) float64) imagePart {
		p := imagePart{simd.NewMatrix(rows, harmonics), simd.NewMatrix(harmonics, cols), simd.NewMatrix(rows, cols)}
		for i := range rows {
			for k := range harmonics {
				p.kernel.Row(i)[k] = float32(wave(angularFrequency(k) * imageStep * float64(i)))
			}
		}
		return p
	}
	return image{
		even: newPart(math.Cos), odd: newPart(math.Sin),
		later: simd.NewMatrix(rows, cols), earlier: simd.NewMatrix(rows, cols), zeros: simd.Floats(rows * cols),
	}
}

// An imageRow holds the real value of each group, and from simd.Lanes on the imaginary ones.
type imageRow [2 * simd.Lanes]float32

func (m *image) row(i int) *imageRow {
	if i < imageRows/2 {
		return (*imageRow)(m.earlier.Row(imageRows/2 - i))
	}
	return (*imageRow)(m.later.Row(i - imageRows/2))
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
		even, odd := (*imageRow)(m.even.whitened.Row(k)), (*imageRow)(m.odd.whitened.Row(k))
		for g, value := range &s.aligned[k] {
			re, im := float32(weight*real(value)), float32(weight*imag(value))
			even[g], even[simd.Lanes+g] = re, im
			odd[g], odd[simd.Lanes+g] = -im, re
		}
	}
	simd.Mul(m.even.values, m.even.kernel.N(), m.even.whitened)
	simd.Mul(m.odd.values, m.odd.kernel.N(), m.odd.whitened)
	simd.Fold(m.later.Data, m.earlier.Data, m.even.values.Data, m.odd.values.Data, m.zeros)
	m.findExcess()
}

func (m *image) findExcess() {
	floor := float32(imageFloor * m.noise)
	m.totalSize = 0
	for i := range m.excess {
		re, im := m.row(i)[:groups], m.row(i)[simd.Lanes:]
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
		m.totalSize += m.sizes[i]
	}
}

// quantile returns the time by which a share of the sizes' sum has passed, or 0 if there is only noise.
func (m *image) quantile(share float64) float64 {
	left := share * m.totalSize
	for i, value := range &m.sizes {
		if value > left {
			return imageTime(float64(i) - 0.5 + left/value)
		}
		left -= value
	}
	return 0
}
