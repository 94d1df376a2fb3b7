package studies

import (
	"context"
	"fmt"
	"strings"

	"github.com/scanemg/scanemg/experiments/classify"
	"github.com/scanemg/scanemg/internal/report"
)

func init() {
	register(Study{
		Name: "selection", Summary: "Which time features of surface EMG can be left out",
		Source: toledo, Manifest: true, Sizes: []Size{surfaceRepeats}, run: selection,
	})
}

// selectionKinds are the features that surface-svm takes from each channel.
var selectionKinds = []string{"MAV", "ZC", "SSC", "WL"}

func selectionIsOf(kind, feature string) bool {
	return strings.HasSuffix(feature, "."+strings.ToLower(kind))
}

func selection(ctx context.Context, o Options) (*Result, error) {
	b, err := newSurfaceBench(o, "surface-svm")
	if err != nil {
		return nil, err
	}
	const all, reliefF, sbmlr, withoutMAV = 0, 1, 2, 3
	variants := []surfaceVariant{
		all:        {name: "none"},
		reliefF:    {name: "ReliefF", change: func(r *classify.Recipe) { r.Selection.Method = "relieff" }},
		sbmlr:      {name: "SBMLR", change: func(r *classify.Recipe) { r.Selection.Method = "sbmlr" }},
		withoutMAV: {name: "all but MAV", keep: func(feature string) bool { return !selectionIsOf("MAV", feature) }},
	}
	scores, err := b.compareVariants(ctx, "selection", variants)
	if err != nil {
		return nil, err
	}
	r := b.result
	r.Method += " Selection sees only the training half."
	for s, scaling := range scalings {
		costsUnder := func(claim string, variant int, points float64) {
			before, after := 100*scores[s][all].Accuracy, 100*scores[s][variant].Accuracy
			r.find(Finding{
				Claim:      scaling.qualify(claim),
				Measured:   fmt.Sprintf("%.1f%%, against %.1f%% with every feature.", after, before),
				Rule:       fmt.Sprintf("The loss, in points, is under %g.", points),
				Reproduced: before-after < points,
				Cause:      otherRecordings,
			}.provided(beatsChance(scores[s][all].ClassificationScores)))
		}
		costsUnder("MAV can be dropped at no cost", withoutMAV, 1)
		costsUnder("Selecting by ReliefF costs nothing", reliefF, 1)
		costsUnder("Selecting by SBMLR costs under two points", sbmlr, 2)
	}

	// Both selectors scale the features themselves, so either scaling gives the same choice.
	plot := report.Plot{
		X: report.Axis{Label: "Feature", Categories: selectionKinds},
		Y: report.Axis{Label: "Kept (%)", Min: 0, Max: 100},
	}
	saved := r.table("kept", "selection", "feature", "percent")
	for _, variant := range []int{reliefF, sbmlr} {
		name, kept := variants[variant].name, selectionKept(scores[0][variant])
		plot.Layers = append(plot.Layers, report.Bars{Name: name, Values: kept})
		for k, kind := range selectionKinds {
			saved.add([]string{name, kind}, kept[k])
		}
		r.find(Finding{
			Claim: name + " keeps MAV less often than the other features.",
			Measured: fmt.Sprintf("It keeps MAV in %.0f%% of cases, ZC in %.0f%%, SSC in %.0f%% and WL in %.0f%%.",
				kept[0], kept[1], kept[2], kept[3]),
			Rule: "Each of the others is kept more often.", Reproduced: kept[0] < min(kept[1], kept[2], kept[3]),
			Cause: otherRecordings,
		}.provided(beatsChance(scores[0][all].ClassificationScores, scores[1][all].ClassificationScores)))
	}
	r.section("What is selected", report.Figure{
		Name: "kept", Caption: "How often each feature is kept, over channels and models.", Plots: []report.Plot{plot},
	})
	return r, nil
}

// selectionKept returns the percentage of each kind of feature that the models kept.
func selectionKept(e *classify.Evaluation) []float64 {
	kept := make([]float64, len(selectionKinds))
	for k, kind := range selectionKinds {
		for channel := range e.Signal.Channels {
			kept[k] += 100 * e.Selected[fmt.Sprintf("ch%d.%s",
				channel+1, strings.ToLower(kind))] / float64(e.Signal.Channels)
		}
	}
	return kept
}
