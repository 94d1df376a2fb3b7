package reconstruct

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// A Start is what is known of a scan before the search.
type Start struct {
	// Setup is the rig and the tissue. The grid and the noise are taken from the scan,
	// but for the noise of a scan that has been cleaned, which is taken to have been the setup's.
	Setup electrode.Setup
	// Ranges are those that one unit's parameters lie in.
	Ranges model.Ranges
	// Estimates narrow the ranges, by the parameters' names. An estimator gives them; any may be left out.
	Estimates map[string]estimator.Estimate
	// Conditions that have a spread are fitted too, and the others are the setup's. The zero value
	// is the ideal world of a simulation. For a scan from anywhere else, give [scene.Realistic].
	Conditions scene.Conditions
	// Trigger says that time zero is not the end plates' firing.
	Trigger bool
}

func (s Start) validate() error {
	if err := cmp.Or(s.Setup.Validate(), s.Ranges.Validate(), s.Conditions.Validate(s.Setup, s.Ranges)); err != nil {
		return err
	}
	for _, p := range model.Parameters() {
		e := s.estimate(p)
		if !(e.Low <= e.Value && e.Value <= e.High) || !p.Limits().Contains(e.Value) || math.IsInf(e.High-e.Low, 0) {
			return fmt.Errorf("the estimate of %v makes no sense: %g, in %g to %g", p, e.Value, e.Low, e.High)
		}
	}
	return nil
}

// z90 is how many deviations of a Gaussian a 90% interval reaches to each side.
const z90 = 1.6449

// estimate returns what is known of a parameter: the estimate if there is one, and otherwise its range.
func (s Start) estimate(p model.Parameter) estimator.Estimate {
	if e, ok := s.Estimates[p.String()]; ok {
		return e
	}
	r := s.Ranges[p]
	return estimator.Estimate{Value: r.At(0.5), Low: r.At(0.05), High: r.At(0.95)}
}

func spreadOf(e estimator.Estimate) float64 { return (e.High - e.Low) / (2 * z90) }

// uncertain reports whether any condition is fitted. The physics itself is then in some doubt too.
func (s Start) uncertain() bool {
	return slices.ContainsFunc(s.Conditions.Given(), func(c scene.Condition) bool {
		return c != scene.Noise && c != scene.Branches && c != scene.BranchSpread && !s.spread(c).Fixed()
	})
}

// branchSpread returns the most by which the end plates of the axon's branches may differ, as a deviation in mm.
func (s Start) branchSpread() float64 {
	if s.spread(scene.Branches).High <= 1 {
		return 0
	}
	return s.spread(scene.BranchSpread).High
}

const (
	// maxFibres is the most fibres that are fitted.
	maxFibres = 80
	// crowd is the number of fibres from which a unit's far fibres are not all fitted one by one.
	crowd = 40
)

// prior returns the prior of a scan whose end plates fire at time zero.
func (s Start) prior() prior {
	const doubt = 1.5 // by which an estimate's spread is widened, as it comes from the same scan
	n0, r0, v0, z0 := s.estimate(model.N0), s.estimate(model.R0), s.estimate(model.V0), s.estimate(model.Z0)
	x0, y0, dz, cov := s.estimate(model.X0), s.estimate(model.Y0), s.estimate(model.DZ), s.estimate(model.CoV)
	within := func(centre estimator.Estimate) float64 {
		return max(math.Hypot(r0.High/2, spreadOf(centre)), 0.1)
	}
	most := math.Ceil(min(1.3*n0.High+3, maxFibres))
	p := prior{
		x:           belief{mean: x0.Value - s.Setup.X, spread: within(x0)},
		y:           belief{mean: y0.Value, spread: within(y0)},
		count:       belief{n0.Value, max(doubt*spreadOf(n0), 1), model.Range{High: most}},
		logVelocity: max((cov.Value+cov.High)/2, 0.005),
		distance:    max(math.Hypot((dz.Value+dz.High)/2/math.Sqrt(12), 0.7*s.branchSpread()), 0.1),
		logSize:     0.01,
		reference:   math.Log(v0.Value),
		crowded:     n0.Value > crowd,
	}
	p.shared[meanLogVelocity] = belief{
		p.reference, max(doubt*spreadOf(v0)/v0.Value, 0.01), model.Range{Low: slowest, High: fastest},
	}
	p.shared[meanDistance] = belief{
		math.Abs(s.Setup.Z - z0.Value), max(doubt*spreadOf(z0), 0.1), model.Range{High: math.Inf(1)},
	}
	for _, c := range codings(s.Setup.Grid) {
		p.shared[c.parameter] = c.belief(s.spread(c.of))
	}
	p.doubtVelocityLaws(s.spread(scene.TauExponent).Range)
	return p
}

// doubtVelocityLaws frees the ways in which a fibre's potential goes with its velocity, on which
// textbooks differ. Some fix the action potential in time and others in space, so that τ goes as
// 1/v. And its size follows from a diameter, which the velocity gives only roughly.
func (p *prior) doubtVelocityLaws(exponents model.Range) {
	const usualVelocity = 3.7 // m/s, at which the range of τ holds; see scene.Scene.TauExponent
	tau, slower, limits := &p.shared[logTau], math.Log(usualVelocity)-p.reference, scene.Tau.Limits()
	shift, doubt := exponents.At(0.5)*slower, (exponents.High-exponents.Low)*math.Abs(slower)
	within := func(x float64) float64 { return clamp(x, math.Log(limits.Low), math.Log(limits.High)) }
	*tau = belief{
		mean: within(tau.mean + shift), spread: math.Hypot(tau.spread, doubt/3),
		bounds: model.Range{Low: within(tau.bounds.Low + shift - doubt), High: within(tau.bounds.High + shift + doubt)},
	}
	if exponents.Low < exponents.High {
		p.shared[tauExponent] = belief{0.3, 0.5, model.Range{Low: -0.5, High: 1.5}}
	}
	if p.shared[logGain].free() {
		p.shared[sizeExponent] = belief{0, 1, model.Range{Low: -4, High: 2}}
		p.logSize = 0.03
	}
}

// StartFrom returns the start that an estimator gives: the world that it was trained in, and its result
// for the scan. Known holds the values that it was given, and may be nil. A result that is out of
// range is hardly trusted. The estimator must know its conditions, as any does that can estimate a scan.
func StartFrom(e *estimator.Estimator, r estimator.Result, known map[string]float64) Start {
	world, _ := e.Conditions()
	s := Start{
		Setup: world.Setup, Ranges: world.Ranges, Conditions: world.Spreads, Trigger: world.Trigger,
		Estimates: r.Estimates,
	}
	var doubt float64
	if r.OutOfRange {
		doubt = 1
	}
	s.Estimates = s.widened(doubt)
	for name, value := range known {
		if c, err := scene.ParseCondition(name); err == nil {
			s.Conditions.Fix(c, value)
		} else if p, err := model.ParseParameter(name); err == nil {
			s.Ranges[p] = model.Range{Low: value, High: value}
			s.Estimates[p.String()] = estimator.Estimate{Value: value, Low: value, High: value}
		}
	}
	return s
}

// widened returns a copy of the estimates, with each interval taken a share of the way to its range.
func (s Start) widened(share float64) map[string]estimator.Estimate {
	wide := map[string]estimator.Estimate{}
	maps.Copy(wide, s.Estimates)
	for _, p := range model.Parameters() {
		if e, ok := wide[p.String()]; ok {
			e.Low += share * min(s.Ranges[p].Low-e.Low, 0)
			e.High += share * max(s.Ranges[p].High-e.High, 0)
			wide[p.String()] = e
		}
	}
	return wide
}

// Realistic returns the start with its conditions fitted. If they were ideal, they become those of
// [scene.Realistic] but for any that were given, and the estimates, which assumed them, are trusted less.
func (s Start) Realistic() Start {
	if s.uncertain() {
		return s
	}
	given, rig := s.Conditions, scene.Scene{Setup: s.Setup}
	s.Conditions, s.Estimates = scene.Realistic(s.Setup), s.widened(0.5)
	for _, c := range [...]scene.Condition{scene.BandLow, scene.BandHigh, scene.Cannula} {
		if rig.Get(c) != 0 {
			s.Conditions.Fix(c, rig.Get(c))
		}
	}
	for _, c := range given.Given() {
		spread, _ := given.Spread(c)
		s.Conditions.Set(c, spread)
	}
	return s
}

// Ideal returns the start with each condition that would be fitted left at the setup's value.
func (s Start) Ideal() Start {
	given := s.Conditions
	s.Conditions = scene.Conditions{}
	for _, c := range given.Given() {
		if spread, _ := given.Spread(c); spread.Fixed() || c == scene.Branches || c == scene.BranchSpread {
			s.Conditions.Set(c, spread)
		}
	}
	return s
}

// Moved returns the start for a scan whose positions lie so many mm above those that its range of y0 is for.
// The estimates stay: they are taken to be of the scan's own positions.
func (s Start) Moved(shift float64) Start {
	s.Ranges[model.Y0].Low += shift
	s.Ranges[model.Y0].High += shift
	return s
}
