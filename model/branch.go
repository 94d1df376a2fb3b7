package model

import (
	"math"
	"math/rand/v2"
)

// MaxBranches is the most branches that an axon may have.
const MaxBranches = 100

// A Disc is a round part of the muscle's section.
type Disc struct {
	X      float64 `json:"x"`      // mm
	Y      float64 `json:"y"`      // mm
	Radius float64 `json:"radius"` // mm
}

// A Branch is a branch of an axon, with its patch of the territory.
type Branch struct {
	Disc
	Z float64 `json:"z"` // the middle of its end-plate zone, mm
}

// draw returns a point that is uniform in the part of the disc that lies within
// a radius of the origin, as the disc's centre must.
func (d Disc) draw(within float64, rng *rand.Rand) (x, y float64) {
	for {
		x, y = d.Radius*(2*rng.Float64()-1), d.Radius*(2*rng.Float64()-1)
		if x*x+y*y > d.Radius*d.Radius {
			continue
		}
		x, y = x+d.X, y+d.Y
		if x*x+y*y <= within*within {
			return x, y
		}
	}
}

// An axon says how a territory is shared out among branches.
type axon struct {
	territory Disc
	branches  int
	z, spread float64 // the mean and the deviation of the middles of the branches' end-plate zones, mm
	within    float64 // the radius of the muscle about the origin, mm
}

// draw returns the branches, which keep apart as far as a few tries allow.
func (a axon) draw(rng *rand.Rand) (branches []Branch) {
	for range a.branches {
		patch := a.nextPatch(branches, rng)
		branches = append(branches, Branch{patch, a.z + a.spread*rng.NormFloat64()})
	}
	return branches
}

// nextPatch draws a few patches of the territory, and returns the one farthest from those that are taken.
func (a axon) nextPatch(taken []Branch, rng *rand.Rand) (patch Disc) {
	const (
		tries = 3
		cover = 0.6 // about the share of the territory that several patches fill; the rest is silent
	)
	radius := a.territory.Radius / math.Sqrt(1+float64(a.branches-1)/cover)
	centres, widest := Disc{a.territory.X, a.territory.Y, a.territory.Radius - radius}, -1.0
	for range tries {
		x, y := centres.draw(a.within, rng)
		gap := math.Inf(1)
		for _, other := range taken {
			gap = min(gap, math.Hypot(x-other.X, y-other.Y))
		}
		if gap > widest {
			patch, widest = Disc{x, y, radius}, gap
		}
	}
	return patch
}
