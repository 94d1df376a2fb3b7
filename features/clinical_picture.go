package features

import (
	"cmp"
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
)

// The picture is sampled at these times round the middle of the activity.
const (
	pictureRows = 129
	pictureStep = 0.125 // ms
)

func pictureTime(row float64) float64 { return (row - pictureRows/2) * pictureStep }

// A picture is a full-size unit's scan, sharpened in time so that the fibres near the corridor stand out as crests.
type picture struct {
	kernel simd.Matrix // from the harmonics to the rows
	values simd.Matrix // a column for each cell
	top    float64     // its highest value; never zero
	crests []crest     // highest first
}

// A crest is a local maximum of the picture. Its breadth and its brevity are the shares
// of its height that it keeps a short way along the corridor, and loses a short time away.
type crest struct {
	height, time, distance, breadth, brevity float64
	cell                                     int
}

func newPicture(columns int) picture {
	p := picture{kernel: simd.NewMatrix(pictureRows, 2*longHarmonic), values: simd.NewMatrix(pictureRows, columns)}
	for k := range longHarmonic {
		// The weight rises about as fast as a near fibre's spectrum falls, and then tapers so that a crest
		// does not ring.
		share := float64(k+1) / longHarmonic
		weight := share * math.Sqrt(share) * square(math.Cos(math.Pi/2*share*share))
		for i := range pictureRows {
			sin, cos := math.Sincos(longFrequency(k) * pictureTime(float64(i)))
			p.kernel.Row(i)[2*k], p.kernel.Row(i)[2*k+1] = float32(weight*cos), float32(-weight*sin)
		}
	}
	return p
}

// crestShare is the least height of a crest, over the highest.
const crestShare = 0.03

func (p *picture) find(c *clinical) {
	simd.Mul(p.values, p.kernel.N(), c.spectra)
	var top float32 = 1e-9
	for _, value := range p.values.Data {
		if value > top {
			top = value
		}
	}
	p.top, p.crests = float64(top), p.crests[:0]
	reach := c.cellsIn(0.3)
	for i := 1; i < pictureRows-1; i++ {
		before, now, after := p.values.Row(i-1), p.values.Row(i)[:c.cells], p.values.Row(i+1)
		for cell, value := range now {
			if value < crestShare*top || value <= before[cell] || value < after[cell] {
				continue
			}
			// Jitter makes a fibre's ridge uneven, so a crest must be the highest for some way along it.
			from, to := max(cell-reach, 0), min(cell+reach+1, c.cells)
			if higherIn(now[from:to], value) || higherIn(before[from:to], value) || higherIn(after[from:to], value) {
				continue
			}
			// of a parabola's top
			offset := float64((before[cell] - after[cell]) / (2 * (before[cell] - 2*value + after[cell])))
			p.crests = append(p.crests, crest{
				height:   float64(value),
				time:     pictureTime(float64(i) + offset),
				cell:     cell,
				distance: c.distance(float64(cell)),
				breadth:  float64((now[from] + now[to-1]) / (2 * value)),
				brevity:  min(float64(1-(before[cell]+after[cell])/(2*value)), 2),
			})
		}
	}
	slices.SortStableFunc(p.crests, func(a, b crest) int { return cmp.Compare(b.height, a.height) })
}

func higherIn(values []float32, level float32) bool {
	for _, value := range values {
		if value > level {
			return true
		}
	}
	return false
}

// crestRanks part the crests, highest first, into runs.
var crestRanks = []int{0, 1, 2, 4, 7, 12, 20, 35}

var crestLevels = []float64{crestShare, 0.06, 0.12, 0.25, 0.5}

// Each crest is about one fibre. Their number tells the density, and their heights against the level tell
// how many such fibres the whole unit has, whatever the gain.
var crestFamily = clinicalFamily{
	slices.Concat(
		repeated(len(crestRanks)-1,
			Feature{"crest_%d_height", ""}, Feature{"crest_%d_breadth", ""}, Feature{"crest_%d_brevity", ""}),
		repeated(len(crestLevels),
			Feature{"crests_%d", ""}, Feature{"crests_%d_area", ""}, Feature{"crests_%d_time_spread", "ms"},
			Feature{"crests_%d_lateness", "ms"}, Feature{"crests_%d_place", "mm"},
			Feature{"crests_%d_place_spread", "mm"})),
	func(c *clinical, out *row) {
		p := &c.picture
		for i, end := range crestRanks[1:] {
			var height, breadth, brevity moments
			for rank := crestRanks[i]; rank < end; rank++ {
				one := crest{height: crestShare * p.top / 2, breadth: 0.5, brevity: 0.5}
				if rank < len(p.crests) {
					one = p.crests[rank]
				}
				height.add(math.Log(one.height), 1)
				breadth.add(max(one.breadth, -1), 1)
				brevity.add(one.brevity, 1)
			}
			out.add(height.mean()-c.level, breadth.mean(), brevity.mean())
		}
		areas := p.areas()
		for i, level := range crestLevels {
			var times, places moments
			for _, one := range p.crests {
				if one.height >= level*p.top {
					times.add(one.time, 1)
					places.add(one.distance, 1)
				}
			}
			out.add(math.Log1p(times.weight), math.Log(float64(areas[i]+1)*c.width*pictureStep),
				times.deviation(), times.mean(), places.mean(), places.deviation())
		}
	},
}

// areas counts the values above each of crestLevels.
func (p *picture) areas() []int {
	counts, least := make([]int, len(crestLevels)), float32(crestLevels[0]*p.top)
	for _, value := range p.values.Data {
		if value <= least {
			continue
		}
		for i := 0; i < len(crestLevels) && float64(value) > crestLevels[i]*p.top; i++ {
			counts[i]++
		}
	}
	return counts
}

var timingShares = []float64{0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98}

// The spread of the arrivals, over the whole unit and within a stretch of the corridor, which is mostly one branch's.
// A spread of velocities makes the late fibres the weak ones, and a spread of end plates does not.
var timingFamily = clinicalFamily{
	slices.Concat(
		numbered("timing_quantile_%d", "ms", len(timingShares)),
		repeated(2, Feature{"timing_%d_within", ""}, Feature{"timing_%d_between", ""}, Feature{"timing_%d_skew", ""})),
	func(c *clinical, out *row) {
		p, stretch := &c.picture, c.cellsIn(0.8)
		floor := float32(crestShare * p.top)
		var overall [pictureRows]float64
		var over [2]struct{ within, means, skews moments }
		for first := 0; first < c.cells; first += stretch {
			var sizes [pictureRows]float64
			for i := range sizes {
				var sum float32
				for _, value := range p.values.Row(i)[first:min(first+stretch, c.cells)] {
					if value > floor {
						sum += value - floor
					}
				}
				sizes[i] = float64(sum)
				overall[i] += sizes[i]
			}
			for j := range over {
				weight, mean, deviation, skew := shapeOf(sizes[:], j == 1)
				over[j].within.add(deviation, weight)
				over[j].means.add(mean, weight)
				over[j].skews.add(skew, weight)
			}
		}
		var total float64
		for _, size := range overall {
			total += size
		}
		for _, share := range timingShares {
			out.add(pictureTime(crossing(overall[:], share*total)))
		}
		for _, m := range over {
			out.add(math.Log(m.within.mean()+pictureStep), math.Log(m.means.deviation()+pictureStep), m.skews.mean())
		}
	},
}

// shapeOf returns the sum of the sizes at the picture's times, or of their roots, and their moments in time.
func shapeOf(sizes []float64, roots bool) (weight, mean, deviation, skew float64) {
	var times moments
	var cubes float64
	for i, size := range sizes {
		if size == 0 {
			continue
		}
		if roots {
			size = math.Sqrt(size)
		}
		time := pictureTime(float64(i))
		times.add(time, size)
		cubes += size * time * time * time
	}
	mean, deviation = times.mean(), times.deviation()
	third := ratio(cubes, times.weight) - 3*mean*deviation*deviation - mean*mean*mean
	return times.weight, mean, deviation, math.Asinh(third / math.Pow(deviation+pictureStep, 3))
}
