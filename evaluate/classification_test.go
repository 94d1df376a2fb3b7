package evaluate

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/internal/random"
)

func TestClassificationAgreesWithScikitLearn(t *testing.T) {
	truth, given := []int{0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2}, []int{0, 0, 0, 0, 1, 2, 1, 1, 1, 0, 2, 0, 1}
	var outcomes []Outcome
	for i := range truth {
		outcomes = append(outcomes, Outcome{Truth: truth[i], Given: given[i], Count: 1, Group: fmt.Sprint(i)})
	}
	s := Classification([]string{"a", "b", "c", "untested"}, outcomes, len(truth))
	got := []float64{s.Accuracy, s.BalancedAccuracy}
	for _, c := range s.Classes[:3] {
		got = append(got, *c.Sensitivity, *c.PPV, *c.Specificity, *c.NPV)
	}
	want := []float64{
		0.6153846, 0.5833333, 0.6666667, 0.6666667, 5. / 7, 5. / 7,
		0.75, 0.6, 7. / 9, 7. / 8, 0.3333333, 0.5, 0.9, 9. / 11,
	}
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Errorf("got %.4f, want %.4f", got, want)
	}
	if !slices.Equal(s.Confusion[1], []int{1, 3, 0, 0}) || s.Classes[3].Sensitivity != nil || s.Classes[3].PPV != nil {
		t.Errorf("confusion %v, untested class %+v", s.Confusion, s.Classes[3])
	}
}

func TestPartsCountEquallyAndRejectionsAsWrong(t *testing.T) {
	s := Classification([]string{"a"},
		[]Outcome{{Count: 90, Part: "x"}, {Count: 5, Part: "y"}, {Given: Rejected, Count: 5, Part: "y"}}, 100)
	if !(math.Abs(s.Accuracy-0.75) <= 1e-12) || s.Classes[0].Rejected != 5 {
		t.Errorf("accuracy %g, class %+v", s.Accuracy, s.Classes[0])
	}
}

// People differ, so an interval that took their windows as independent would cover far too seldom.
func TestIntervalsCoverWithDependentItems(t *testing.T) {
	const trials, people, windows, truth = 600, 15, 100, 0.8
	covered, width := 0, 0.0
	for trial := range trials {
		rng := random.Stream(1, "coverage", trial)
		var outcomes []Outcome
		for person := range people {
			hits := int(math.Round(windows * (truth + 0.4*(rng.Float64()-0.5))))
			outcomes = append(outcomes, Outcome{Count: hits, Group: fmt.Sprint(person)}, Outcome{
				Given: 1, Count: windows - hits, Group: fmt.Sprint(person),
			})
		}
		interval := Classification([]string{"a", "b"}, outcomes, people*windows).AccuracyInterval
		covered += once(interval[0] <= truth && truth <= interval[1])
		width += (interval[1] - interval[0]) / trials
		repeated := Classification([]string{"a", "b"}, slices.Repeat(outcomes, 3), people*windows).AccuracyInterval
		if !(math.Abs(repeated[0]-interval[0]) <= 1e-9) {
			t.Fatalf("repeats move the interval from %v to %v", interval, repeated)
		}
	}
	if share := float64(covered) / trials; share < 0.92 || share > 0.98 || width > 0.15 {
		t.Errorf("coverage %.3f at a width of %.3f", share, width)
	}
}
