package studies

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
)

var (
	robustnessUnits = Size{
		Name: "units", Usage: "motor units to train each estimator on", Default: 100_000, Min: 500, Max: 500_000,
	}
	levelUnits = Size{
		Name: "test-units", Usage: "fresh motor units at each level of a condition", Default: 500, Min: 20, Max: 20_000,
	}
)

func init() {
	register(Study{
		Name: "robustness", Summary: "How the estimators fare when the tissue or the rig is not as assumed",
		Setup: electrode.DefaultSetup(), Sizes: []Size{robustnessUnits, levelUnits}, Estimators: true, run: robustness,
	})
}

// The two estimators, by their places in a pair.
const ideal, realistic = 0, 1

var worlds = [2]string{ideal: "ideal", realistic: "realistic"}

// keyTargets are the parameters on which the estimators are judged: a unit's size, its width and its velocity.
var keyTargets = []string{"n0", "r0", "v0"}

// leastCoverage is the least share of the truths that a 90% interval may hold in a part of its world. It is
// calibrated over the whole, so it holds more in easy parts and fewer in hard ones.
const leastCoverage = 0.78

func robustness(ctx context.Context, o Options) (*Result, error) {
	r := &Result{}
	// Files are read first, so that a fault in one does not wait for the training.
	outside, err := readOutside(o, r)
	if err != nil {
		return nil, err
	}
	pair, err := estimatorPair(ctx, o, r)
	if err != nil {
		return nil, err
	}
	var abroad [2]exam
	if outside != nil {
		abroad, err = examineOutside(ctx, o, pair, outside)
		if err != nil {
			return nil, err
		}
	}
	trained, _ := pair[realistic].Conditions()
	levels := levelsOf(trained)
	for i := range levels {
		if err := levels[i].examine(ctx, o, pair); err != nil {
			return nil, err
		}
		o.Progress("levels of the conditions", i+1, len(levels))
	}

	units := [2]int{pair[ideal].Training().Units, pair[realistic].Training().Units}
	r.Method = fmt.Sprintf("One estimator is fitted to %d units under ideal conditions, and one to %d under realistic "+
		"ones. Both are given scans of the same fresh units. These start from the ideal conditions, and one "+
		"condition at a time is set to the ends and the quarters of the realistic range, and half a range past "+
		"each end where that has a meaning. For tail_decay, the tail is at the middle of its range.",
		units[ideal], units[realistic])
	if slices.Max(units[:]) > 2*slices.Min(units[:]) {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the ideal estimator was fitted to %d units, and the realistic "+
			"one to %d\nso a comparison of their errors favours the one with more", units[ideal], units[realistic]))
	}
	judgeRobustness(r, levels[0], levels[1:])
	if outside != nil {
		judgeOutside(r, abroad)
	}
	r.allProvided(learnt(levels[0].exams[ideal].trial, levels[0].exams[realistic].trial))
	if outside != nil {
		showOutside(r, abroad)
	}
	showLevels(r, levels)
	return r, nil
}

// estimatorPair opens the estimators that the options name, and trains the others.
func estimatorPair(ctx context.Context, o Options, r *Result) (pair [2]*estimator.Estimator, err error) {
	for world, path := range [2]string{ideal: o.IdealModel, realistic: o.RealisticModel} {
		if path == "" {
			continue
		}
		pair[world], err = estimator.Open(path)
		if err != nil {
			return pair, err
		}
		if err := checkEstimator(pair[world], worlds[world], o.Setup); err != nil {
			return pair, fmt.Errorf("%s: %w", path, err)
		}
		r.inputs = append(r.inputs, path)
	}
	t := &trainer{ctx: ctx, Options: o}
	for world, name := range worlds {
		if pair[world] != nil {
			continue
		}
		simulation := experiments.DefaultSimulation()
		simulation.Setup = o.Setup
		if world == realistic {
			simulation.MakeRealistic()
		}
		pair[world] = t.train(name, estimator.Options{}, t.generate(simulation, name, o.size(robustnessUnits)))
	}
	return pair, t.err
}

// checkEstimator refuses a model that would differ from the study's own in more than its size.
func checkEstimator(e *estimator.Estimator, world string, setup electrode.Setup) error {
	c, described := e.Conditions()
	lacks := func(target string) bool {
		return !slices.ContainsFunc(e.Targets(), func(q estimator.Quantity) bool { return q.Name == target })
	}
	var fault string
	switch {
	case !described:
		return e.TakesScans()
	case c.World() != world:
		fault = fmt.Sprintf("was trained under %s conditions, not %s ones", c.World(), world)
	case c.Trigger || c.Clinical || c.Ranges != model.StandardRanges():
		fault = "is not for the standard ranges, timed from the end plates' firing"
	case c.Setup != setup:
		fault = fmt.Sprintf("is for %v, with %v, and the study for %v, with %v",
			c.Setup, c.Setup.Grid, setup, setup.Grid)
	case len(e.Known()) > 0 || slices.ContainsFunc(keyTargets, lacks):
		fault = "does not estimate n0, r0 and v0 from a scan alone"
	default:
		return nil
	}
	return fmt.Errorf("the model %s\ngive another, or let the study train its own", fault)
}

// judgeRobustness adds the findings on our own scans. Levels are those with one condition spoilt.
func judgeRobustness(r *Result, unspoilt level, levels []level) {
	at := func(keep func(level) bool) []level {
		return slices.DeleteFunc(slices.Clone(levels), func(l level) bool { return !keep(l) })
	}
	quarters := at(func(l level) bool { return l.share == 0.25 || l.share == 0.75 })
	past := at(func(l level) bool { return l.share < 0 || l.share > 1 })

	r.find(holdsAt("Under ideal conditions, the ideal estimator's intervals hold.", ideal, covered, unspoilt))
	r.find(failsSilently(quarters))
	r.find(holdsAt("The realistic estimator's intervals hold whichever condition is off.", realistic, covered,
		append(quarters, unspoilt)...))
	r.find(errsLess("When a condition is off, the realistic estimator counts fibres better.", realistic, quarters...))
	r.find(errsLess("That has a price: under ideal conditions, the ideal estimator counts them better.",
		ideal, unspoilt))

	warned := holdsAt("Past its ranges, the realistic estimator is right or says that it is not.", realistic,
		notMisleading, past...)
	warned.Rule += " A scan that is flagged counts as held."
	r.find(warned)
}

// A share counts the answers of some kind, for one target.
type share struct {
	name string
	of   func(e exam, target string) float64
}

var (
	covered       = share{"coverage", exam.coverage}
	notMisleading = share{"share of answers that are covered or flagged", exam.coveredOrFlagged}
)

// holdsAt judges a claim that a share stays at leastCoverage, for each key target at each level.
func holdsAt(claim string, world int, counted share, levels ...level) Finding {
	finding := Finding{
		Claim: claim,
		Rule: fmt.Sprintf("In each case, the 90%% intervals of n0, r0 and v0 hold %s of the truths or more.",
			report.Percent(leastCoverage)),
	}
	if len(levels) == 0 {
		return finding.provided(false, noLevels)
	}
	worst, where, failing := math.Inf(1), "", 0
	for _, l := range levels {
		shares := forTargets(keyTargets, func(target string) float64 { return counted.of(l.exams[world], target) })
		lowest := slices.Min(shares)
		if lowest < worst {
			worst, where = lowest, fmt.Sprintf("%s with %v", keyTargets[slices.Index(shares, lowest)], l)
		}
		if lowest < leastCoverage {
			failing++
		}
	}
	finding.Measured = fmt.Sprintf("The lowest %s is %s, for %s.", counted.name, report.Percent(worst), where)
	if len(levels) > 1 {
		finding.Measured += fmt.Sprintf(" Levels below the bound: %d of %d.", failing, len(levels))
	}
	finding.Reproduced = worst >= leastCoverage
	return finding.provided(clearOf(worst, leastCoverage, levels[0].exams[world].size()))
}

const noLevels = "The realistic model's ranges give no such level."

// failsSilently looks for the level at which the ideal estimator most often misses with no flag.
func failsSilently(levels []level) Finding {
	finding := holdsAt("When a condition is off, the ideal estimator can be wrong without saying so.", ideal,
		notMisleading, levels...)
	finding.Reproduced = !finding.Reproduced && !finding.Inconclusive
	finding.Rule = fmt.Sprintf("At a quarter or three quarters of some condition's range, under %s of the scans are "+
		"flagged or have the truth within the 90%% interval, for n0, r0 or v0.", report.Percent(leastCoverage))
	return finding
}

// errsLess judges a claim that one of the estimators has the smaller error in n0, unit by unit over some levels.
func errsLess(claim string, world int, levels ...level) Finding {
	finding := Finding{Claim: claim, Rule: "Its mean absolute error in n0, over those levels, is the smaller."}
	if len(levels) == 0 {
		return finding.provided(false, noLevels)
	}
	units := levels[0].exams[ideal].size()
	var means [2]float64
	gains := make([]float64, units) // of each unit, as all levels have the same ones
	for _, l := range levels {
		for i := range units {
			errs := [2]float64{l.exams[ideal].miss("n0", i), l.exams[realistic].miss("n0", i)}
			gains[i] += errs[1-world] - errs[world]
			for w, e := range errs {
				means[w] += e / float64(units*len(levels))
			}
		}
	}
	finding.Measured = fmt.Sprintf("The mean error is %.2f fibres for the ideal and %.2f for the realistic.",
		means[ideal], means[realistic])
	finding.Reproduced = means[world] < means[1-world]
	return finding.provided(notByChance(gains))
}
