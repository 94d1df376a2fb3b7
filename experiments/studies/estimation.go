package studies

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/model"
)

// wellEstimated are the parameters that the thesis could estimate.
var wellEstimated = []string{"n0", "v0", "y0"}

func init() {
	register(Study{
		Name: "estimation", Summary: "Which parameters the twenty features can recover",
		Source: galarza, Setup: galarzaSetup(), Sizes: []Size{thesisUnits, freshUnits}, run: estimation,
	})
}

func estimation(ctx context.Context, o Options) (*Result, error) {
	t := &trainer{ctx: ctx, Options: o}
	fit := t.try("40 neurons", thesisNetwork(thesisNeurons), t.thesisTask(model.StandardRanges()))
	if t.err != nil {
		return nil, t.err
	}
	const bins = 10
	biasIn := func(bin int) func(string) float64 {
		return func(target string) float64 {
			truths, estimates := fit.truthBins(target, bins)
			return stat.Mean(estimates[bin], nil) - truths[bin]
		}
	}
	lowest, highest := biasIn(0), biasIn(bins-1)

	r := &Result{Method: thesisMethod + " The layer has 40 neurons, and the units are from the standard ranges."}
	r.find(Finding{
		Claim:      "n0, v0 and y0 are estimated well.",
		Measured:   "R²: " + listTargets(wellEstimated, fit.r2) + ".",
		Rule:       fmt.Sprintf("Each R² is %g or more.", goodR2),
		Reproduced: slices.Min(forTargets(wellEstimated, fit.r2)) >= goodR2,
	})
	r.find(Finding{
		Claim: "Their estimates are biased at the ends of the ranges.",
		Measured: fmt.Sprintf("The mean error in the lowest tenth of the range is %s; in the highest, %s.",
			listTargets(wellEstimated, lowest), listTargets(wellEstimated, highest)),
		Rule: "At both ends, each is pulled toward the middle.",
		Reproduced: slices.Min(forTargets(wellEstimated, lowest)) > 0 &&
			slices.Max(forTargets(wellEstimated, highest)) < 0,
	})
	r.find(fit.unrelated("The estimates of z0 and x0 do not depend on the truth.", "z0", "x0"))
	r.find(fit.unrelated("The estimates of r0, dz and cov do not depend on the truth.", "r0", "dz", "cov"))
	r.allProvided(learnt(fit))

	r.section("Estimates against the truth",
		estimatesFigure("estimates", "Estimates for fresh units.", fit.targets, fit))
	tabulateTrials(r, fit)
	return r, nil
}
