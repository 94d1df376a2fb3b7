package features

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
)

// With an unknown gain, a scan's size says nothing of its fibres. Their number has to come from the low frequencies,
// where all of them add up, over the high ones, where they stand alone. A tail, τ and jitter change that ratio too,
// so these families measure each of those apart.
var robustFamilies = []richFamily{slowFamily, lagFamily, spikeFamily, rippleFamily}

// The slow family bins the mean trace from slowStart, in ms after the arrival.
const (
	slowStart, slowBinWidth = -7.0, 0.25
	slowBins                = 80
)

// slowFrequencies are in Hz. A tail of a few ms bends the spectrum among them.
var slowFrequencies = [simd.Lanes / 2]float64{30, 55, 80, 110, 145, 190, 250, 330}

// robust is the scratch space of these families.
type robust struct {
	kernel, bins, spectrum simd.Matrix
	gain                   float64 // from a bin's variance to the power at a frequency
}

func newRobust() robust {
	r := robust{
		kernel:   simd.NewMatrix(slowBins, simd.Lanes),
		bins:     simd.NewMatrix(1, slowBins),
		spectrum: simd.NewMatrix(1, simd.Lanes),
	}
	for bin := range slowBins {
		const taper = 16 // bins at either end
		time := slowStart + (float64(bin)+0.5)*slowBinWidth
		edge := min((float64(min(bin, slowBins-1-bin))+0.5)/taper, 1)
		weight := slowBinWidth * square(math.Sin(math.Pi/2*edge))
		r.gain += weight * weight
		for k, frequency := range slowFrequencies {
			sin, cos := math.Sincos(math.Pi - 2*math.Pi*frequency/1000*time)
			r.kernel.Row(bin)[2*k], r.kernel.Row(bin)[2*k+1] = float32(weight*cos), float32(weight*sin)
		}
	}
	return r
}

var slowFamily = richFamily{
	repeated(len(slowFrequencies), Feature{"slow_%d_step", ""}, Feature{"slow_%d_cos", ""}, Feature{"slow_%d_sin", ""}),
	func(r *rich, out *row) {
		b := &r.robust
		for bin := range slowBins {
			from := r.spectra.arrival + 4*membraneTime + slowStart + float64(bin)*slowBinWidth
			b.bins.Data[bin] = float32(r.meanTrace(from, from+slowBinWidth))
		}
		simd.Mul(b.spectrum, b.bins.N(), b.kernel)
		noise := b.gain * r.meanNoise() / max(slowBinWidth/r.grid.Interval(), 1)
		previous := r.spectra.level
		for k := range slowFrequencies {
			re, im := float64(b.spectrum.Data[2*k]), float64(b.spectrum.Data[2*k+1])
			size := math.Sqrt(re*re + im*im + noise)
			out.add(math.Log(size)-previous, re/size, im/size)
			previous = math.Log(size)
		}
	},
}

// lags are distances along the corridor, in positions.
var lags = [...]int{1, 2, 4, 8}

// Jitter and noise differ between any two positions alike, while a fibre's field differs more the farther apart they
// are. So the growth of the difference from one lag to the next is the field's own, and the rest is jitter.
var lagFamily = richFamily{
	perBand(bands[:], func(b band) []Feature {
		return append(numbered(fmt.Sprintf("lag_%v_%%d", b), "", len(lags)-1), Feature{fmt.Sprint("jitter_", b), ""})
	}),
	func(r *rich, out *row) {
		s, sums := &r.spectra, r.scratch
		for _, b := range bands {
			rows, noise := b.rows(s.positions), b.noise(s, r.noise*r.noise)
			simd.ColumnDots(sums, rows, rows)
			energy := meanOf(sums[:r.grid.Positions]) + noise
			var differences [len(lags)]float64
			for i, lag := range lags {
				simd.Differences(sums, rows, lag, -1, 0)
				differences[i] = meanOf(sums[:max(r.grid.Positions-lag, 0)])
			}
			floor := differences[0]/10 + noise/100
			for i := range lags[1:] {
				out.add(math.Log((max(differences[i+1]-differences[i], 0) + floor) / energy))
			}
			simd.Differences(sums, rows, 1, -2, 1)
			const bendGain = 6
			bend := meanOf(sums[:max(r.grid.Positions-2, 0)]) / bendGain
			out.add(math.Log((max(bend-noise, 0) + noise/8) / energy))
		}
	},
}

const describedSpikes, rankedSpikes = 3, 8

var spikeBands = []band{{3, 10}, {10, 20}, {20, 34}}

// Each of the highest peaks is taken for one fibre. Its size against the level tells how many such fibres
// the unit has, once its fall along the corridor has told how far off it is, and its phase how long τ is.
var spikeFamily = richFamily{
	slices.Concat(
		repeated(describedSpikes, perBand(spikeBands, func(b band) (list []Feature) {
			for _, trait := range []string{"size", "phase", "near", "far"} {
				list = append(list, Feature{fmt.Sprintf("spike_%%d_%v_%s", b, trait), ""})
			}
			return list
		})...),
		numbered("spike_rank_%d", "", rankedSpikes)),
	func(r *rich, out *row) {
		peaks := r.image.peaks // as peakFamily has left them
		for i := range describedSpikes {
			var p peak
			if len(peaks) > 0 {
				p = peaks[min(i, len(peaks)-1)]
			}
			for _, b := range spikeBands {
				r.addSpike(out, p, b)
			}
		}
		for i := 1; i <= rankedSpikes; i++ {
			var share float64
			if i < len(peaks) {
				share = peaks[i].height / peaks[0].height
			}
			out.add(math.Sqrt(share))
		}
	},
}

// addSpike adds what a band shows at a peak's time, in its group and in those one and three away.
func (r *rich) addSpike(out *row, p peak, b band) {
	s := &r.spectra
	groupWidth := r.groupPosition(groups/2 + 1)
	middle := min(max(int(math.Round(p.position/groupWidth))+groups/2, 0), groups-1)
	around := func(away int) (before, after int) {
		before, after = middle-away, middle+away
		if before < 0 {
			before = after
		}
		if after >= groups {
			after = before
		}
		return before, after
	}
	nearBefore, nearAfter := around(1)
	farBefore, farAfter := around(3)
	var here, near, far complex128
	step, turn := cmplx.Rect(1, angularFrequency(0)*p.time), cmplx.Rect(1, angularFrequency(b.first)*p.time)
	for k := b.first; k < b.end; k++ {
		values := &s.aligned[k]
		here += values[middle] * turn
		near += (values[nearBefore] + values[nearAfter]) * turn
		far += (values[farBefore] + values[farAfter]) * turn
		turn *= step
	}
	size := power(here) + b.noise(s, r.groupNoise())
	out.add(math.Log(size)/2-s.level, imag(here)/math.Sqrt(size),
		math.Asinh(real(near*cmplx.Conj(here))/(2*size)), math.Asinh(real(far*cmplx.Conj(here))/(2*size)))
}

// rippleLags are distances between harmonics.
var rippleLags = []int{1, 2, 4}

// One fibre has a smooth spectrum, and several make it ripple. Whatever filter all of them
// pass through, the likeness of the fields at two harmonics tells how many of them count there.
var rippleFamily = richFamily{
	perBand(bands[:], func(b band) []Feature { return numbered(fmt.Sprintf("ripple_%v_%%d", b), "", len(rippleLags)) }),
	func(r *rich, out *row) {
		s := &r.spectra
		noise := s.gain * r.groupNoise()
		for _, b := range bands {
			for _, lag := range rippleLags {
				var alike, whole float64
				for k := b.first; k < min(b.end, harmonics-lag); k++ {
					var product complex128
					for g, value := range s.aligned[k][:groups] {
						product += value * cmplx.Conj(s.aligned[k+lag][g])
					}
					alike += power(product) / (groups * groups)
					whole += (s.power[k] + noise/4) * (s.power[k+lag] + noise/4)
				}
				out.add(math.Log(max(1-alike/whole, 1e-5)))
			}
		}
	},
}
