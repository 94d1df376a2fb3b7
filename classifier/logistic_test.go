package classifier

import (
	"math"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/internal/simd"
)

// Each row five times over at a fifth of the cost is the same problem, but takes the vector kernels.
func TestLogisticOnManyRowsAgreesWithFew(t *testing.T) {
	few := blobs(1, 150, 6)
	many := Examples{few.Features, slices.Repeat(few.Rows, 5), slices.Repeat(few.Labels, 5)}
	want := mustFit(t, few, func(s *Settings) { s.Rule.Method, s.Rule.C = "logistic", 1 })
	simd.EachPath(func(path simd.Path) {
		got := mustFit(t, many, func(s *Settings) { s.Rule.Method, s.Rule.C = "logistic", 0.2 })
		for _, row := range few.Rows {
			expect(t, path.String(), got.Scores(row), want.Scores(row), 1e-3)
		}
	})
}

func TestBlendMultipliesTheTwoModelsProbabilities(t *testing.T) {
	examples := blobs(1, 60, 6)
	logistic := mustFit(t, examples, func(s *Settings) { s.Rule.Method = "logistic" })
	discriminant := mustFit(t, examples, func(*Settings) {})
	blend := mustFit(t, examples, func(s *Settings) { s.Rule.Method, s.Rule.Blend = "logistic", 0.25 })
	for _, row := range blobs(2, 20, 6).Rows {
		want := logistic.Scores(row)
		for class, p := range discriminant.Scores(row) {
			want[class] *= math.Pow(p, 0.25)
		}
		normalise(want)
		expect(t, "blend", blend.Scores(row), want, 1e-9)
	}
}
