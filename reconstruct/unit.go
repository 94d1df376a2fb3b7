package reconstruct

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/model"
)

// A member is what the scan says of one fibre as a draw from its unit.
// The errors leave out what all fibres share, such as a wrong scale of their velocities.
type member struct {
	x, y        float64 // mm
	eitherSide  bool
	blur        float64     // the error of its place, mm
	logVelocity measurement // without the prior's pull
	travel      measurement // from its end plate to the corridor, ms
}

// members returns one for each fibre, and the error that their velocities' logarithms share.
func (a appraisal) members(fibres []Fibre) (members []member, common float64) {
	const vagueBlur, vagueLateness = 0.1, 0.05 // more error for a fibre that is not resolved, mm and ms
	n := float64(len(fibres))
	var mean []slope
	for i := range fibres {
		mean = append(mean, slope{i, logVelocity, -1 / n})
	}
	for i, f := range a.now.fibres {
		blur, late := math.Hypot(a.tight.of(i, atX), a.tight.of(i, atY)), a.tight.of(i, arrival)
		if !fibres[i].Resolved {
			blur, late = math.Hypot(blur, vagueBlur), math.Hypot(late, vagueLateness)
		}
		// Dividing the posterior by the prior's two Gaussians leaves the scan's own.
		distance, own := a.prior.distanceOf(f), square(a.tight.spread(append(mean, slope{i, logVelocity, 1})...))
		held := 1/square(a.prior.logVelocity) + square(distance/a.prior.distance)
		pull := (f[logVelocity]-a.now.shared[meanLogVelocity])/square(a.prior.logVelocity) +
			distance*(distance-a.now.shared[meanDistance])/square(a.prior.distance)
		variance := 1 / max(1/max(own, 1e-8)-held, held/4)
		members = append(members, member{
			x: f[atX], y: f[atY], blur: blur, eitherSide: fibres[i].EitherSide || !fibres[i].Resolved,
			logVelocity: measurement{f[logVelocity] + variance*pull, math.Sqrt(variance)},
			travel:      measurement{f[arrival] - a.prior.origin, late},
		})
	}
	return members, a.tight.spread(mean...)
}

// unitEstimates returns the unit's parameters, given its fibres and the start's estimates.
func (a appraisal) unitEstimates(start Start, fibres []Fibre) map[string]estimator.Estimate {
	estimates := map[string]estimator.Estimate{}
	maps.Copy(estimates, start.Estimates)
	members, common := a.members(fibres)
	keep := func(parameters []model.Parameter, draws [][]float64) {
		for i, p := range parameters {
			slices.Sort(draws[i])
			r := start.Ranges[p]
			at := func(share float64) float64 {
				return clamp(stat.Quantile(share, stat.Empirical, draws[i], nil), r.Low, r.High)
			}
			low, high := at(0.05), at(0.95)
			value := clamp(stat.Mean(draws[i], nil), low, high)
			estimates[p.String()] = estimator.Estimate{Value: value, Low: low, High: high}
		}
	}

	// With an unknown gain, the far part of a unit may be fitted by too few fibres, and those too near.
	complete := 1.0
	if a.prior.shared[logGain].free() {
		complete = min(countResolved(fibres)/max(float64(len(fibres)), start.estimate(model.N0).Value)+0.1, 1)
	}

	territory := []model.Parameter{model.X0, model.Y0, model.R0}
	keep(territory, drawPosterior(a.rng, start, territory, complete, func(u model.Unit) (sum float64) {
		for _, m := range members {
			sum += math.Log(m.inTerritory(u.X0-a.setup.X, u.Y0, u.R0))
		}
		return sum
	}))

	timing := []model.Parameter{model.V0, model.Z0, model.DZ, model.CoV}
	draws := drawPosterior(a.rng, start, timing, 1, func(u model.Unit) (sum float64) {
		for _, m := range members {
			sum += math.Log(m.atVelocity(u.V0, u.CoV) * inZone(m.distance(u.V0, u.CoV), a.way*(a.setup.Z-u.Z0), u.DZ))
		}
		return sum
	})
	for i := range draws[0] {
		scale := math.Exp(common * a.rng.NormFloat64())
		draws[0][i], draws[1][i] = scale*draws[0][i], a.setup.Z+scale*(draws[1][i]-a.setup.Z)
	}
	keep(timing, draws)
	if a.trigger {
		delete(estimates, model.Z0.String())
	}
	estimates[model.N0.String()] = countEstimate(start.estimate(model.N0), fibres, complete)
	if _, ok := estimates["density"]; ok {
		estimates["density"] = densityOf(estimates[model.N0.String()], estimates[model.R0.String()])
	}
	return estimates
}

// densityOf returns the fibres to a mm² from the estimates of their number and of the territory's radius.
func densityOf(n0, r0 estimator.Estimate) estimator.Estimate {
	value := n0.Value / (math.Pi * square(r0.Value))
	return estimator.Estimate{
		Value: value,
		Low:   value / math.Exp(math.Hypot(math.Log(n0.Value/n0.Low), 2*math.Log(r0.High/r0.Value))),
		High:  value * math.Exp(math.Hypot(math.Log(n0.High/n0.Value), 2*math.Log(r0.Value/r0.Low))),
	}
}

func countResolved(fibres []Fibre) (n float64) {
	for _, f := range fibres {
		if f.Resolved {
			n++
		}
	}
	return n
}

// countEstimate returns the number of fibres. The count of those that are fitted is exact if all are
// resolved. It is a little low otherwise, as the search leaves out a fibre that the scan can do without.
func countEstimate(network estimator.Estimate, fibres []Fibre, complete float64) estimator.Estimate {
	const missed, doubt, unknownGain = 0.08, 0.13, 0.4 // for each fibre that is not resolved
	resolved := countResolved(fibres)
	vague := float64(len(fibres)) - resolved
	count := measurement{
		value:  float64(len(fibres)) + missed*vague,
		spread: 0.15 + doubt*vague + unknownGain*(1-complete)*(network.Value+vague),
	}
	share := square(count.spread) / (square(count.spread) + square(max(spreadOf(network), 0.3)))
	value := max(count.value+share*(network.Value-count.value), resolved, 1)
	reach := z90 * min(count.spread*math.Sqrt(1-share/2), max(spreadOf(network), 0.3))
	return estimator.Estimate{
		Value: value,
		Low:   min(max(math.Round(value-reach), resolved, 1), value),
		High:  max(math.Round(value+reach), value),
	}
}

// normalBelow returns the share of a standard Gaussian that lies below z.
func normalBelow(z float64) float64 {
	const far = 6
	if math.Abs(z) > far {
		return max(math.Copysign(1, z), 0)
	}
	return math.Erfc(-z/math.Sqrt2) / 2
}

// stray is the likelihood of a fibre that its unit cannot hold, against that of one it can.
// It keeps one false fibre from ruling the estimates.
const stray = 1e-3

// inTerritory returns the likelihood of a member's place, if fibres are uniform in a disc.
func (m member) inTerritory(x0, y0, r0 float64) float64 {
	blur := max(m.blur, 0.01)
	inside := normalBelow((r0 - math.Sqrt(square(m.x-x0)+square(m.y-y0))) / blur)
	if m.eitherSide {
		inside += normalBelow((r0 - math.Sqrt(square(m.x+x0)+square(m.y-y0))) / blur)
	}
	return inside/(square(r0)+square(blur)) + stray
}

// atVelocity returns the likelihood of a member's velocity, if those of fibres are Gaussian.
func (m member) atVelocity(v0, cov float64) float64 {
	variance := square(cov) + square(m.logVelocity.spread)
	return math.Exp(-square(m.logVelocity.value-math.Log(v0))/variance/2)/math.Sqrt(variance) + stray
}

// distance returns that of a member's end plate from the corridor, in mm, given its unit's velocities.
func (m member) distance(v0, cov float64) measurement {
	const least = 0.03 // mm
	share := square(cov) / (square(cov) + square(m.logVelocity.spread))
	velocity := v0 * math.Exp(share*(m.logVelocity.value-math.Log(v0)))
	distance := velocity * m.travel.value
	variance := share*square(distance*m.logVelocity.spread) + square(velocity*m.travel.spread) + square(least)
	return measurement{distance, math.Sqrt(variance)}
}

// inZone returns the likelihood of an end plate's distance, if those of fibres are uniform in a zone.
func inZone(distance measurement, centre, zone float64) float64 {
	zone = max(zone, 0.01)
	off := math.Abs(distance.value - centre)
	inside := normalBelow((zone/2-off)/distance.spread) - normalBelow((-zone/2-off)/distance.spread)
	return inside/zone + stray/10
}

// drawPosterior returns draws of some parameters, a slice for each, by the method of Metropolis.
//
// The prior is flat in their ranges, times a power of the start's estimates. That power is below
// one because the estimator saw the same scan as the fit. It is zero for the mean velocity and
// end plate, whose estimates the fit has used already. The less complete the fibres are,
// from 1 down to 0, the less their likelihood counts and the more the estimates do.
func drawPosterior(
	rng *rand.Rand, start Start, parameters []model.Parameter,
	complete float64, likelihood func(model.Unit) float64,
) [][]float64 {
	const warmUp, sweeps = 150, 700
	const shared = 0.75 // for the errors that the fibres share
	weight, trust := shared*square(complete), 1-0.6*complete
	density := func(u model.Unit) float64 {
		sum := weight * likelihood(u)
		for _, p := range parameters {
			if e := start.estimate(p); p != model.V0 && p != model.Z0 {
				sum -= trust * square((u.Get(p)-e.Value)/max(spreadOf(e), 1e-6)) / 2
			}
		}
		return sum
	}
	var unit model.Unit
	for _, p := range parameters {
		unit.Set(p, clamp(start.estimate(p).Value, start.Ranges[p].Low, start.Ranges[p].High))
	}
	draws, now := make([][]float64, len(parameters)), density(unit)
	for sweep := range warmUp + sweeps {
		for i, p := range parameters {
			// Steps of many sizes suit a posterior of any width.
			next, r := unit, start.Ranges[p]
			next.Set(p, unit.Get(p)+(r.High-r.Low)*math.Exp(-1-4*rng.Float64())*rng.NormFloat64())
			if then := density(next); r.Contains(next.Get(p)) && then+rng.ExpFloat64() > now {
				unit, now = next, then
			}
			if sweep >= warmUp {
				draws[i] = append(draws[i], unit.Get(p))
			}
		}
	}
	return draws
}
