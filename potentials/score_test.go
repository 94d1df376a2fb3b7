package potentials

import "testing"

// uneven returns n times about a tenth of a second apart, which no lag maps to those of another seed.
func uneven(n int, seed uint64, lag float64) (times []float64) {
	rng := newMixture(0, 0, seed).rng
	for i := range n {
		times = append(times, 0.1*(float64(i)+0.9*rng.Float64())+lag)
	}
	return times
}

func TestCompareCountsByTheDefinition(t *testing.T) {
	truth := []Train{{ID: 1, Discharges: uneven(50, 1, 0)}, {ID: 2, Discharges: uneven(50, 2, 0)}}
	small := Train{ID: 3, Discharges: uneven(50, 3, 0), Optional: true}
	first, second := Train{ID: 7, Discharges: uneven(50, 1, 0.012)}, Train{ID: 8, Discharges: uneven(50, 2, -0.003)}
	moved := Train{ID: 7, Discharges: uneven(50, 1, 0)}
	moved.Discharges[10] += 0.0004
	moved.Discharges[20] += 0.0006
	halves := []Train{{ID: 7, Discharges: first.Discharges[:30]}, {ID: 9, Discharges: first.Discharges[30:]}, second}
	for name, c := range map[string]struct {
		trains       []Train
		found, wrong int
	}{
		"each with its lag":    {[]Train{second, first}, 100, 0},
		"one is missed":        {[]Train{second}, 50, 0},
		"one is off in time":   {[]Train{moved, second}, 99, 1},
		"one is split":         {halves, 80, 20},
		"one is made up":       {[]Train{first, second, {ID: 9, Discharges: uneven(25, 4, 0)}}, 100, 25},
		"a small one is found": {[]Train{first, second, small}, 100, 0},
		"nothing is found":     {nil, 0, 0},
	} {
		got := Compare(c.trains, append(truth, small))
		if got.True != 100 || got.Found != c.found || got.False != c.wrong ||
			got.Accuracy != float64(c.found)/float64(100+c.wrong) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
	match := Compare([]Train{first}, truth).Matches[0]
	expectNear(t, "the lag", match.Lag, 0.012, 1e-9)
	if match.ID != 7 || match.TrueID != 1 {
		t.Errorf("got %+v", match)
	}
}
