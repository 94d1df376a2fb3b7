package potentials

import (
	"cmp"
	"slices"
)

const (
	// Tolerance is how near, in seconds, a discharge has to be to a true one to count as found.
	Tolerance = 0.0005
	// longestLag bounds the constant lag of a unit, in seconds. A simulator's discharge is that of the
	// end plates, some milliseconds before the potential reaches the needle.
	longestLag = 0.025
)

// A Train is the discharges of one unit, as an annotation or a simulator gives them.
type Train struct {
	ID         int       `json:"id"`
	Discharges []float64 `json:"discharges"` // s, in order
	// Optional marks a true unit that is too small to ask for. It counts neither as missed nor, if found, as false.
	Optional bool `json:"-"`
}

// A Score compares a decomposition with the truth.
type Score struct {
	// Accuracy is Found / (True + False); 1 if there was nothing to find and nothing was found.
	Accuracy float64 `json:"accuracy"`
	True     int     `json:"true"`  // discharges in the truth
	Found    int     `json:"found"` // of those
	False    int     `json:"false"` // discharges that are not in the truth, with all those of units that match none
	Matches  []Match `json:"units"` // one for each true unit
}

// A Match tells how well one true unit was found.
type Match struct {
	TrueID int     `json:"true_id"`
	ID     int     `json:"id"`  // of the unit that stands for it, or 0 if none does
	Lag    float64 `json:"lag"` // of that unit's discharges behind the true ones, s
	True   int     `json:"true"`
	Found  int     `json:"found"`
	False  int     `json:"false"`
}

// Compare scores trains against the true ones. Units are matched one to one, those that share the most
// discharges first, and each pair may differ by a constant lag of up to 25 ms.
func Compare(found, truth []Train) Score {
	type pair struct {
		found, truth, shared int
		lag                  float64
	}
	var pairs []pair
	for i, f := range found {
		for j, t := range truth {
			shared, lag := bestLag(f.Discharges, t.Discharges)
			// Any two trains share a few discharges at some lag.
			if 5*shared > min(len(f.Discharges), len(t.Discharges)) {
				pairs = append(pairs, pair{i, j, shared, lag})
			}
		}
	}
	slices.SortStableFunc(pairs, func(a, b pair) int { return cmp.Compare(b.shared, a.shared) })

	matches, used := make([]*Match, len(truth)), make([]bool, len(found))
	for _, p := range pairs {
		if f := found[p.found]; !used[p.found] && matches[p.truth] == nil {
			used[p.found] = true
			matches[p.truth] = &Match{ID: f.ID, Lag: p.lag, Found: p.shared, False: len(f.Discharges) - p.shared}
		}
	}
	score := Score{Accuracy: 1, Matches: []Match{}}
	for j, t := range truth {
		if t.Optional {
			continue
		}
		match := *cmp.Or(matches[j], &Match{})
		match.TrueID, match.True = t.ID, len(t.Discharges)
		score.Matches = append(score.Matches, match)
		score.True, score.Found, score.False = score.True+match.True, score.Found+match.Found, score.False+match.False
	}
	for i, f := range found {
		if !used[i] {
			score.False += len(f.Discharges)
		}
	}
	if total := score.True + score.False; total > 0 {
		score.Accuracy = float64(score.Found) / float64(total)
	}
	return score
}

// bestLag returns the lag of a behind b, as the median of the densest run of their differences, and the
// discharges that they share at it.
func bestLag(a, b []float64) (shared int, lag float64) {
	var lags, densest []float64
	for _, time := range a {
		first, _ := slices.BinarySearch(b, time-longestLag)
		for j := first; j < len(b) && b[j] <= time+longestLag; j++ {
			lags = append(lags, time-b[j])
		}
	}
	slices.Sort(lags)
	for low, high := 0, 0; high < len(lags); high++ {
		for lags[high]-lags[low] > 2*Tolerance {
			low++
		}
		if high+1-low > len(densest) {
			densest = lags[low : high+1]
		}
	}
	if len(densest) == 0 {
		return 0, 0
	}
	lag = densest[len(densest)/2]
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch miss := a[i] - lag - b[j]; {
		case miss < -Tolerance:
			i++
		case miss > Tolerance:
			j++
		default:
			shared, i, j = shared+1, i+1, j+1
		}
	}
	return shared, lag
}
