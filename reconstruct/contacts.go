package reconstruct

import (
	"math"

	"github.com/scanemg/scanemg/electrode"
)

// The concentric needle, in mm, as package electrode has it. A test holds the two together.
const (
	coreAcross     = 0.29 * 0.2588190451 // half its extent in x: half its length, times sin 15°
	coreAlong      = 0.29 * 0.9659258263 // the same in y
	coreWidth      = 0.075 / 2           // its RMS extent along the fibres
	cannulaSetback = 0.5
	cannulaRadius  = 0.225
	// cannulaReach is the length past which a cannula sees nothing of a fibre.
	cannulaReach = 30
)

// A needle gives the points over which an electrode averages, each as x, y and weight.
// They serve a bin of neighbouring positions at once.
type needle struct {
	shape   electrode.Shape
	offsets []float64 // of the bin's positions from its middle, mm
	cores   map[int][]float32
	shaft   []float32
}

func newNeedle(shape electrode.Shape, bin int, step float64) *needle {
	n := &needle{shape: shape, cores: map[int][]float32{}}
	for i := range bin {
		n.offsets = append(n.offsets, step*(float64(i)-float64(bin-1)/2))
	}
	return n
}

// extent returns half the core's extent in x and in y, and its RMS extent in z, in mm.
func (n *needle) extent() (x, y, z float64) {
	if n.shape == electrode.Point {
		return 0, -n.offsets[0], 0
	}
	return coreAcross, coreAlong - n.offsets[0], coreWidth
}

// core returns enough points of the core for a fibre that passes so many mm from it.
func (n *needle) core(distance float64) []float32 {
	size := 1
	if n.shape != electrode.Point {
		for _, size = range [...]int{3, 4, 6, 8, 12, 16, 24, 32, 48} {
			if 2*float64(size)*math.Asinh(distance/coreAlong) >= digits {
				break
			}
		}
	}
	if n.cores[size] == nil {
		// Gauss's rule for the weight √(1 − s²), which is the ellipse's width.
		for i := range size {
			sin, cos := math.Sincos(math.Pi * float64(i+1) / float64(size+1))
			weight := 2 * sin * sin / float64(size+1) / float64(len(n.offsets))
			for _, offset := range n.offsets {
				x, y := coreAcross*cos, coreAlong*cos+offset
				n.cores[size] = append(n.cores[size], float32(x), float32(y), float32(weight))
			}
		}
	}
	return n.cores[size]
}

// cannula returns the points of so many mm of the shaft, whose weights sum to that length times weight.
// The fibre passes at x from it, and at most ahead mm up from the core. They hold until the next call.
func (n *needle) cannula(length, weight, x, ahead float64) []float32 {
	n.shaft = n.shaft[:0]
	detail := clamp(math.Abs(x), cannulaRadius, cannulaSetback)
	for from, end := cannulaSetback, cannulaSetback+length; from < end; {
		piece := min(math.Hypot(1.5*detail, max(from-ahead, 0)/1.5), end-from)
		for _, share := range [...]float64{0.5 - 0.5/math.Sqrt(3), 0.5 + 0.5/math.Sqrt(3)} {
			n.shaft = append(n.shaft, 0, float32(from+share*piece), float32(weight*piece/2))
		}
		from += piece
	}
	return n.shaft
}
