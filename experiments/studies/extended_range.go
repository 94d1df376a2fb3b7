package studies

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/model"
)

func init() {
	register(Study{
		Name: "extended-range", Summary: "Whether training on wider ranges helps",
		Source: galarza, Setup: galarzaSetup(), Sizes: []Size{thesisUnits, freshUnits}, run: extendedRange,
	})
}

func extendedRange(ctx context.Context, o Options) (*Result, error) {
	t := &trainer{ctx: ctx, Options: o}
	standard, extended := t.thesisTask(model.StandardRanges()), t.thesisTask(model.ExtendedRanges())
	usual := t.try("trained on standard", thesisNetwork(thesisNeurons), standard)
	wide := t.train("trained on extended", thesisNetwork(thesisNeurons), extended.training)
	within := t.test("trained on extended", wide, standard.test)
	across := t.test("trained and tested on extended", wide, extended.test)
	if t.err != nil {
		return nil, t.err
	}
	steeper := func(target string) float64 { return math.Abs(usual.slope(target)-1) - math.Abs(within.slope(target)-1) }
	volume := 1.0
	for p, span := range model.ExtendedRanges() {
		volume *= (span.High - span.Low) / (model.StandardRanges()[p].High - model.StandardRanges()[p].Low)
	}
	thin := fmt.Sprintf("The same number of units is spread over %.0f times the volume of parameters, "+
		"and the network can no longer count on the narrow ranges.", volume)
	weak := []string{"z0", "x0"}

	r := &Result{
		Method: thesisMethod +
			" One network of 40 neurons is trained on the standard ranges and one on the extended ranges. " +
			"Both are tested on the same standard units, and the second on extended ones too.",
	}
	r.find(Finding{
		Claim: "Within the standard ranges, n0, v0 and y0 become more linear.",
		Measured: "The slope of the estimate against the truth, trained on standard → extended: " +
			listTargets(wellEstimated, usual.slope, within.slope) + ".",
		Rule: "Each slope comes nearer to 1.", Reproduced: slices.Min(forTargets(wellEstimated, steeper)) > 0,
	})
	r.find(Finding{
		Claim:    "Within the standard ranges, n0, v0 and y0 become more accurate.",
		Measured: "R², trained on standard → extended: " + listTargets(wellEstimated, usual.r2, within.r2) + ".",
		Rule:     "Each R² rises.", Reproduced: slices.Min(r2Gains(wellEstimated, usual, within)) > 0, Cause: thin,
	})
	r.find(Finding{
		Claim: "z0 and x0 improve.",
		Measured: fmt.Sprintf("R² on the same standard units, trained on standard → extended: %s. "+
			"With each network on its own ranges, as in the thesis: %s.",
			listTargets(weak, usual.r2, within.r2), listTargets(weak, usual.r2, across.r2)),
		Rule:       fmt.Sprintf("On the same units, each R² rises by %g or more.", noticeableR2),
		Reproduced: slices.Min(r2Gains(weak, usual, within)) >= noticeableR2,
		Cause: "The thesis judged each network on its own ranges. " +
			"A wider range raises R² by itself, even if the errors grow.",
	})
	r.find(across.unrelated("The estimates of r0, dz and cov still do not depend on the truth.", "r0", "dz", "cov"))
	r.allProvided(learnt(usual, across))

	r.section("On the standard ranges", estimatesFigure("standard",
		"Both networks' estimates for the same fresh units from the standard ranges.", usual.targets, usual, within))
	r.section("On the extended ranges",
		estimatesFigure("extended", "Estimates for fresh units from the extended ranges.", across.targets, across))
	tabulateTrials(r, usual, within, across)
	return r, nil
}
