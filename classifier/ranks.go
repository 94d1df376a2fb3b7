package classifier

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/scanemg/scanemg/internal/rank"
)

// A RankTest says whether a feature differs between classes.
type RankTest struct {
	// H is the Kruskal-Wallis statistic, corrected for ties, and P its p-value.
	H, P float64
	// Pairs holds the two-sided p-values of Dunn's test, with Bonferroni's
	// correction, for the classes (0, 1), (0, 2), … (1, 2), …
	Pairs []float64
}

// KruskalWallis tests values, of which value i is from the class labels[i].
// There must be two classes or more, numbered from 0 without gaps.
// The p-values take the values as independent, which windows of one recording are not.
//
// See Kruskal and Wallis (1952), "Use of ranks in one-criterion variance analysis".
// See Dunn (1964), "Multiple comparisons using rank sums".
func KruskalWallis(values []float64, labels []int) RankTest {
	n, classes := float64(len(values)), slices.Max(labels)+1
	meanRanks, counts := make([]float64, classes), make([]float64, classes)
	variance := 0.0 // of all ranks, which ties lessen
	for i, place := range rank.Of(values) {
		place -= (n + 1) / 2 // about the mean rank
		meanRanks[labels[i]] += place
		counts[labels[i]]++
		variance += place * place / (n - 1)
	}
	floats.Div(meanRanks, counts)

	pairs := classPairs(classes)
	test := RankTest{P: 1, Pairs: slices.Repeat([]float64{1}, len(pairs))}
	if variance == 0 {
		return test
	}
	for class, place := range meanRanks {
		test.H += counts[class] * place * place / variance
	}
	test.P = distuv.ChiSquared{K: float64(classes - 1)}.Survival(test.H)
	for p, pair := range pairs {
		a, b := pair[0], pair[1]
		z := math.Abs(meanRanks[a]-meanRanks[b]) / math.Sqrt(variance*(1/counts[a]+1/counts[b]))
		test.Pairs[p] = min(float64(len(pairs))*math.Erfc(z/math.Sqrt2), 1)
	}
	return test
}

// kruskalDunn ranks by H, with the features that fail either test below zero.
func kruskalDunn(_ context.Context, s sample, settings Selection, _ Options) ([]float64, error) {
	merits, column := make([]float64, s.dimensions), make([]float64, len(s.labels))
	for j := range merits {
		test := KruskalWallis(mat.Col(column, j, s.x), s.labels)
		deciding := slices.Max(test.Pairs)
		if settings.Pairs == "any" {
			deciding = slices.Min(test.Pairs)
		}
		merits[j] = test.H
		if max(test.P, deciding) >= settings.Alpha {
			merits[j] = -1 / (1 + test.H)
		}
	}
	return merits, nil
}
