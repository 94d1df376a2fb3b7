package reconstruct

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/estimator"
)

// A Fibre is one fitted fibre, with 90% intervals.
type Fibre struct {
	X estimator.Estimate `json:"x"` // across the corridor, mm
	Y estimator.Estimate `json:"y"` // along the corridor, mm
	Z estimator.Estimate `json:"z"` // its end plate, mm
	V estimator.Estimate `json:"v"` // its velocity, m/s
	// Arrival is when its wave passes the needle, in ms. A scan tells that far better than Z or V.
	Arrival estimator.Estimate `json:"arrival"`
	// Resolved says that the scan is explained, and pins this down as one fibre: within 0.1 mm in
	// its distance from the corridor and in Y, and within 0.1 ms in Arrival. Any other fibre
	// only stands for a part of the unit. It may not exist, and its intervals do not hold.
	Resolved bool `json:"resolved"`
	// EitherSide says that the fibre may as well lie mirrored in the corridor.
	// The interval of X then spans both places.
	EitherSide bool `json:"either_side"`
	// Size is that of its potential, over that of one fibre of its velocity. It is near 1,
	// but in the far part of a large unit, where one fitted fibre stands for several.
	Size float64 `json:"size"`
	// Ellipse holds its place, on the side that is given, nine times in ten.
	Ellipse Ellipse `json:"ellipse"`
}

// An Ellipse lies about a fibre in the section across the muscle.
type Ellipse struct {
	Major float64 `json:"major"` // half its length, mm
	Minor float64 `json:"minor"` // half its width, mm
	Angle float64 `json:"angle"` // of its length, from +x toward +y, in degrees
}

// A rival is another answer that the search came upon.
type rival struct {
	state
	handicap float64 // by which its cost is higher
}

// closeRivals returns those of the search's rivals that the scan does not rule out.
func (s *search) closeRivals() (rivals []rival) {
	const ruledOut = 12 // as a handicap: one chance in 400
	cost := s.cost(s.now)
	for _, other := range s.rivals {
		if handicap := s.cost(s.evaluate(other)) - cost; handicap < ruledOut {
			rivals = append(rivals, rival{other, handicap})
		}
	}
	return rivals
}

// An appraisal holds what is needed to say how well each fibre is known.
type appraisal struct {
	*search
	// Tight is the covariance as the prior has it. In loose the fibres' sizes are free, which
	// stands for not knowing how many fibres share a part of the potential.
	tight, loose covariance
	others       []rival
}

// resolved reports whether the scan pins fibre i down, if it is explained.
func (a appraisal) resolved(i int) bool {
	const (
		sharp  = 0.045 // the most error of its place, mm, and of its arrival, ms
		single = 0.3   // the most error of its logSize, were that free
		steady = 0.08  // the most that it may be apart from its like in a rival
		// With an unknown gain, two close fibres may be one with a potential of an odd shape.
		// And one may be two that lie the further apart, the further off they are.
		twin, farBlur = 0.13, 0.05
	)
	f := a.now.fibres[i]
	blur := max(math.Hypot(a.loose.of(i, atX), a.loose.of(i, atY)), a.loose.of(i, arrival))
	if a.prior.shared[logGain].free() {
		blur = math.Hypot(blur, farBlur*f[atX])
		if _, apart := a.now.without(i).nearest(f); apart < twin {
			return false
		}
	}
	excess := math.Abs(a.prior.excessSize(&a.now.shared, f))
	if blur > sharp || a.loose.of(i, logSize) > single || excess > min(4*a.prior.sizeSpread(f, 0), single) {
		return false
	}
	return !slices.ContainsFunc(a.others, func(other rival) bool {
		_, apart := other.nearest(f)
		return apart > steady
	})
}

// describe returns fibre i with its intervals. They also hold its place in each rival that is about as likely.
func (a appraisal) describe(i int) Fibre {
	const (
		asLikely = 4   // as a handicap: one chance in eight
		wider    = 1.1 // for the answers that the search has not come upon
	)
	f := a.now.fibres[i]
	spread := func(sum ...slope) float64 { return wider * a.tight.spread(sum...) }
	about := func(value, spread float64) estimator.Estimate {
		return estimator.Estimate{Value: value, Low: value - z90*spread, High: value + z90*spread}
	}
	distance, velocity := a.prior.distanceOf(f), f.velocity()
	along := spread(slope{i, arrival, velocity}, slope{i, logVelocity, distance})
	d := Fibre{
		X:          about(f[atX], spread(slope{i, atX, 1})),
		Y:          about(f[atY], spread(slope{i, atY, 1})),
		Z:          about(a.setup.Z-a.way*distance, along),
		V:          about(velocity, spread(slope{i, logVelocity, velocity})),
		Arrival:    about(f[arrival], spread(slope{i, arrival, 1})),
		Resolved:   a.resolved(i),
		EitherSide: !a.audited(f),
		Size:       math.Exp(a.prior.excessSize(&a.now.shared, f)),
		Ellipse:    a.ellipse(i),
	}
	for _, other := range a.others {
		j, _ := other.nearest(f)
		if j < 0 || other.handicap > asLikely {
			continue
		}
		g := other.fibres[j]
		d.EitherSide = d.EitherSide || g[atX]*f[atX] < 0 && math.Abs(g[atX]-f[atX]) > d.X.High-d.X.Value
		include(&d.X, math.Copysign(g[atX], f[atX]))
		include(&d.Y, g[atY])
		include(&d.Z, a.setup.Z-a.way*a.prior.distanceOf(g))
		include(&d.V, g.velocity())
		include(&d.Arrival, g[arrival])
	}
	if d.EitherSide {
		include(&d.X, -d.X.Low, -d.X.High)
	}
	d.X = estimator.Estimate{Value: a.setup.X + d.X.Value, Low: a.setup.X + d.X.Low, High: a.setup.X + d.X.High}
	return d
}

// include widens an interval to hold some values.
func include(e *estimator.Estimate, values ...float64) {
	for _, value := range values {
		e.Low, e.High = min(e.Low, value), max(e.High, value)
	}
}

func (a appraisal) ellipse(i int) Ellipse {
	const reach = 2.146 // √(−2 ln 0.1) deviations hold nine tenths of a Gaussian in the plane
	x, y := []slope{{i, atX, 1}}, []slope{{i, atY, 1}}
	xx, yy, xy := a.tight.between(x, x), a.tight.between(y, y), a.tight.between(x, y)
	mean, swing := (xx+yy)/2, math.Hypot((xx-yy)/2, xy)
	return Ellipse{
		Major: reach * math.Sqrt(mean+swing), Minor: reach * math.Sqrt(max(mean-swing, 0)),
		Angle: math.Atan2(2*xy, xx-yy) / 2 * 180 / math.Pi,
	}
}
