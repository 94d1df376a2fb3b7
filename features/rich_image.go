package features

import (
	"cmp"
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
)

// The image is sampled at these times round the arrival.
const (
	imageRows = 81
	imageStep = 0.1 // ms
)

func imageTime(row float64) float64 { return (row - imageRows/2) * imageStep }

// An image is the scan sharpened in time as far as its noise allows, so that single fibres stand out as peaks.
type image struct {
	kernel   simd.Matrix // from the harmonics to the real parts of the rows, and then the imaginary parts
	whitened simd.Matrix
	values   simd.Matrix // a column for each group
	noise    float64     // variance of each value
	peaks    []peak
}

// A peak is a local maximum of the image.
type peak struct{ height, time, position, sharpness float64 }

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
			smooth.add(s.power[j], float64(reach+1-max(j-k, k-j)))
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
}

// excess returns by how much the envelope's power at a place stands above that of noise.
func (m *image) excess(row, group int) float64 {
	re, im := m.values.Data[row*simd.Lanes+group], m.values.Data[(imageRows+row)*simd.Lanes+group]
	return max(float64(re*re+im*im)-8*m.noise, 0)
}

var arrivalShares = []float64{0.01, 0.04, 0.12, 0.3, 0.5, 0.7, 0.88, 0.96, 0.99}

// The spread of the fibres' arrivals comes from both the end plates and the velocities.
var arrivalFamily = richFamily{
	slices.Concat(numbered("power_time_%d", "ms", len(arrivalShares)), numbered("size_time_%d", "ms", len(arrivalShares)),
		[]Feature{{"power_spread", ""}, {"size_spread", ""}}),
	func(r *rich, out *row) {
		var powers, sizes [imageRows]float64
		for i := range imageRows {
			var largest float64
			for g := range groups {
				excess := r.image.excess(i, g)
				powers[i], largest = powers[i]+excess, max(largest, excess)
			}
			sizes[i] = math.Sqrt(largest)
		}
		first, second := out.addQuantiles(&powers), out.addQuantiles(&sizes)
		out.add(math.Log(first+0.02), math.Log(second+0.02))
	},
}

// addQuantiles adds the times by which shares of a curve's area have passed, and returns the curve's deviation in time.
func (r *row) addQuantiles(curve *[imageRows]float64) float64 {
	var spread moments
	for i, value := range curve {
		spread.add(imageTime(float64(i)), value)
	}
	i, passed := 0, 0.0
	for _, share := range arrivalShares {
		for ; i < imageRows-1 && passed+curve[i] < share*spread.weight; i++ {
			passed += curve[i]
		}
		if spread.weight == 0 {
			r.add(0)
			continue
		}
		r.add(imageTime(float64(i) - 0.5 + ratio(share*spread.weight-passed, curve[i])))
	}
	return spread.deviation()
}

const delayTerms = 8

var delayFamily = richFamily{
	slices.Concat(numbered("delay_%d", "ms", delayTerms), numbered("dispersion_%d", "ms", delayTerms)),
	func(r *rich, out *row) {
		var delays, dispersions [groups]float64
		for g := range groups {
			var times moments
			for i := range imageRows {
				times.add(imageTime(float64(i)), r.image.excess(i, g))
			}
			delays[g], dispersions[g] = times.mean(), times.deviation()
		}
		out.addShape(&delays, delayTerms)
		out.addShape(&dispersions, delayTerms)
	},
}

const listedPeaks = 6

var peakFamily = richFamily{
	slices.Concat(
		[]Feature{{"peaks", ""}, {"peaks_time", "ms"}, {"peaks_time_spread", "ms"}, {"peaks_first", "ms"}, {"peaks_last", "ms"},
			{"peaks_position", "mm"}, {"peaks_position_spread", "mm"}, {"peaks_lowest", "mm"}, {"peaks_highest", "mm"}},
		func() (list []Feature) {
			heights, times, places, sharpness := numbered("peak_%d_height", "", listedPeaks), numbered("peak_%d_time", "ms", listedPeaks),
				numbered("peak_%d_position", "mm", listedPeaks), numbered("peak_%d_sharpness", "", listedPeaks)
			for i := range listedPeaks {
				list = append(list, heights[i], times[i], places[i], sharpness[i])
			}
			return list
		}()),
	func(r *rich, out *row) {
		peaks := r.findPeaks()
		var times, positions moments
		var first, last peak
		for i, p := range peaks {
			if i == 0 {
				first, last = p, p
			}
			times.add(p.time, 1)
			positions.add(p.position, 1)
			first.time, last.time = min(first.time, p.time), max(last.time, p.time)
			first.position, last.position = min(first.position, p.position), max(last.position, p.position)
		}
		out.add(float64(len(peaks)), times.mean(), times.deviation(), first.time, last.time,
			positions.mean(), positions.deviation(), first.position, last.position)
		for i := range listedPeaks {
			p := peak{position: positions.mean()}
			if i < len(peaks) {
				p = peaks[i]
			}
			out.add(math.Sqrt(p.height), p.time, p.position, p.sharpness)
		}
	},
}

// findPeaks returns the image's peaks that stand out from the noise and from the ringing of others, highest first.
func (r *rich) findPeaks() []peak {
	const sigmas, share = 4, 0.08
	m := &r.image
	values := m.values.Data[:imageRows*simd.Lanes]
	at := func(i, g int) float64 { return float64(values[i*simd.Lanes+min(max(g, 0), groups-1)]) }
	var highest float32
	for _, value := range values {
		if value > highest {
			highest = value
		}
	}
	least := float32(max(sigmas*math.Sqrt(m.noise), share*float64(highest)))
	m.peaks = m.peaks[:0]
	for i := 1; i < imageRows-1; i++ {
		for g, value := range values[i*simd.Lanes:][:groups] {
			if value <= least {
				continue
			}
			height, before, after, below, above := float64(value), at(i-1, g), at(i+1, g), at(i, g-1), at(i, g+1)
			if height <= before || height < after || height < below || height < above {
				continue
			}
			m.peaks = append(m.peaks, peak{
				height:    height,
				time:      imageTime(float64(i) + ratio(before-after, 2*(before-2*height+after))),
				position:  r.groupPosition(float64(g) + ratio(below-above, 2*(below-2*height+above))),
				sharpness: math.Sqrt(min(2-(below+above)/height, 4)),
			})
		}
	}
	slices.SortStableFunc(m.peaks, func(a, b peak) int { return cmp.Compare(b.height, a.height) })
	return m.peaks
}

const traceTimes = 32

// The mean trace is sampled densely near the arrival, and out to 6 ms from it.
var traceFamily = richFamily{
	numbered("trace_%d", "", traceTimes),
	func(r *rich, out *row) {
		scale := math.Exp(r.meanLevel(0))
		edge := func(i int) float64 {
			x := 2*float64(i)/traceTimes - 1
			return r.spectra.arrival + 4*membraneTime + x*(2+4*x*x)
		}
		for i := range traceTimes {
			out.add(math.Asinh(r.meanTrace(edge(i), edge(i+1)) / scale))
		}
	},
}
