package studies

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
)

var beyondUnits = Size{
	Name: "units", Usage: "motor units in the largest training set", Default: 100_000, Min: 1000, Max: 500_000,
}

func init() {
	register(Study{
		Name: "beyond", Summary: "What limits the estimator: units, features, noise, electrode and chance",
		Setup: electrode.DefaultSetup(), bothElectrodes: true, Sizes: []Size{beyondUnits, freshUnits}, run: beyond,
	})
}

// beyondTrials are the estimators that the study compares.
type beyondTrials struct {
	sizes          []float64
	rich, twenty   []trial // at each size
	noisy          []trial // at each noise
	point, derived trial
	ceiling        trial
}

func beyond(ctx context.Context, o Options) (*Result, error) {
	b, err := trainBeyond(&trainer{ctx: ctx, Options: o})
	if err != nil {
		return nil, err
	}
	last := len(b.sizes) - 1
	best, twenty, concentric := b.rich[last], b.twenty[last], b.rich[last-1]
	targets := best.targets
	concentric.name = "concentric"

	r := &Result{Method: fmt.Sprintf("The thesis left these questions open, so the claims are our own expectations. "+
		"Each estimator has the default network and training, and is scored on the same fresh units from the "+
		"standard ranges. Noise, electrode and further targets are compared at %.0f training units. The ceiling is a "+
		"network that is shown statistics of the true fibres in place of a scan.", b.sizes[last-1])}
	r.find(meanR2Trend("More training units give better estimates.", b.rich, 1))
	r.find(Finding{
		Claim:      "The rich features beat the twenty on every parameter.",
		Measured:   "R², twenty → rich: " + listTargets(targets, twenty.r2, best.r2) + ".",
		Rule:       "Each R² rises.",
		Reproduced: slices.Min(r2Gains(targets, twenty, best)) > 0,
	})
	r.find(Finding{
		Claim:      "The radius, which the thesis could not estimate, can be estimated well.",
		Measured:   "R²: " + listTargets([]string{"r0"}, best.r2) + ".",
		Rule:       fmt.Sprintf("Its R² is %g or more.", goodR2),
		Reproduced: best.r2("r0") >= goodR2,
	})
	r.find(meanR2Trend("Noise costs accuracy.", b.noisy, -1))
	r.find(Finding{
		Claim: "The electrode matters little, as the thesis assumed.",
		Measured: fmt.Sprintf("The mean R² is %.3f with the concentric needle and %.3f with the point.",
			concentric.meanR2(), b.point.meanR2()),
		Rule:       fmt.Sprintf("They differ by less than %g.", noticeableR2),
		Reproduced: math.Abs(concentric.meanR2()-b.point.meanR2()) < noticeableR2,
	})
	for _, target := range [][2]string{{"density", "Fibre density"}, {"nearest", "The distance to the nearest fibre"}} {
		r.find(Finding{
			Claim:      target[1] + " is easier to estimate than the radius, as the thesis suggests.",
			Measured:   "R²: " + listTargets([]string{target[0], "r0"}, b.derived.r2) + ".",
			Rule:       "Its R² is the higher.",
			Reproduced: b.derived.r2(target[0]) > b.derived.r2("r0"),
		})
	}
	r.find(Finding{
		Claim:      "No scan tells more than the true fibres do.",
		Measured:   "R², scan → true fibres: " + listTargets(targets, best.r2, b.ceiling.r2) + ".",
		Rule:       "No R² passes the ceiling by 0.01, which would mean a leak.",
		Reproduced: slices.Max(r2Gains(targets, b.ceiling, best)) < 0.01,
	})
	r.allProvided(learnt(best))

	r.section("Features, and the ceiling", r2Figure("features",
		"The scores of both feature sets, and of the true fibres.", targets, twenty, best, b.ceiling))
	r.section("Training units", b.sizeFigure())
	r.section("Noise and electrode",
		r2Figure("noise", "The scores of the rich features at each level of noise.", targets, b.noisy...),
		r2Figure("electrode", "The scores of the rich features with each electrode.", targets, concentric, b.point))
	r.section("Other targets",
		estimatesFigure("targets", "The fibres for each mm² of the territory, "+
			"and the distance from the corridor to the nearest fibre, beside the radius.",
			b.derived.targets, b.derived))
	tabulateTrials(r, slices.Concat(b.twenty, b.rich, b.noisy, []trial{b.point, b.derived, b.ceiling})...)
	return r, nil
}

func trainBeyond(t *trainer) (b beyondTrials, _ error) {
	most, usual := t.size(beyondUnits), estimator.Options{}
	middle := most * 3 / 10
	simulation := experiments.Simulation{Setup: t.Setup, Ranges: model.StandardRanges(), Features: features.ProfileSet}
	twenty := t.task(simulation, most)
	simulation.Features = features.RichSet
	rich := t.task(simulation, most)
	if t.err != nil {
		return b, t.err
	}
	for _, units := range slices.Compact([]int{max(most*3/100, 100), most / 10, middle, most}) {
		b.sizes = append(b.sizes, float64(units))
		b.twenty = append(b.twenty, t.try(fmt.Sprintf("twenty, %d units", units), usual, twenty.first(units)))
		b.rich = append(b.rich, t.try(fmt.Sprintf("rich, %d units", units), usual, rich.first(units)))
	}
	b.derived = t.try("rich, with other targets",
		estimator.Options{Targets: []string{"density", "nearest", "r0"}}, rich.first(middle))
	b.ceiling = t.try("true fibres", usual, t.ceilingTask(simulation.Ranges, most))

	for _, noise := range slices.Compact([]float64{0, t.Setup.Noise, 5 * cmp.Or(t.Setup.Noise, 1)}) {
		name, changed, at := fmt.Sprintf("%g µV", noise), simulation, b.rich[len(b.rich)-2]
		changed.Setup.Noise = noise
		if noise != t.Setup.Noise {
			at = t.try(name, usual, t.task(changed, middle))
		}
		at.name = name + " of noise"
		b.noisy = append(b.noisy, at)
	}
	simulation.Setup = withShape(t.Setup, electrode.Point)
	b.point = t.try("point", usual, t.task(simulation, middle))
	return b, t.err
}

// first returns the task with only so many of its training units.
func (t task) first(units int) task {
	if units == t.training.Rows() {
		return t
	}
	part := datasets.NewTable(t.training.Schema, 0)
	part.Append(t.training, 0, units)
	return task{part, t.test}
}

// meanR2Trend judges a claim that the mean R² rises (1) or falls (−1) from each trial to the next.
func meanR2Trend(claim string, trials []trial, direction float64) Finding {
	finding := Finding{Claim: claim, Rule: "The mean R² moves that way at every step.", Reproduced: len(trials) > 1}
	var parts []string
	for i, t := range trials {
		parts = append(parts, fmt.Sprintf("%.3f with %s", t.meanR2(), strings.TrimPrefix(t.name, "rich, ")))
		finding.Reproduced = finding.Reproduced && (i == 0 || direction*(t.meanR2()-trials[i-1].meanR2()) > 0)
	}
	finding.Measured = "The mean R² is " + strings.Join(parts, ", ") + "."
	return finding
}

func (b beyondTrials) sizeFigure() report.Figure {
	figure := report.Figure{
		Name: "units", Columns: 3, SharedY: true, Caption: "R² on fresh units against the size of the training set.",
	}
	for _, target := range b.ceiling.targets {
		twenty := report.Line{Name: "twenty features", X: b.sizes, Markers: true}
		rich := report.Line{Name: "rich features", X: b.sizes, Markers: true}
		for i := range b.sizes {
			twenty.Y, rich.Y = append(twenty.Y, b.twenty[i].r2(target)), append(rich.Y, b.rich[i].r2(target))
		}
		figure.Plots = append(figure.Plots, report.Plot{
			Title: target, X: report.Axis{Label: "Training units", Log: true}, Y: report.Axis{Label: "R²", Zero: true},
			Layers: []report.Layer{twenty, rich, report.Guide{Name: "ceiling", At: b.ceiling.r2(target)}},
		})
	}
	return figure
}
