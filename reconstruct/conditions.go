package reconstruct

import (
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// A coding says how a condition is held in a shared parameter.
type coding struct {
	of        scene.Condition
	parameter int
	to, from  func(float64) float64
	limits    model.Range // of the parameter
}

// codings returns those of the conditions that least squares fits. Where a condition
// can be absent, that is a parameter of zero, from which the rest of its range follows smoothly.
func codings(grid electrode.Grid) []coding {
	same := func(x float64) float64 { return x }
	logarithm := func(of scene.Condition, parameter int) coding {
		const inside = 1e-9 // so that rounding does not lead past a limit
		limits := model.Range{Low: math.Log(of.Limits().Low) + inside, High: math.Log(of.Limits().High) - inside}
		return coding{of, parameter, math.Log, math.Exp, limits}
	}
	return []coding{
		logarithm(scene.Gain, logGain),
		logarithm(scene.Tau, logTau),
		logarithm(scene.Anisotropy, logAnisotropy),
		logarithm(scene.TailTime, logTailTime),
		{scene.TailShare, tailShare, same, same, scene.TailShare.Limits()},
		{
			scene.BandLow, highPass,
			func(edge float64) float64 { return highPassOf(edge, grid) },
			func(x float64) float64 { return edgeOf(x, grid) },
			model.Range{High: highPassOf(0.49*grid.Rate, grid)},
		},
		{
			scene.BandHigh, lowPass,
			func(edge float64) float64 { return lowPassOf(edge, grid) },
			func(x float64) float64 { return edgeOf(1/x, grid) },
			model.Range{High: math.Inf(1)},
		},
		{
			scene.Cannula, cannula,
			func(length float64) float64 {
				if length == 0 {
					return 0
				}
				return 1 / length
			},
			func(x float64) float64 { return min(1/x, longestCannula) },
			model.Range{High: math.Inf(1)},
		},
	}
}

// spread returns how a condition may vary. It is fixed at the setup's value unless the start says more.
func (s Start) spread(of scene.Condition) scene.Spread {
	return s.Conditions.SpreadIn(scene.Scene{Setup: s.Setup}, of)
}

// belief returns that of a condition with a spread. The fit may stray past the range by half its width.
func (c coding) belief(s scene.Spread) belief {
	low, high := min(c.to(s.Low), c.to(s.High)), max(c.to(s.Low), c.to(s.High))
	if s.None > 0 {
		low = 0
	}
	width := high - low
	return belief{
		mean:   clamp(low+width*(1-s.None)/2, c.limits.Low, c.limits.High),
		spread: width / 3,
		bounds: model.Range{Low: max(low-width/2, c.limits.Low), High: min(high+width/2, c.limits.High)},
	}
}

// estimate returns a condition's value and interval from its parameter's.
func (c coding) estimate(m measurement, b belief) estimator.Estimate {
	low, high := c.from(max(m.value-z90*m.spread, b.bounds.Low)), c.from(min(m.value+z90*m.spread, b.bounds.High))
	value := c.from(m.value)
	return estimator.Estimate{Value: value, Low: min(low, high, value), High: max(low, high, value)}
}

// conditions returns each condition with its interval. The gain and τ are those at the unit's own velocity.
func (a appraisal) conditions(start Start) map[string]estimator.Estimate {
	spread := func(sum ...slope) float64 {
		if len(a.now.fibres) == 0 {
			return a.prior.shared[sum[0].parameter].spread
		}
		return a.tight.spread(sum...)
	}
	about := func(value, spread float64) estimator.Estimate {
		return estimator.Estimate{Value: value, Low: max(value-z90*spread, 0), High: value + z90*spread}
	}
	own := a.prior.atOwnVelocity(a.now.shared)
	faster := own[meanLogVelocity] - a.prior.reference
	laws := map[int]slope{logTau: {ofAll, tauExponent, -faster}, logGain: {ofAll, sizeExponent, faster}}

	all := map[string]estimator.Estimate{}
	for _, c := range codings(a.setup.Grid) {
		all[c.of.String()] = about(start.spread(c.of).Low, 0)
		if b := a.prior.shared[c.parameter]; b.free() {
			m := measurement{own[c.parameter], spread(slope{ofAll, c.parameter, 1}, laws[c.parameter])}
			all[c.of.String()] = c.estimate(m, b)
		}
	}
	jitter, length := measurement{value: a.jitter.mean}, a.length
	if a.jitter.free() {
		jitter.spread = a.measureJitter(a.now.state).spread
	}
	if length.spread > 0 { // the scan gives the time to the tendon, and not the way
		stretch := spread(slope{ofAll, meanLogVelocity, length.value - a.setup.Z})
		length.spread = math.Hypot(length.spread, stretch)
	}
	const noiseError = 0.01
	all[scene.Jitter.String()] = about(jitter.value, jitter.spread)
	all[scene.FibreLength.String()] = about(length.value, length.spread)
	all[scene.Noise.String()] = about(a.noise, noiseError*a.noise)
	return all
}
