package evaluate

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Rejected stands for the class of an item that a classifier declined to label. It counts as wrong.
const Rejected = -1

// An Outcome says that items of the class Truth were given the class Given, Count times.
type Outcome struct {
	Truth, Given int
	Count        int
	// Group names items that are not independent of one another, such as one person's.
	Group string
	// Part names a share of the data that had a model of its own. Parts count equally in the accuracies.
	Part string
}

// ClassificationScores says how well labels agree with the truth. Shares run from 0 to 1.
type ClassificationScores struct {
	Accuracy float64 `json:"accuracy"`
	// BalancedAccuracy is the mean sensitivity of the classes that were tested.
	BalancedAccuracy float64 `json:"balanced_accuracy"`
	// The intervals are 95% intervals that allow for dependence within groups.
	AccuracyInterval         [2]float64 `json:"accuracy_interval"`
	BalancedAccuracyInterval [2]float64 `json:"balanced_accuracy_interval"`

	Decisions int           `json:"decisions"`
	Classes   []ClassScores `json:"classes"`
	// Confusion counts decisions, with a row for each true class and a column for each class given.
	Confusion [][]int `json:"confusion"`
}

// ClassScores sets one class against the rest. A share of no cases is nil.
type ClassScores struct {
	Name        string   `json:"name"`
	Decisions   int      `json:"decisions"`
	Rejected    int      `json:"rejected"`
	Sensitivity *float64 `json:"sensitivity"`
	Specificity *float64 `json:"specificity"`
	PPV         *float64 `json:"ppv"`
	NPV         *float64 `json:"npv"`
}

// Classification scores outcomes whose classes are indices into names.
// items is the number of distinct items behind them, which is less than
// the number of decisions when splits are repeated: repeats do not narrow the intervals.
func Classification(names []string, outcomes []Outcome, items int) ClassificationScores {
	s := ClassificationScores{Classes: make([]ClassScores, len(names)), Confusion: make([][]int, len(names))}
	for class := range names {
		s.Confusion[class] = make([]int, len(names))
	}
	given := make([]int, len(names))
	for _, o := range outcomes {
		s.Decisions += o.Count
		s.Classes[o.Truth].Decisions += o.Count
		if o.Given == Rejected {
			s.Classes[o.Truth].Rejected += o.Count
			continue
		}
		s.Confusion[o.Truth][o.Given] += o.Count
		given[o.Given] += o.Count
	}
	for class, name := range names {
		c, hits := &s.Classes[class], s.Confusion[class][class]
		cleared := s.Decisions - c.Decisions - given[class] + hits
		c.Name = name
		c.Sensitivity, c.Specificity = shareOf(hits, c.Decisions), shareOf(cleared, s.Decisions-c.Decisions)
		c.PPV, c.NPV = shareOf(hits, given[class]), shareOf(cleared, s.Decisions-given[class])
	}
	s.Accuracy, s.AccuracyInterval = meanHitRate(outcomes, items, false)
	s.BalancedAccuracy, s.BalancedAccuracyInterval = meanHitRate(outcomes, items, true)
	return s
}

func shareOf(some, all int) *float64 {
	if all == 0 {
		return nil
	}
	return new(float64(some) / float64(all))
}

// meanHitRate averages the hit rate over parts and, if byClass, over the classes within each.
// Its variance is the cluster-robust one: the sum over groups of the square of each group's influence.
//
// See Liang and Zeger (1986), "Longitudinal data analysis using generalized linear models".
func meanHitRate(outcomes []Outcome, items int, byClass bool) (mean float64, interval [2]float64) {
	type cellKey struct {
		part  string
		class int
	}
	type cell struct{ hits, total float64 }
	keyOf := func(o Outcome) cellKey { return cellKey{o.Part, o.Truth * once(byClass)} }
	cells, cellsInPart := map[cellKey]cell{}, map[string]int{}
	var counted []Outcome
	var groupKeys [][2]string
	for _, o := range outcomes {
		if o.Count == 0 {
			continue
		}
		counted, groupKeys = append(counted, o), append(groupKeys, [2]string{o.Part, o.Group})
		c, seen := cells[keyOf(o)]
		cellsInPart[o.Part] += once(!seen)
		cells[keyOf(o)] = cell{c.hits + float64(o.Count*once(o.Given == o.Truth)), c.total + float64(o.Count)}
	}
	groupOf, groups := number(groupKeys)
	influence := make([]float64, groups)
	var right, wrong float64
	for i, o := range counted {
		c, hit := cells[keyOf(o)], float64(once(o.Given == o.Truth))
		weight := float64(o.Count) / c.total / float64(len(cellsInPart)*cellsInPart[o.Part])
		right += weight * hit
		wrong += weight * (1 - hit)
		influence[groupOf[i]] += weight * (hit - c.hits/c.total)
	}
	if groups == 0 {
		return 0, [2]float64{0, 1}
	}
	mean = right / (right + wrong) // exactly 1 when nothing is wrong
	if groups == 1 {
		return mean, [2]float64{0, 1}
	}
	variance := 0.0
	for _, x := range influence {
		variance += x * x * float64(groups) / float64(groups-1)
	}
	effective := float64(groups) // when all groups score alike, nothing shows that their items are independent
	if variance > 1e-20 {
		effective = min(mean*(1-mean)/variance, float64(max(items, groups)))
	}
	return mean, wilson(mean, effective, distuv.StudentsT{Sigma: 1, Nu: float64(groups - 1)}.Quantile(0.975))
}

// wilson returns the score interval of a share p of n trials, z deviations wide on each side.
//
//	(p + z²/2n ± z·√(p(1−p)/n + z²/4n²)) / (1 + z²/n)
//
// See Wilson (1927), "Probable inference, the law of succession, and statistical inference".
func wilson(p, n, z float64) [2]float64 {
	pull := z * z / n
	centre, half := (p+pull/2)/(1+pull), math.Sqrt(pull*p*(1-p)+pull*pull/4)/(1+pull)
	return [2]float64{min(max(centre-half, 0), p), max(min(centre+half, 1), p)}
}
