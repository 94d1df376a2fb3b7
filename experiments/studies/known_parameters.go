package studies

import (
	"context"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/model"
)

func init() {
	register(Study{
		Name: "known-parameters", Summary: "Whether knowing z0 and v0 helps with the other six",
		Source: galarza, Setup: galarzaSetup(), Sizes: []Size{thesisUnits, freshUnits}, run: knownParameters,
	})
}

func knownParameters(ctx context.Context, o Options) (*Result, error) {
	t := &trainer{ctx: ctx, Options: o}
	r := &Result{
		Method: thesisMethod +
			" The layer has 40 neurons. With z0 and v0 known there are 22 inputs and 6 outputs, in place of 20 and 8.",
	}
	var trials []trial
	for i, ranges := range []model.Ranges{model.StandardRanges(), model.ExtendedRanges()} {
		name, units := []string{"standard", "extended"}[i], t.thesisTask(ranges)
		blind := t.try(name+", nothing known", thesisNetwork(thesisNeurons), units)
		told := t.try(name+", z0 and v0 known", thesisNetwork(thesisNeurons, "z0", "v0"), units)
		if t.err != nil {
			return nil, t.err
		}
		r.find(Finding{
			Claim:      fmt.Sprintf("On the %s ranges, knowing z0 and v0 brings no gain.", name),
			Measured:   "R², without → with them: " + listTargets(told.targets, blind.r2, told.r2) + ".",
			Rule:       fmt.Sprintf("No R² rises by %g or more.", noticeableR2),
			Reproduced: slices.Max(r2Gains(told.targets, blind, told)) < noticeableR2,
			Cause: "A faster fibre is thicker and gives a larger potential. " +
				"Once v0 is known, the amplitude says more about the number of fibres and their distance.",
		}.provided(learnt(blind)))
		r.section("On the "+name+" ranges",
			r2Figure("scores-"+name, "The scores of the other six parameters, without and with z0 and v0 as inputs.",
				told.targets, blind, told),
			estimatesFigure("estimates-"+name,
				"Both networks' estimates for the same fresh units.", told.targets, blind, told))
		trials = append(trials, blind, told)
	}
	tabulateTrials(r, trials...)
	return r, nil
}
