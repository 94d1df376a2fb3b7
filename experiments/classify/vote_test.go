package classify

import (
	"maps"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/evaluate"
)

func TestVoteOverWindows(t *testing.T) {
	// Below 0 is a, and above it b: the further, the surer.
	model, err := classifier.Fit(t.Context(), classifier.Examples{
		Features: []string{"x"}, Rows: [][]float32{{-2}, {0}, {0}, {2}}, Labels: []string{"a", "a", "b", "b"},
	}, classifier.DefaultSettings(), classifier.Options{})
	needleMust(t, err)
	for _, c := range []struct {
		rule string
		rows [][]float32
		want int
	}{
		{"majority", [][]float32{{-0.1}, {-0.1}, {9}}, 0},
		{"mean", [][]float32{{-0.1}, {-0.1}, {9}}, 1},
		{"majority", [][]float32{{-0.1}, {9}}, 1},
		{"majority", [][]float32{{-9}, {0.1}}, 0},
	} {
		if got := (Vote{Rule: c.rule}).decide(model, c.rows); got.class != c.want {
			t.Errorf("the %s of %v is class %d, want %d", c.rule, c.rows, got.class, c.want)
		}
	}
	got := Vote{Rule: "majority"}.decide(model, [][]float32{{-1}, {1}, {1}, {1}})
	if !slices.Equal(got.scores, []float64{0.25, 0.75}) || !slices.Equal(got.windows, []int{0, 1, 1, 1}) {
		t.Errorf("got the shares %v of the windows %v", got.scores, got.windows)
	}
}

func TestVoteOverASubjectsRecordings(t *testing.T) {
	var entries []entry
	for _, subject := range []string{"s1", "s2", "s1", "", "s1", "s3"} {
		entries = append(entries, entry{fields: map[string]string{subjectColumn: subject}})
	}
	var verdicts []verdict
	for _, scores := range [][]float64{{0.55, 0.45}, {0.9, 0.1}, {0.55, 0.45}, {1, 0}, {0.1, 0.9}, {0, 0}} {
		verdicts = append(verdicts, verdict{scores: scores})
	}
	got, want := bySubject(entries, verdicts), (map[string]int{"s1": 1, "s2": 0, "s3": evaluate.Rejected})
	if !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
