package estimator

import (
	"slices"
	"testing"
)

func TestThePlanSuitsTheTableAndKeepsWhatIsGiven(t *testing.T) {
	wide, narrow := []int{192, 192, 192, 192}, []int{128, 128, 128, 128}
	ideal, clinical := &Conditions{}, &Conditions{Clinical: true}
	for name, c := range map[string]struct {
		given          Options
		conditions     *Conditions
		features, rows int
		hidden         []int
		epochs         int
	}{
		"the main job":       {Options{}, ideal, 448, 300_000, narrow, 13},
		"a million":          {Options{}, ideal, 448, 1_000_000, narrow, 11},
		"fewer units":        {Options{}, ideal, 448, 100_000, wide, 10},
		"unknown conditions": {Options{}, nil, 448, 300_000, wide, 10},
		"full-size units":    {Options{}, clinical, 448, 30_000, wide, 20},
		"twenty features":    {Options{}, ideal, 20, 10_000, []int{64, 64}, 200},
		"given layers":       {Options{Hidden: []int{40}}, ideal, 448, 300_000, []int{40}, 10},
		"given epochs":       {Options{Epochs: 3}, ideal, 448, 300_000, narrow, 3},
	} {
		p := c.given.plan(c.conditions, c.features, c.rows)
		if !slices.Equal(p.Hidden, c.hidden) || p.Epochs != c.epochs || p.linear != slices.Equal(c.hidden, narrow) {
			t.Errorf("%s: the plan is %+v, want %v for %d epochs", name, p, c.hidden, c.epochs)
		}
	}
}
