package reconstruct

import (
	"math"

	"github.com/scanemg/scanemg/model"
)

// A belief is a Gaussian within bounds. With no spread, its parameter is fixed.
type belief struct {
	mean, spread float64
	bounds       model.Range
}

func (b belief) free() bool { return b.spread > 0 }

// A prior is what is believed of the fibres before the fit. It is weak but for their sizes,
// and settles only what the scan leaves open.
type prior struct {
	shared [sharedParameters]belief
	x, y   belief // of a fibre, mm
	count  belief // of the fibres; its upper bound is the most that are fitted
	// The spreads of a fibre about its unit.
	logVelocity, distance, logSize float64
	reference                      float64 // the logVelocity that the exponents count from
	origin                         float64 // when the end plates fire, ms
	// crowded says that the unit has more fibres than can be fitted, so that a far one stands for several.
	crowded bool
}

// means returns the shared parameters that are expected.
func (p *prior) means() (s shared) {
	for i, b := range p.shared {
		s[i] = b.mean
	}
	return s
}

// atOwnVelocity returns conditions that give every fibre the τ and the gain of one with the unit's mean velocity.
func (p *prior) atOwnVelocity(s shared) shared {
	faster := s[meanLogVelocity] - p.reference
	s[logTau] -= s[tauExponent] * faster
	s[logGain] += s[sizeExponent] * faster
	s[tauExponent], s[sizeExponent] = 0, 0
	return s
}

// A term is one residual of the prior, whose square counts as χ² does.
type term struct {
	value  float64
	slopes [4]slope // those that are not used are zero
}

// A slope is the derivative of a term in a parameter of one fibre, or in a shared one.
type slope struct {
	fibre, parameter int
	value            float64
}

// ofAll is the fibre of a slope in a shared parameter.
const ofAll = -1

// side returns the side of the corridor that most of the unit is on, as 1 or −1.
func (s state) side() float64 {
	var sum float64
	for _, f := range s.fibres {
		sum += f[atX]
	}
	return math.Copysign(1, sum)
}

// distanceOf returns how far a fibre's end plate lies from the corridor, in mm.
func (p *prior) distanceOf(f fibre) float64 { return f.velocity() * (f[arrival] - p.origin) }

// usualSize returns the logSize that the conditions give a fibre.
func (p *prior) usualSize(s *shared, f fibre) float64 {
	return s[logGain] + s[sizeExponent]*(f[logVelocity]-p.reference)
}

// excessSize returns the logarithm of how many fibres one stands for.
func (p *prior) excessSize(s *shared, f fibre) float64 { return f[logSize] - p.usualSize(s, f) }

// sizeSpread returns the spread of a fibre's logSize, which is at least slack.
func (p *prior) sizeSpread(f fibre, slack float64) float64 {
	const near, growth = 0.35, 1.5 // mm, and 1/mm
	if p.crowded {
		return max(p.logSize+clamp(growth*(math.Abs(f[atX])-near), 0, 2), slack)
	}
	return max(p.logSize, slack)
}

// eachTerm visits the prior's residuals. Slack loosens its hold on the fibres' sizes.
func (p *prior) eachTerm(s state, slack float64, visit func(term)) {
	scaled := func(value, spread float64, slopes ...slope) {
		t := term{value: value / spread}
		for i, sl := range slopes {
			t.slopes[i] = slope{sl.fibre, sl.parameter, sl.value / spread}
		}
		visit(t)
	}
	for parameter, b := range p.shared {
		if b.free() {
			scaled(s.shared[parameter]-b.mean, b.spread, slope{ofAll, parameter, 1})
		}
	}
	centre := s.side() * math.Abs(p.x.mean)
	for i, f := range s.fibres {
		distance := p.distanceOf(f)
		scaled(f[atX]-centre, p.x.spread, slope{i, atX, 1})
		scaled(f[atY]-p.y.mean, p.y.spread, slope{i, atY, 1})
		scaled(f[logVelocity]-s.shared[meanLogVelocity], p.logVelocity,
			slope{i, logVelocity, 1}, slope{ofAll, meanLogVelocity, -1})
		scaled(distance-s.shared[meanDistance], p.distance,
			slope{i, arrival, f.velocity()}, slope{i, logVelocity, distance}, slope{ofAll, meanDistance, -1})
		scaled(p.excessSize(&s.shared, f), p.sizeSpread(f, slack),
			slope{i, logSize, 1}, slope{i, logVelocity, -s.shared[sizeExponent]},
			slope{ofAll, logGain, -1}, slope{ofAll, sizeExponent, p.reference - f[logVelocity]})
	}
}

// cost returns the sum of the terms' squares.
func (p *prior) cost(s state, slack float64) (sum float64) {
	p.eachTerm(s, slack, func(t term) { sum += square(t.value) })
	return sum
}

// choiceCost returns the cost of what no small step changes: the number of fibres, and the unit's side.
func (p *prior) choiceCost(s state) float64 {
	// Any fibre must beat the best match that noise gives by chance, and each must pay for its parameters.
	const first, each, otherSide = 20, 8, 8
	count := float64(len(s.fibres))
	if count == 0 {
		return 0
	}
	cost := first + each*count + square(max(count-p.count.mean, 0)/p.count.spread)
	if s.side()*p.x.mean < 0 {
		cost += otherSide
	}
	return cost
}

// typicalArrival returns the mean and the spread of the arrivals, in ms.
func (p *prior) typicalArrival(s state) (mean, spread float64) {
	velocity := math.Exp(s.shared[meanLogVelocity])
	travel := s.shared[meanDistance] / velocity
	spread = math.Hypot(p.distance/velocity, travel*p.logVelocity)
	if len(s.fibres) == 0 {
		unknown := math.Hypot(p.shared[meanDistance].spread/velocity, travel*p.shared[meanLogVelocity].spread)
		spread = math.Hypot(spread, unknown)
	}
	return p.origin + travel, spread
}

// typicalFibre returns the likeliest fibre with that place and arrival.
func (p *prior) typicalFibre(s state, x, y, time float64) fibre {
	f := fibre{atX: x, atY: y, arrival: time, logVelocity: s.shared[meanLogVelocity]}
	if distance := p.distanceOf(f); distance > 0 {
		share := square(distance*p.logVelocity) / (square(distance*p.logVelocity) + square(p.distance))
		f[logVelocity] += clamp(share*math.Log(s.shared[meanDistance]/distance), -0.5, 0.5)
	}
	f[logVelocity] = clamp(f[logVelocity], slowest, fastest)
	f[logSize] = p.usualSize(&s.shared, f)
	return f
}

// The bounds of a fibre's logVelocity.
var slowest, fastest = math.Log(model.MinVelocity) + 1e-9, math.Log(15)
