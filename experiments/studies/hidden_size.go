package studies

import (
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
)

func init() {
	register(Study{
		Name: "hidden-size", Summary: "How many hidden neurons the twenty features need",
		Source: galarza, Setup: galarzaSetup(), Sizes: []Size{thesisUnits, freshUnits}, run: hiddenSize,
	})
}

func hiddenSize(ctx context.Context, o Options) (*Result, error) {
	t, neurons := &trainer{ctx: ctx, Options: o}, []float64{5, 10, 20, thesisNeurons}
	standard := t.thesisTask(model.StandardRanges())
	var trials []trial
	for _, n := range neurons {
		trials = append(trials, t.try(fmt.Sprintf("%g neurons", n), thesisNetwork(int(n)), standard))
	}
	if t.err != nil {
		return nil, t.err
	}
	targets := trials[0].targets
	var falls, means []float64 // in the median error at each doubling, and of R²
	for i, here := range trials {
		means = append(means, here.meanR2())
		if i > 0 {
			falls = append(falls,
				stat.Mean(forTargets(targets, func(target string) float64 {
					return 1 - here.scores[target].P50/trials[i-1].scores[target].P50
				}), nil))
		}
	}

	r := &Result{Method: thesisMethod + " The layer has 5, 10, 20 or 40 neurons."}
	r.find(Finding{
		Claim: "There is little gain past 20 neurons.",
		Measured: fmt.Sprintf("Averaged over the parameters, "+
			"the median error falls by %s from 5 to 10 neurons, by %s from 10 to 20, and by %s from 20 to 40.",
			report.Percent(falls[0]), report.Percent(falls[1]), report.Percent(falls[2])),
		Rule: "It falls by less than 5% from 20 to 40.", Reproduced: falls[2] < 0.05,
	})
	r.find(Finding{
		Claim: "40 neurons are the best choice.",
		Measured: fmt.Sprintf("The mean R² is %.3f, %.3f, %.3f and %.3f with 5, 10, 20 and 40 neurons.",
			means[0], means[1], means[2], means[3]),
		Rule: "They give the highest mean R².", Reproduced: means[3] == slices.Max(means),
	})
	r.allProvided(learnt(trials[3]))

	figure := report.Figure{
		Name:    "errors",
		Columns: 3,
		Caption: "The median absolute error on fresh units, in a band from its 25th to its 75th percentile.",
	}
	for _, target := range targets {
		line := report.Line{X: neurons, Markers: true}
		for _, t := range trials {
			s := t.scores[target]
			line.Low, line.Y, line.High = append(line.Low, s.P25), append(line.Y, s.P50), append(line.High, s.P75)
		}
		figure.Plots = append(figure.Plots, report.Plot{
			X: report.Axis{Label: "Hidden neurons", Log: true, Ticks: neurons}, Layers: []report.Layer{line},
			Y: report.Axis{Label: report.Label("Error in "+target, trials[0].unit(target)), Zero: true},
		})
	}
	r.section("Error against size", figure)
	tabulateTrials(r, trials...)
	return r, nil
}
