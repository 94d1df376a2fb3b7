package features

import (
	"cmp"
	"math"
	"slices"
)

// A peak is a local maximum of the image.
type peak struct{ height, time, position, sharpness float64 }

const listedPeaks = 3

// The peaks are the nearest fibres. Their times are from the arrival, and their places are as groupPosition gives them.
var peakFamily = richFamily{
	slices.Concat(
		[]Feature{
			{"peaks", ""}, {"peaks_time", "ms"}, {"peaks_time_spread", "ms"},
			{"peaks_first", "ms"}, {"peaks_last", "ms"},
			{"peaks_place", "mm"}, {"peaks_place_spread", "mm"}, {"peaks_lowest", "mm"}, {"peaks_highest", "mm"},
		},
		repeated(listedPeaks, Feature{"peak_%d_height", ""}, Feature{"peak_%d_time", "ms"},
			Feature{"peak_%d_place", "mm"}, Feature{"peak_%d_sharpness", ""})),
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
	at := func(i, g int) float64 { return float64(m.row(i)[min(max(g, 0), groups-1)]) }
	least := float32(max(sigmas*math.Sqrt(m.noise), share*m.highest()))
	m.peaks = m.peaks[:0]
	for i := 1; i < imageRows-1; i++ {
		if m.ceiling(i) <= float64(least) {
			continue
		}
		for g, value := range m.row(i)[:groups] {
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

// ceiling returns a value that no group passes in a row.
func (m *image) ceiling(row int) float64 {
	const rounding = 1.001
	return rounding * math.Sqrt(square(m.sizes[row])+imageFloor*m.noise)
}

// highest returns the image's largest real value, or 0. The middle rows come first, as they rule most others out.
func (m *image) highest() float64 {
	var highest float32
	for step := range imageRows {
		i := imageRows/2 + (step+1)/2*(1-step%2*2)
		if m.ceiling(i) <= float64(highest) {
			continue
		}
		for _, value := range m.row(i)[:groups] {
			if value > highest {
				highest = value
			}
		}
	}
	return float64(highest)
}
