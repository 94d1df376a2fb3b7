package features

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
)

// The features of this file look at low frequencies. There a fibre's field falls
// only with the logarithm of distance, so the far side of a territory shows too.

var levelFamily = richFamily{
	[]Feature{
		{"arrival", "ms"}, {"arrival_log", ""}, {"arrival_lag", "ms"},
		{"noise_log", ""}, {"side", ""}, {"level", ""}, {"level_by_arrival", ""},
	},
	func(r *rich, out *row) {
		s := &r.spectra
		logArrival := math.Log(max(s.arrival, 0.5))
		// Slow fibres are thin, so what the arrival time leaves of the level tells their number.
		out.add(s.arrival, logArrival, s.lag, math.Log(r.noise), r.side, r.spectra.level, r.spectra.level+2*logArrival)
	},
}

// meanLevel returns the logarithm of the mean trace's magnitude at a harmonic.
func (r *rich) meanLevel(k int) float64 {
	return math.Log(power(r.spectra.aligned[k][meanColumn])+r.spectra.gain*r.meanNoise()) / 2
}

// meanHarmonics is how many harmonics of the mean trace are described.
const meanHarmonics = 8

// The mean trace's spectrum is the characteristic function of the fibres' delays, times that of their distances.
var meanSpectrumFamily = richFamily{
	slices.Concat(numbered("mean_slope_%d", "", meanHarmonics+1), numbered("mean_bend_%d", "", 4),
		numbered("mean_cos_%d", "", meanHarmonics), numbered("mean_sin_%d", "", meanHarmonics),
		numbered("coherence_%d", "", meanHarmonics)),
	func(r *rich, out *row) {
		s := &r.spectra
		var slopes [meanHarmonics + 1]float64
		level := r.spectra.level
		for k := range slopes {
			next := r.meanLevel(k + 1)
			slopes[k], level = next-level, next
		}
		out.add(slopes[:]...)
		for k := range 4 {
			out.add(slopes[k+1] - slopes[k])
		}
		var cos, sin, coherence [meanHarmonics]float64
		for k := range cos {
			value := s.aligned[k][meanColumn]
			mean := power(value) + s.gain*r.meanNoise()
			cos[k], sin[k] = real(value)/math.Sqrt(mean), imag(value)/math.Sqrt(mean)
			coherence[k] = math.Log(max(1-mean/(s.power[k]+s.gain*r.groupNoise()), 1e-4))
		}
		out.add(cos[:]...)
		out.add(sin[:]...)
		out.add(coherence[:]...)
	},
}

// fieldHarmonics are those whose field along the corridor is described, by fieldTerms terms.
var fieldHarmonics = []int{0, 1, 2, 4, 6}

const fieldTerms = 8

var fieldFamily = richFamily{
	func() (list []Feature) {
		for _, k := range fieldHarmonics {
			name := fmt.Sprintf("field_%dhz", 100*(k+1))
			list = slices.Concat(list, numbered(name+"_size_%d", "", fieldTerms),
				numbered(name+"_phase_%d", "", fieldTerms), []Feature{{name + "_tilt", ""}})
		}
		return list
	}(),
	func(r *rich, out *row) {
		s := &r.spectra
		noise := s.gain * r.groupNoise()
		for _, k := range fieldHarmonics {
			mean := s.aligned[k][meanColumn]
			reference := power(mean) + s.gain*r.meanNoise()
			var size, phase curve
			for g, value := range s.aligned[k][:groups] {
				here := power(value) + noise
				size[g] = float32(math.Sqrt(here / (s.power[k] + noise)))
				phase[g] = float32(imag(value*cmplx.Conj(mean)) / math.Sqrt(here*reference))
			}
			size.takeLogs(groups)
			out.addShape(&size, fieldTerms)
			out.addShape(&phase, fieldTerms)
			out.add(r.side * float64(size[groups-1]-size[0]))
		}
	},
}
