package reconstruct

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// A leftover says how much of a scan a fit leaves unexplained.
type leftover struct {
	// These are sums of squares over the whole scan, in µV².
	residual, expected, signal float64
	others                     float64 // the part of the residual that other units account for
	// These are in the view, where noise and jitter have a variance of one.
	pattern, weighted float64 // of the residual and of the data
	usual, chance     float64 // the mean and the deviation of the pattern, for noise
}

// leftoverOf compares a scan with the potential of a state. An offset of a trace's baseline does not count.
func (p *problem) leftoverOf(s state, potential *electrode.Scan, jitterPower float64) leftover {
	grid := p.setup.Grid
	l := leftover{expected: square(p.noise)*float64(grid.Samples*grid.Positions) + jitterPower}
	var rest, before, fitted []float64
	var rough float64
	for position := range grid.Positions {
		rest, before = p.scan.Trace(before, position), rest
		fitted = potential.Trace(fitted, position)
		floats.Sub(rest, fitted)
		floats.AddConst(-stat.Mean(rest, nil), rest)
		l.residual, l.signal = l.residual+floats.Dot(rest, rest), l.signal+floats.Dot(fitted, fitted)
		if position > 0 {
			rough += square(floats.Distance(rest, before, 2)) / 2
		}
	}
	if p.busy {
		l.others = max(rough-l.expected, 0)
	}
	l.weighted = p.weigh(p.target, nil)
	misfit, size := p.evaluate(s).misfit, float64(p.field.view.size())
	l.pattern = p.pattern()
	l.chance = math.Sqrt(size) * clamp((misfit-l.pattern)/size, 1, 2)
	if p.smoothed {
		l.usual = size
	}
	return l
}

// ratio returns the RMS of the residual, over that which noise, jitter and any other units would give.
func (l leftover) ratio() float64 { return math.Sqrt(l.residual / (l.expected + l.others)) }

// objection returns why a fit does not explain its scan, with a remedy on a second line, or "" if it does.
func (a appraisal) objection(start Start, l leftover, members []member) string {
	// The share of the signal's RMS by which the model may miss: its own precision, or the doubt about its physics.
	miss, remedy := 0.003, "let the conditions be fitted, and check the scan's sign and geometry"
	if start.uncertain() {
		miss, remedy = a.tolerance, "check the scan's sign and geometry, and that it holds one unit"
	}
	if a.smoothed {
		remedy = "it has been cleaned, which smooths the spikes too: give the scan as it was before"
	}
	const (
		loud        = 1.2 // times the RMS that is expected
		significant = 4.5 // deviations
		likelier    = 1.3 // the logarithm of odds of nearly four to one
	)
	fibres, most := float64(len(members)), start.Ranges[model.N0].High
	switch {
	case l.pattern > l.usual+significant*l.chance+square(miss)*l.weighted:
		return fmt.Sprintf("the residual has a pattern, of %.2g%% of the scan's size\n%s",
			100*math.Sqrt(l.pattern/l.weighted), remedy)
	case l.residual > square(loud)*(l.expected+l.others)+square(2*miss)*l.signal:
		return fmt.Sprintf("the residual is %.3g times what noise and jitter would leave\n%s", l.ratio(), remedy)
	case a.prior.crowded:
	case fibres > most+2:
		return fmt.Sprintf("it takes %g fibres, and a unit is assumed to have at most %g\n"+
			"it may hold two units, or one that needs a wider range of n0", fibres, most)
	case start.branchSpread() == 0 && secondUnitOdds(members, start.Ranges) > likelier:
		return "the fibres fall into two groups, too unlike to be of one unit\nit probably holds a second unit"
	case a.sizeMisfit() > 2*fibres+15:
		return "it takes fibres whose sizes do not go with their velocities\n" + remedy
	}
	return ""
}

// sizeMisfit returns the χ² of the fibres' sizes.
func (a appraisal) sizeMisfit() (sum float64) {
	for _, f := range a.now.fibres {
		sum += square(a.prior.excessSize(&a.now.shared, f) / a.prior.sizeSpread(f, 0))
	}
	return sum
}
