package studies

import (
	"context"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/classify"
)

func init() {
	register(Study{
		Name: "kernels", Summary: "The four kernels of the SVM on surface EMG",
		Source: toledo, Manifest: true, Sizes: []Size{surfaceRepeats}, run: kernels,
	})
}

func kernels(ctx context.Context, o Options) (*Result, error) {
	b, err := newSurfaceBench(o, "surface-svm")
	if err != nil {
		return nil, err
	}
	var variants []surfaceVariant
	for _, kernel := range []string{"linear", "polynomial", "rbf", "sigmoid"} {
		variants = append(variants, surfaceVariant{
			name: kernel, change: func(r *classify.Recipe) { r.Rule.Kernel = kernel },
		})
	}
	scores, err := b.compareVariants(ctx, "kernel", variants)
	if err != nil {
		return nil, err
	}
	b.result.Method += " No kernel is tuned: C is 1, the degree 3, the offset 0, and γ one over the total variance."
	for s, scaling := range scalings {
		var percents []float64
		var all []evaluate.ClassificationScores
		for _, e := range scores[s] {
			percents, all = append(percents, 100*e.Accuracy), append(all, e.ClassificationScores)
		}
		measured := fmt.Sprintf("Linear %.1f%%, polynomial %.1f%%, RBF %.1f%%, sigmoid %.1f%%.",
			percents[0], percents[1], percents[2], percents[3])
		b.result.find(Finding{
			Claim: scaling.qualify("The linear kernel is best: 90.5%, " +
				"against 82.0% for the polynomial, 88.8% for the RBF and 77.0% for the sigmoid"),
			Measured: measured, Rule: "No other kernel has a higher accuracy.",
			Reproduced: percents[0] == slices.Max(percents), Cause: otherRecordings,
		}.provided(beatsChance(all...)).provided(differ(percents)))
	}
	return b.result, nil
}
