package electrode

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// The concentric needle, in mm.
const (
	coreHalfLength = 0.29
	coreHalfWidth  = 0.075 // along the fibres
	bevel          = 15 * math.Pi / 180
	cannulaSetback = 0.5 // from the core's centre to where the cannula starts
	cannulaRadius  = 0.225
)

// A span is an interval of one coordinate, in mm.
type span struct{ low, high float64 }

func (s span) middle() float64 { return (s.low + s.high) / 2 }
func (s span) half() float64   { return (s.high - s.low) / 2 }

// nearest and farthest return the least and the greatest distance from a point to the span.
func (s span) nearest(x float64) float64  { return max(math.Abs(x-s.middle())-s.half(), 0) }
func (s span) farthest(x float64) float64 { return math.Abs(x-s.middle()) + s.half() }

func square(x float64) float64 { return x * x }

// A surface is a part of an electrode that averages the potential over itself.
// Seen along the fibres it is a line segment.
type surface struct {
	x, y       span    // its ends, from the electrode's position
	halfLength float64 // mm
	variance   float64 // of the position along it, mm²
	elliptic   bool    // it has the core's width along the fibres
	floor      float64 // on the distance to a fibre, mm; 0 for the fibre's own radius
	sign       float64
	contacts   [len(ruleSizes)]*contacts
}

func newCore(shape Shape) *surface {
	if shape == Point {
		return &surface{sign: 1}
	}
	across, along := coreHalfLength*math.Sin(bevel), coreHalfLength*math.Cos(bevel)
	return &surface{
		x: span{-across, across}, y: span{-along, along}, halfLength: coreHalfLength,
		variance: square(coreHalfLength) / 4, elliptic: true, sign: 1,
	}
}

func newCannula(length float64) *surface {
	return &surface{
		y: span{cannulaSetback, cannulaSetback + length}, halfLength: length / 2,
		variance: square(length) / 12, floor: cannulaRadius, sign: -1,
	}
}

// contacts are the points of a quadrature rule on a surface, each as x, y and weight.
type contacts struct {
	mean []float32
	// excess weighs each point by how far its squared width lies from the core's
	// mean toward the core's largest.
	excess []float32
}

// contactsFor returns enough contacts to resolve a length in mm, given
// the natural logarithm of the precision that is wanted.
func (s *surface) contactsFor(detail, digits float64, w width) []float32 {
	size := 0
	if s.halfLength > 0 {
		size = ruleFor(max(2, digits/2/convergence(detail/s.halfLength)))
	}
	if s.contacts[size] == nil {
		s.contacts[size] = s.newContacts(ruleSizes[size])
	}
	if w.corrects() {
		return s.contacts[size].excess
	}
	return s.contacts[size].mean
}

func (s *surface) newContacts(n int) *contacts {
	places, weights := make([]float64, n), make([]float64, n)
	if s.elliptic { // Gauss-Chebyshev of the second kind has an ellipse's weight
		for i := range n {
			sin, cos := math.Sincos(math.Pi * float64(i+1) / float64(n+1))
			places[i], weights[i] = cos, 4*sin*sin/float64(n+1)
		}
	} else {
		quad.Legendre{}.FixedLocations(places, weights, -1, 1)
	}
	var c contacts
	for i, place := range places {
		x, y := float32(s.x.middle()+place*s.x.half()), float32(s.y.middle()+place*s.y.half())
		c.mean = append(c.mean, x, y, float32(weights[i]/2))
		c.excess = append(c.excess, x, y, float32(weights[i]/2*(1-4*place*place)))
	}
	return &c
}
