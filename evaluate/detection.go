package evaluate

import (
	"math"
	"slices"
)

// A Period is a stretch of time, from Start up to End, in any one unit.
type Period struct{ Start, End float64 }

// DetectionScores compare the periods that a detector found with the true ones.
type DetectionScores struct {
	// Sensitivity is the share of the active time that was found, and Specificity
	// the share of the rest that was left alone. With no such time, the share is 1.
	Sensitivity float64 `json:"sensitivity"`
	Specificity float64 `json:"specificity"`

	// Each true period is paired with the first found period that overlaps it and
	// is still free. So a period found in pieces has extras, and two found as one have a miss.
	Hits   int `json:"hits"`
	Misses int `json:"misses"`
	Extras int `json:"extras"`
	// OnsetError is the median distance between the starts of a pair, or 0 with no hits.
	OnsetError float64 `json:"onset_error"`
}

// Detection scores the periods found between 0 and duration.
// Each list must be in order of time, without overlaps, and within that range.
func Detection(truth, found []Period, duration float64) DetectionScores {
	var both float64
	var onsetErrors []float64
	first, free := 0, 0
	for _, t := range truth {
		for first < len(found) && found[first].End <= t.Start {
			first++
		}
		for i := first; i < len(found) && found[i].Start < t.End; i++ {
			both += min(t.End, found[i].End) - max(t.Start, found[i].Start)
		}
		if i := max(first, free); i < len(found) && found[i].Start < t.End {
			onsetErrors, free = append(onsetErrors, math.Abs(found[i].Start-t.Start)), i+1
		}
	}

	hits, active := len(onsetErrors), totalTime(truth)
	scores := DetectionScores{
		Sensitivity: 1, Specificity: 1, Hits: hits, Misses: len(truth) - hits, Extras: len(found) - hits,
	}
	if active > 0 {
		scores.Sensitivity = both / active
	}
	if rest := duration - active; rest > 1e-12*duration {
		scores.Specificity = 1 - (totalTime(found)-both)/rest
	}
	slices.Sort(onsetErrors)
	if hits > 0 {
		scores.OnsetError = (onsetErrors[(hits-1)/2] + onsetErrors[hits/2]) / 2
	}
	return scores
}

func totalTime(periods []Period) (total float64) {
	for _, p := range periods {
		total += p.End - p.Start
	}
	return total
}
