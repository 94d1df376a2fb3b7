package baseline

import (
	"math"
	"testing"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/random"
)

// planeAndStep has a target that is linear in a and b, and one that is the sign of a.
func planeAndStep(index, rows int) *datasets.Table {
	var schema datasets.Schema
	for _, name := range []string{"a", "copy", "b", "constant", "plane", "step"} {
		schema.Columns = append(schema.Columns, datasets.Column{Name: name, Type: datasets.Float32})
	}
	table, rng := datasets.NewTable(schema, 0), random.Stream(1, "test", index)
	for range rows {
		a, b := 2*rng.Float64()-1, 100*rng.Float64()
		table.AppendRows([]float32{
			float32(a), float32(a), float32(b), 3, float32(70 + 5*a - b/10), float32(math.Copysign(1, a)),
		})
	}
	return table
}

func TestScoresMatchClosedForms(t *testing.T) {
	scores, err := Problem{
		Training: []*datasets.Reader{
			planeAndStep(0, 1500).Reader(), planeAndStep(1, 0).Reader(), planeAndStep(2, 500).Reader(),
		},
		Test:    planeAndStep(3, 4000),
		Inputs:  []string{"a", "copy", "b", "constant"},
		Targets: []string{"plane", "step"},
	}.Scores(t.Context(), 1)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		method, target string
		r2, within     float64
	}{
		{Mean, "plane", 0, 0.005},
		{Linear, "plane", 1, 1e-5},
		{Linear, "step", 0.75, 0.02}, // the squared correlation of a uniform variable and its sign
		{CART, "step", 1, 0.05},
		{CART, "plane", 1, 0.04},
	} {
		if got := scores[c.method][c.target].R2; !(math.Abs(got-c.r2) <= c.within) {
			t.Errorf("%s has R² %.4f for %s, want %g", c.method, got, c.target, c.r2)
		}
	}
}
