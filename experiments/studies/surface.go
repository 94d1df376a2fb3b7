package studies

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/classify"
	"github.com/scanemg/scanemg/internal/report"
)

const toledo = "Toledo (2021)"

var surfaceRepeats = Size{Name: "repeats", Usage: "repeats of the split", Default: 10, Min: 1, Max: 1000}

// A surfaceBench tries variants of one recipe on the recordings of a manifest.
type surfaceBench struct {
	options     Options
	recipe      classify.Recipe
	result      *Result
	hasSubjects bool
}

func newSurfaceBench(o Options, recipeName string) (*surfaceBench, error) {
	recipe, err := classify.LoadRecipe(recipeName)
	if err != nil {
		return nil, err
	}
	// A table of features would not do, as these studies choose the features. Loading reports faulty rows.
	m, err := manifest.Read(o.Manifest)
	if m == nil {
		return nil, err
	}
	hasSubjects := slices.ContainsFunc(m.Entries, func(e manifest.Entry) bool { return e.Subject != "" })
	return &surfaceBench{o, recipe, &Result{}, hasSubjects}, nil
}

func (b *surfaceBench) warn(message string) {
	message = strings.ReplaceAll(message, "\n", "; ")
	if !slices.Contains(b.result.Warnings, message) {
		b.result.Warnings = append(b.result.Warnings, message)
	}
}

func (b *surfaceBench) load(ctx context.Context, recipe classify.Recipe) (*classify.Data, error) {
	o := b.options
	return classify.Load(ctx, o.Manifest, recipe, classify.Options{
		Seed: o.Seed, Workers: o.Workers, Progress: o.Progress, Warn: b.warn,
	})
}

// loadWhole makes each recording one window, as each repetition of a movement is in Toledo's thesis.
func (b *surfaceBench) loadWhole(ctx context.Context) (*classify.Data, error) {
	recipe := b.recipe
	recipe.Windows = classify.Windows{Length: classify.Whole}
	return b.load(ctx, recipe)
}

// score gives every variant the same splits, so that their differences are not the luck of the draw.
func (b *surfaceBench) score(
	ctx context.Context, data *classify.Data, recipe classify.Recipe, split classify.Validation,
) (*classify.Evaluation, error) {
	return data.CrossValidate(ctx, recipe, split, classify.Options{Seed: b.options.Seed, Workers: b.options.Workers})
}

// halves is Toledo's split: half of each person's recordings train a model of that person's own.
func (b *surfaceBench) halves(repeats Size) classify.Validation {
	split := classify.Validation{
		Plan: evaluate.Plan{Method: evaluate.Holdout, Share: 0.5, Repeats: b.options.size(repeats)}, Group: "entry",
	}
	if b.hasSubjects {
		split.Within = "subject"
	}
	return split
}

// A scaling is one of the two ways in which Toledo's studies run.
type scaling struct {
	name        string
	standardise bool
}

var scalings = []scaling{{"unscaled, as published", false}, {"standardised", true}}

// qualify names the scaling in a claim.
func (s scaling) qualify(claim string) string { return fmt.Sprintf("%s (features %s).", claim, s.name) }

// otherRecordings is the cause that all of Toledo's findings share.
const otherRecordings = "The thesis had other recordings: four muscles of the leg in seven movements, at 1 kHz."

// A surfaceVariant is a named change to a recipe, or to the features that it sees.
type surfaceVariant struct {
	name   string
	change func(*classify.Recipe)
	keep   func(feature string) bool // nil for all
}

// compareVariants returns the scores of each variant under each scaling, on whole recordings, and shows them.
func (b *surfaceBench) compareVariants(
	ctx context.Context, kind string, variants []surfaceVariant,
) (scores [][]*classify.Evaluation, err error) {
	all, err := b.loadWhole(ctx)
	if err != nil {
		return nil, err
	}
	scores = make([][]*classify.Evaluation, len(scalings))
	comparison := surfaceComparison{name: "scores", across: kind, between: "features", measure: "Accuracy",
		of: func(e *classify.Evaluation) (float64, [2]float64) { return e.Accuracy, e.AccuracyInterval }}
	for s, scaling := range scalings {
		for v, variant := range variants {
			recipe, data := b.recipe, all
			recipe.Standardise = scaling.standardise
			if variant.change != nil {
				variant.change(&recipe)
			}
			if variant.keep != nil {
				data = all.Keep(variant.keep)
			}
			e, err := b.score(ctx, data, recipe, b.halves(surfaceRepeats))
			if err != nil {
				return nil, err
			}
			scores[s] = append(scores[s], e)
			comparison.add(scaling.name, variant.name, e)
			b.options.Progress("validating", s*len(variants)+v+1, len(scalings)*len(variants))
		}
	}
	first := scores[0][0]
	b.result.Method = fmt.Sprintf("The recipe surface-svm takes each recording as one window: %v. Split: %s. Every "+
		"variant gets the same splits. Each runs on unscaled features, as in the thesis, and on standardised ones.",
		first.Data, first.Testing())
	comparison.show(b.result, "Scores")
	return scores, nil
}

// A surfaceComparison holds one score for each category of each series. Series are added one after another.
type surfaceComparison struct {
	name            string // of its figure and table
	across, between string // what the categories and the series are
	measure         string
	of              func(*classify.Evaluation) (share float64, interval [2]float64)

	categories []string
	series     []report.Estimates
}

func (c *surfaceComparison) add(series, category string, e *classify.Evaluation) {
	if len(c.series) == 0 || c.series[len(c.series)-1].Name != series {
		c.series = append(c.series, report.Estimates{Name: series})
	}
	if len(c.series) == 1 {
		c.categories = append(c.categories, category)
	}
	share, interval := c.of(e)
	dots := &c.series[len(c.series)-1]
	dots.Values = append(dots.Values, 100*share)
	dots.Low = append(dots.Low, 100*interval[0])
	dots.High = append(dots.High, 100*interval[1])
}

// show adds a section with a figure and a table, and saves the table.
func (c *surfaceComparison) show(r *Result, title string) {
	plot := report.Plot{
		X:      report.Axis{Label: c.measure + " (%)"},
		Y:      report.Axis{Categories: c.categories},
		Height: float64(12 * len(c.categories) * (len(c.series) + 1)),
	}
	shown := report.Table{Caption: c.measure + ", in %.", Header: []string{c.across}}
	saved := r.table(c.name, c.across, c.between, "percent", "low", "high")
	for _, dots := range c.series {
		plot.Layers, shown.Header = append(plot.Layers, dots), append(shown.Header, dots.Name)
	}
	for i, category := range c.categories {
		row := []string{category}
		for _, dots := range c.series {
			row = append(row, report.Fixed(dots.Values[i], 1))
			saved.add([]string{category, dots.Name}, dots.Values[i], dots.Low[i], dots.High[i])
		}
		shown.Add(row...)
	}
	r.section(title,
		report.Figure{Name: c.name, Caption: c.measure + ", with its 95% interval.", Plots: []report.Plot{plot}}, shown)
}
