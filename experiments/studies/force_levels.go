package studies

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/classify"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/report"
)

var forceRepeats = Size{
	Name: "repeats", Usage: "repeats of each split that is drawn at random", Default: 50, Min: 1, Max: 1000,
}

func init() {
	register(Study{
		Name: "force-levels", Summary: "Levels of force from the variance: discriminants, and ways of validating",
		Source: "Paruma and Muñoz (2003)", Manifest: true, Sizes: []Size{forceRepeats}, run: forceLevels,
	})
}

// forceDeficient is the percentage below which the thesis counts a classifier as deficient.
const forceDeficient = 80

// The forms of the variance, and the rule of the thesis, by their places in the lists below.
const (
	forcePlain, forceLog = 0, 1
	forceLinear          = 0
)

var forceForms = []struct {
	name   string
	family features.Time
}{
	{"variance, as published", features.Time{}},
	{"log variance", features.Time{Log: true}},
	{"fifth root of variance", features.Time{Power: 0.2}},
}

var forceRules = []struct {
	name, method string
	shrinkage    classifier.Shrinkage
}{
	{"linear", "lda", 0}, {"linear, shrunk by 0.2", "lda", 0.2}, {"quadratic", "qda", 0},
	{"Mahalanobis", "mahalanobis", 0}, {"Euclidean", "euclidean", 0}, {"Fisher's pairs", "fisher", 0},
}

func forceComparison(name, across string) *surfaceComparison {
	return &surfaceComparison{name: name, across: across, between: "feature", measure: "Balanced accuracy on windows",
		of: func(e *classify.Evaluation) (float64, [2]float64) {
			return e.Windows.BalancedAccuracy, e.Windows.BalancedAccuracyInterval
		}}
}

func forceLevels(ctx context.Context, o Options) (*Result, error) {
	b, err := newSurfaceBench(o, "force-levels")
	if err != nil {
		return nil, err
	}
	if !b.hasSubjects {
		return nil, fmt.Errorf("%s: this study tests on other people, and the manifest names none\n"+
			"add a column named subject", o.Manifest)
	}
	repeats := o.size(forceRepeats)
	const resubstitution, halves, otherUsers, oneUser = 0, 1, 4, 5
	splits := []struct {
		name string
		classify.Validation
	}{
		resubstitution: {
			"the training data", classify.Validation{Plan: evaluate.Plan{Method: evaluate.Resubstitution}},
		},
		halves: {"holdout of half", classify.Validation{
			Plan: evaluate.Plan{Method: evaluate.Holdout, Share: 0.5, Repeats: repeats}, Group: "entry",
		}},
		{
			"leave one recording out",
			classify.Validation{Plan: evaluate.Plan{Method: evaluate.LeaveOneOut}, Group: "entry"},
		},
		{
			"bootstrap",
			classify.Validation{Plan: evaluate.Plan{Method: evaluate.Bootstrap, Draws: repeats}, Group: "entry"},
		},
		otherUsers: {
			"leave one person out",
			classify.Validation{Plan: evaluate.Plan{Method: evaluate.LeaveOneOut}, Group: "subject"},
		},
		// A holdout always leaves one group to train on.
		oneUser: {
			"train on one person", classify.Validation{
				Plan: evaluate.Plan{Method: evaluate.Holdout, Share: 1 - 1e-9, Repeats: repeats}, Group: "subject",
			},
		},
	}

	r := b.result
	byRule := forceComparison("discriminants", "discriminant")
	bySplit := forceComparison("validation", "validation")
	var spreads Finding
	var unseen, heldOut []evaluate.ClassificationScores // of the plain variance on other people; of each form on halves
	for f, form := range forceForms {
		recipe, family := b.recipe, form.family
		family.Names = []string{"var"}
		recipe.Features = features.WindowSet{&family}
		data, err := b.load(ctx, recipe)
		if err != nil {
			return nil, err
		}
		if f == forcePlain {
			spreads = forceSpreads(data.Examples())
		}
		for _, rule := range forceRules {
			recipe.Rule.Method, recipe.Rule.Shrinkage = rule.method, rule.shrinkage
			e, err := b.score(ctx, data, recipe, splits[otherUsers].Validation)
			if err != nil {
				return nil, err
			}
			byRule.add(form.name, rule.name, e)
			if f == forcePlain {
				unseen = append(unseen, e.Windows)
			}
		}
		recipe.Rule.Method, recipe.Rule.Shrinkage = "lda", 0
		for s, split := range splits {
			e, err := b.score(ctx, data, recipe, split.Validation)
			if err != nil {
				return nil, err
			}
			bySplit.add(form.name, split.name, e)
			if s == halves {
				heldOut = append(heldOut, e.Windows)
			}
			o.Progress("validating", f*len(splits)+s+1, len(forceForms)*len(splits))
			r.Method = fmt.Sprintf("The recipe force-levels takes the variance of each channel in windows of %v: %v. "+
				"Classes have equal priors, and the linear rule averages their covariances. The discriminants are "+
				"tested on one person at a time, and the ways of validating on the linear rule. A rejected window "+
				"counts as wrong.", e.Recipe.Windows, e.Data)
		}
	}

	for _, f := range []int{forcePlain, forceLog} {
		cause := "The variance spreads far more under strong force than at rest, which a linear rule cannot follow."
		if f == forceLog {
			cause = "People differ in amplitude at the same force, and nothing here is calibrated to them."
		}
		passes := func(claim string, split int) {
			percent := bySplit.series[f].Values[split]
			r.find(Finding{
				Claim:      fmt.Sprintf("%s (%s).", claim, forceForms[f].name),
				Measured:   fmt.Sprintf("%.1f%%.", percent),
				Rule:       fmt.Sprintf("The balanced accuracy on windows is at least %d%%.", forceDeficient),
				Reproduced: percent >= forceDeficient,
				Cause:      cause,
			})
		}
		passes("A linear discriminant gets 80% right on a person that it has not seen", otherUsers)
		passes("It does so when trained on a single other person", oneUser)
	}
	plain := byRule.series[forcePlain].Values
	best := slices.Index(plain, slices.Max(plain))
	r.find(Finding{
		Claim: "The linear discriminant serves as well as the costlier rules (variance, as published).",
		Measured: fmt.Sprintf("It has %.1f%%, and the best, %s, has %.1f%%.",
			plain[forceLinear], forceRules[best].name, plain[best]),
		Rule:       "It is within 2 points of the best.",
		Reproduced: plain[best]-plain[forceLinear] <= 2,
		Cause:      "Its classes must have like covariances, and those of the plain variance do not.",
	}.provided(beatsChance(unseen...)))
	r.find(spreads.provided(beatsChance(heldOut...)))
	byRule.show(r, "Discriminants")
	bySplit.show(r, "Ways of validating")
	return r, nil
}

// forceSpreads tests that the classes with the larger variances also have the more scattered ones.
func forceSpreads(examples classifier.Examples) Finding {
	byClass := map[string][]float64{}
	for i, row := range examples.Rows {
		mean := 0.0
		for _, variance := range row {
			mean += float64(variance) / float64(len(row))
		}
		byClass[examples.Labels[i]] = append(byClass[examples.Labels[i]], mean)
	}
	classes := slices.Sorted(maps.Keys(byClass))
	slices.SortStableFunc(classes, func(a, b string) int {
		return cmp.Compare(stat.Mean(byClass[a], nil), stat.Mean(byClass[b], nil))
	})
	var spreads []float64
	var texts []string
	for _, class := range classes {
		mean, spread := stat.PopMeanStdDev(byClass[class], nil)
		spreads = append(spreads, spread)
		texts = append(texts, fmt.Sprintf("%s %s ± %s", class, report.Number(mean), report.Number(spread)))
	}
	return Finding{
		Claim:    "The variance scatters more at higher levels of force.",
		Measured: "Its mean and deviation over windows: " + strings.Join(texts, ", ") + ".",
		Rule:     "Classes come in the same order by deviation as by mean.", Reproduced: slices.IsSorted(spreads),
	}
}
