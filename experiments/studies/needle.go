package studies

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/classify"
	"github.com/scanemg/scanemg/internal/report"
)

var needleRepeats = Size{Name: "repeats", Usage: "repeats of the three folds", Default: 10, Min: 1, Max: 100}

func init() {
	register(Study{
		Name: "needle", Summary: "Needle EMG by EEMD: three classifiers, with and without selection",
		Source: "Torres (2018)", Manifest: true, Sizes: []Size{needleRepeats}, run: needle,
	})
}

var (
	needleRules      = []string{"lda", "tree", "knn"}
	needleRuleNames  = map[string]string{"lda": "LDA", "tree": "tree", "knn": "1-NN"}
	needleSelections = []string{"kruskal-dunn", "none"}
	needleFeatures   = map[string]string{"kruskal-dunn": "selected", "none": "all"}
)

// A needleVariant is one way of classifying, and the column that never straddles its splits.
type needleVariant struct{ group, selection, rule string }

type needleScores map[needleVariant]*classify.Evaluation

func needle(ctx context.Context, o Options) (*Result, error) {
	recipe, err := classify.LoadRecipe("needle-eemd")
	if err != nil {
		return nil, err
	}
	// Found only by the first split, this fault would come after minutes of extraction.
	if needleLacksSubjects(o.Manifest) {
		return nil, fmt.Errorf("%s: it has no column named subject\nadd one, as the study splits by subject",
			o.Manifest)
	}
	r := &Result{Warnings: []string{recipe.Notice}}
	data, err := classify.Load(ctx, o.Manifest, recipe, classify.Options{
		Seed: o.Seed, Workers: o.Workers, Progress: o.Progress,
		Warn: func(message string) { r.Warnings = append(r.Warnings, message) },
	})
	if err != nil {
		return nil, err
	}

	scores, groups := needleScores{}, []string{"subject", "file"}
	for _, group := range groups {
		for _, selection := range needleSelections {
			for _, rule := range needleRules {
				recipe.Selection.Method, recipe.Rule.Method = selection, rule
				split := classify.Validation{
					Plan: evaluate.Plan{Method: evaluate.Folds, Folds: 3, Repeats: o.size(needleRepeats)}, Group: group,
				}
				evaluation, err := data.CrossValidate(ctx, recipe, split,
					classify.Options{Seed: o.Seed, Workers: o.Workers})
				if err != nil {
					return nil, err
				}
				if size := evaluation.Data; size.Windows != size.Entries*evaluation.Recipe.Windows.Segments {
					return nil, fmt.Errorf("%s: its recordings are not all cut into as many segments\n"+
						"give the manifest, or a table extracted with the recipe needle-eemd", o.Manifest)
				}
				scores[needleVariant{group, selection, rule}] = evaluation
				o.Progress("validating", len(scores), len(groups)*len(needleSelections)*len(needleRules))
			}
		}
	}

	published := scores.published("knn")
	r.Method, err = needleMethod(published)
	if err != nil {
		return nil, err
	}
	scores.judge(r)
	scores.show(r, groups)
	needleMap(r, data.Examples(), published)
	return r, needlePlanes(ctx, r, data.Examples(), recipe.Settings, o)
}

func needleLacksSubjects(path string) bool {
	if !manifest.Is(path) {
		return false
	}
	m, _ := manifest.ReadUnlabelled(path) // loading reports its other faults
	return m != nil && !slices.Contains(m.Columns, "subject")
}

// published returns the scores of a rule as the thesis ran it: with selection, and split by record.
func (s needleScores) published(rule string) *classify.Evaluation {
	return s[needleVariant{"file", "kruskal-dunn", rule}]
}

func needleMethod(e *classify.Evaluation) (string, error) {
	// A table of features may have been extracted with another ensemble than the recipe's.
	var ensemble struct{ Modes, Trials int }
	settings, err := json.Marshal(e.Recipe.Decomposition)
	if err == nil {
		err = json.Unmarshal(settings, &ensemble)
	}
	return fmt.Sprintf("The recipe needle-eemd splits each recording into %d modes by an ensemble of %d trials, "+
		"which gives %v. Kruskal-Wallis and Dunn tests select features, ULDA projects them, and the segments vote. "+
		"Unlike in the thesis, selection sees only the training folds. Three folds are drawn by subject, and again "+
		"by record as in the thesis, which lets one person be on both sides.",
		ensemble.Modes, ensemble.Trials, e.Data), err
}

func (s needleScores) judge(r *Result) {
	var accuracies, gains, selectionGains []float64
	var byRecord []evaluate.ClassificationScores
	for _, rule := range needleRules {
		e := s.published(rule)
		byRecord = append(byRecord, e.ClassificationScores)
		accuracies, gains = append(accuracies, 100*e.Accuracy), append(gains, 100*(e.Accuracy-e.Windows.Accuracy))
		selectionGains = append(selectionGains, 100*(e.Accuracy-s[needleVariant{"file", "none", rule}].Accuracy))
	}
	each := func(format string, values []float64) string {
		return fmt.Sprintf("LDA "+format+", tree "+format+", 1-NN "+format, values[0], values[1], values[2])
	}
	r.find(Finding{
		Claim: "The three classifiers label 98.1 to 99.2% of records rightly.",
		Measured: fmt.Sprintf("By record: %s. By subject, 1-NN has %s.", each("%.1f%%", accuracies),
			report.Percent(s[needleVariant{"subject", "kruskal-dunn", "knn"}].Accuracy)),
		Rule: "Each has at least 95% by record.", Reproduced: slices.Min(accuracies) >= 95,
		Cause: "The thesis used other recordings, with more of each person, and selected features before splitting.",
	})
	r.find(Finding{
		Claim:      "The nearest neighbour is the best of the three.",
		Measured:   "By record: " + each("%.1f%%", accuracies) + ".",
		Rule:       "Neither of the others has a higher accuracy.",
		Reproduced: accuracies[2] == slices.Max(accuracies),
	}.provided(beatsChance(byRecord...)).provided(differ(accuracies)))
	r.find(Finding{
		Claim:      "The vote over ten segments adds about two points.",
		Measured:   "In points: " + each("%+.1f", gains) + ".",
		Rule:       "Each classifier gains at least one point.",
		Reproduced: slices.Min(gains) >= 1,
	}.provided(beatsChance(byRecord...)))
	kept := 0.0
	for _, share := range s.published("knn").Selected {
		kept += share
	}
	r.find(Finding{
		Claim:    "Keeping only the features that pass the rank tests (103 of 234) parts the classes better.",
		Measured: fmt.Sprintf("A mean of %.0f are kept. In points: %s.", kept, each("%+.1f", selectionGains)),
		Rule:     "Each classifier gains by it.", Reproduced: slices.Min(selectionGains) > 0,
	}.provided(beatsChance(byRecord...)))
}
