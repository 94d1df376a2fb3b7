package classifier

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestALargeSampleGivesTheModelThatItsCopyWould(t *testing.T) {
	rng, examples := rand.New(rand.NewPCG(1, 1)), Examples{Features: []string{"offset", "constant", "tiny", "plain"}}
	for i := range 900 {
		noisy := func(mean int) float32 { return float32(mean) + float32(rng.NormFloat64()) }
		examples.Rows = append(examples.Rows, []float32{noisy(5000 + i%3), 7, 1e-6 * noisy(i%3/2), noisy(0)})
		examples.Labels = append(examples.Labels, fmt.Sprint(i%3))
	}
	usual := largeSample
	defer func() { largeSample = usual }()
	for method := range rowByRow {
		for _, standardise := range []bool{true, false} {
			settings := DefaultSettings()
			settings.Rule.Method, settings.Standardise = method, standardise
			var models []*Model
			for _, largeSample = range []int{usual, 0} {
				model, err := Fit(t.Context(), examples, settings, Options{})
				if err != nil {
					t.Fatal(err)
				}
				models = append(models, model)
			}
			for _, row := range examples.Rows[:30] {
				copied, made := models[0].Scores(row), models[1].Scores(row)
				if !floats.EqualApprox(copied, made, 1e-3) {
					t.Fatalf("%s: the scores are %v with a copy, and %v without", method, copied, made)
				}
			}
		}
	}
}
