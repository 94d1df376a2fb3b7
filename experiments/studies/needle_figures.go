package studies

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/experiments/classify"
	"github.com/scanemg/scanemg/internal/report"
)

// show adds the scores of every variant, as a figure and as a table.
func (s needleScores) show(r *Result, groups []string) {
	saved := r.table("scores", "split", "features", "classifier", "accuracy", "balanced_accuracy", "segment_accuracy")
	shown := report.Table{
		Header: []string{"Split by", "Features", "Classifier", "Accuracy", "Balanced accuracy", "Accuracy on segments"},
	}
	figure := report.Figure{
		Name:    "scores",
		SharedY: true,
		Columns: 2,
		Caption: "Balanced accuracy on recordings, after the vote, with its 95% interval.",
	}
	for _, group := range groups {
		split := strings.Replace(group, "file", "record", 1)
		plot := report.Plot{Title: "Split by " + split, Y: report.Axis{Label: "Balanced accuracy (%)"}}
		for _, rule := range needleRules {
			plot.X.Categories = append(plot.X.Categories, needleRuleNames[rule])
		}
		for _, selection := range needleSelections {
			dots := report.Estimates{Name: needleFeatures[selection] + " features"}
			for _, rule := range needleRules {
				e := s[needleVariant{group, selection, rule}]
				labels := []string{split, needleFeatures[selection], needleRuleNames[rule]}
				dots.Values = append(dots.Values, 100*e.BalancedAccuracy)
				dots.Low = append(dots.Low, 100*e.BalancedAccuracyInterval[0])
				dots.High = append(dots.High, 100*e.BalancedAccuracyInterval[1])
				saved.add(labels, e.Accuracy, e.BalancedAccuracy, e.Windows.Accuracy)
				shown.Add(append(labels, report.Percent(e.Accuracy),
					report.Percent(e.BalancedAccuracy), report.Percent(e.Windows.Accuracy))...)
			}
			plot.Layers = append(plot.Layers, dots)
		}
		figure.Plots = append(figure.Plots, plot)
	}
	r.section("Scores", figure, shown)
}

// needleMap shows the rank tests of every feature of every mode. The segments of a
// recording are not independent, so the tests take each recording's mean.
func needleMap(r *Result, examples classifier.Examples, e *classify.Evaluation) {
	segments, classes := e.Recipe.Windows.Segments, slices.Compact(slices.Sorted(slices.Values(examples.Labels)))
	var labels []int
	for own := range slices.Chunk(examples.Labels, segments) {
		labels = append(labels, slices.Index(classes, own[0]))
	}
	var modes, names []string
	place := func(list *[]string, name string) int {
		if !slices.Contains(*list, name) {
			*list = append(*list, name)
		}
		return slices.Index(*list, name)
	}
	saved, cells := r.table("p-values", "feature", "kruskal_wallis", "dunn_largest"), map[[2]int]float64{}
	for column, feature := range examples.Features {
		means := make([]float64, len(labels))
		for i, row := range examples.Rows {
			means[i/segments] += float64(row[column]) / float64(segments)
		}
		test := classifier.KruskalWallis(means, labels)
		saved.add([]string{feature}, test.P, slices.Max(test.Pairs))
		dot := strings.LastIndex(feature, ".")
		mode := strings.TrimPrefix(feature[:max(dot, 0)], "ch1.mode")
		cells[[2]int{place(&names, feature[dot+1:]), place(&modes, mode)}] = -math.Log10(max(slices.Max(test.Pairs),
			1e-300))
	}
	heat := report.Heat{Label: "−log₁₀ p"}
	for range names {
		heat.Values = append(heat.Values, slices.Repeat([]float64{math.NaN()}, len(modes)))
	}
	for cell, value := range cells {
		heat.Values[cell[0]][cell[1]] = value
	}
	r.section("Which features part the classes", report.Figure{
		Name: "p-values",
		Plots: []report.Plot{
			{X: report.Axis{Label: "Mode, from the fastest", Categories: modes}, Y: report.Axis{Categories: names},
				Layers: []report.Layer{heat.WithText(1)}, Height: 16 * float64(len(names))},
		},
		Caption: "Dunn's p-value for the pair of classes that a feature parts least, on each recording's mean. Above " +
			"1.3, every pair differs at p < 0.05. The recipe tests the segments themselves, and so keeps more " +
			"features.",
	})
}

// needlePlanes shows every segment in the plane that ULDA finds, with and without selection.
func needlePlanes(
	ctx context.Context, r *Result, examples classifier.Examples, settings classifier.Settings, o Options,
) error {
	figure := report.Figure{
		Name: "ulda", Columns: 2, Caption: "Each dot is a segment. As in the thesis, the plane is fitted to the " +
			"segments that it shows, so new subjects overlap more.",
	}
	for _, selection := range needleSelections {
		settings.Selection.Method = selection
		model, err := classifier.Fit(ctx, examples, settings, classifier.Options{Seed: o.Seed, Workers: o.Workers})
		if err != nil {
			return err
		}
		plot := report.Plot{Title: "From " + needleFeatures[selection] + " features", Square: true,
			X: report.Axis{Label: "First discriminant"}, Y: report.Axis{Label: "Second discriminant"}}
		for _, class := range model.Classes {
			dots := report.Points{Name: class}
			for i, row := range examples.Rows {
				if examples.Labels[i] == class {
					point := append(model.Project(row), 0) // two classes give only a line
					dots.X, dots.Y = append(dots.X, point[0]), append(dots.Y, point[1])
				}
			}
			plot.Layers = append(plot.Layers, dots)
		}
		figure.Plots = append(figure.Plots, plot)
	}
	r.section("The ULDA plane", figure)
	return nil
}
