package reconstruct

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/combin"

	"github.com/scanemg/scanemg/model"
)

// secondUnitOdds returns the logarithm of the odds that the fibres are of two units, and not of one.
//
// Enough fibres can fit any number of units, so the residual cannot tell. But the fibres of two units
// fall into two groups. This is the Bayes factor, summed over the likeliest ways to share them out.
func secondUnitOdds(members []member, ranges model.Ranges) float64 {
	if len(members) < 2 {
		return math.Inf(-1)
	}
	g := newGrouping(members, ranges)
	best, bestWay := math.Inf(-1), make([]bool, len(members))
	for _, trait := range []func(member) float64{
		func(m member) float64 { return m.x },
		func(m member) float64 { return m.y },
		func(m member) float64 { return m.logVelocity.value },
		func(m member) float64 { return m.travel.value },
		func(m member) float64 { return m.travel.value * math.Exp(m.logVelocity.value) },
	} {
		way := make([]bool, len(members))
		for _, cut := range members {
			for i, m := range members {
				way[i] = trait(m) > trait(cut)
			}
			if value := g.shared(way); value > best {
				best = value
				copy(bestWay, way)
			}
		}
	}
	// Moving one fibre at a time finds a better way, and counts the ways that are nearly as good.
	var nearby float64
	for round := 0; round < 2 && !math.IsInf(best, -1); round++ {
		nearby = 0
		for i := range bestWay {
			bestWay[i] = !bestWay[i]
			value := g.shared(bestWay)
			nearby += math.Log1p(math.Exp(-math.Abs(value - best)))
			if value > best {
				best = value
			} else {
				bestWay[i] = !bestWay[i]
			}
		}
	}
	return best + nearby - g.evidence(everyIndex(len(members)))
}

// A grouping gives the likelihood that some fibres are one unit's, over all that the unit's parameters may be.
// The prior of a centre or a mean is flat, at the density that its range gives, but does not end with the range.
type grouping struct {
	members []member
	ranges  model.Ranges
	discs   [][]float64 // for each member, its likelihood in each of many territories
	weight  float64     // the prior of each of those
	product []float64   // scratch
}

// spreadSteps is how many values of a radius, a width or a deviation are tried.
const spreadSteps = 7

// spreadAt returns one of those that span a range.
func spreadAt(r model.Range, step int) float64 { return r.At((float64(step) + 0.5) / spreadSteps) }

func width(r model.Range) float64 { return r.High - r.Low }

func newGrouping(members []member, ranges model.Ranges) *grouping {
	const steps = 20
	g := &grouping{members: members, ranges: ranges, discs: make([][]float64, len(members))}
	var xs, ys []float64
	for _, m := range members {
		xs, ys = append(xs, m.x), append(ys, m.y)
	}
	margin := max(ranges[model.R0].At(0.25), 0.1)
	xs = floats.Span(make([]float64, steps), slices.Min(xs)-margin, slices.Max(xs)+margin)
	ys = floats.Span(make([]float64, steps), slices.Min(ys)-margin, slices.Max(ys)+margin)
	dx, dy := xs[1]-xs[0], ys[1]-ys[0]
	g.weight = dx * dy / max(width(ranges[model.X0]), dx) / max(width(ranges[model.Y0]), dy) / spreadSteps
	for i, m := range members {
		m.blur = math.Hypot(m.blur, max(dx, dy)/3)
		for _, x := range xs {
			for _, y := range ys {
				for step := range spreadSteps {
					g.discs[i] = append(g.discs[i], m.inTerritory(x, y, spreadAt(ranges[model.R0], step)))
				}
			}
		}
	}
	g.product = make([]float64, len(g.discs[0]))
	return g
}

// shared returns the logarithm of the likelihood and the prior of one way to share the fibres out between two units.
func (g *grouping) shared(second []bool) float64 {
	var a, b []int
	for i, is := range second {
		if is {
			b = append(b, i)
		} else {
			a = append(a, i)
		}
	}
	if len(a) == 0 || len(b) == 0 {
		return math.Inf(-1)
	}
	n := float64(len(second))
	return g.evidence(a) + g.evidence(b) - math.Log(n/2) - combin.LogGeneralizedBinomial(n, float64(len(b)))
}

// evidence returns the logarithm of the likelihood of some members, up to a constant for each.
func (g *grouping) evidence(group []int) float64 {
	copy(g.product, g.discs[group[0]])
	for _, i := range group[1:] {
		floats.Mul(g.product, g.discs[i])
	}
	velocities, v0, cov := g.velocityEvidence(group)
	return math.Log(g.weight*floats.Sum(g.product)) + velocities + g.endPlateEvidence(group, v0, cov)
}

// velocityEvidence also returns the likeliest mean and variation of the velocities.
func (g *grouping) velocityEvidence(group []int) (evidence, v0, cov float64) {
	room := math.Log(g.ranges[model.V0].High / g.ranges[model.V0].Low)
	var terms []float64
	for step := range spreadSteps {
		spread := spreadAt(g.ranges[model.CoV], step)
		var weights, sum, squares, logs float64
		for _, i := range group {
			value := g.members[i].logVelocity
			weight := 1 / (square(spread) + square(value.spread))
			weights, sum, squares = weights+weight, sum+weight*value.value, squares+weight*square(value.value)
			logs += math.Log(weight)
		}
		term := (logs - squares + square(sum)/weights - math.Log1p(square(room)*weights/(2*math.Pi))) / 2
		terms = append(terms, term)
		if term == slices.Max(terms) {
			v0, cov = math.Exp(sum/weights), spread
		}
	}
	return floats.LogSumExp(terms) - math.Log(spreadSteps), v0, cov
}

// endPlateEvidence is that of the arrivals, given the velocities.
func (g *grouping) endPlateEvidence(group []int, v0, cov float64) float64 {
	const steps = 12
	distances := make([]measurement, len(group))
	low, high := math.Inf(1), math.Inf(-1)
	for k, i := range group {
		distances[k] = g.members[i].distance(v0, cov)
		low, high = min(low, distances[k].value), max(high, distances[k].value)
	}
	var sum float64
	for step := range spreadSteps {
		zone := spreadAt(g.ranges[model.DZ], step)
		reach := max(zone-(high-low), 0)/2 + 2*distances[0].spread + 0.2 // of the centres that are likely
		for place := range steps {
			centre, product := (low+high)/2+reach*(2*(float64(place)+0.5)/steps-1), 1.0
			for _, distance := range distances {
				product *= inZone(distance, centre, zone)
			}
			sum += product * 2 * reach / steps / max(width(g.ranges[model.Z0]), 2*reach)
		}
	}
	return math.Log(sum/spreadSteps) + float64(len(group))*math.Log(v0)
}
