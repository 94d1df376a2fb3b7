package evaluate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// RegressionScores compare the estimates of one quantity with its true values.
// All but R2 are in the quantity's unit.
type RegressionScores struct {
	// R2 is 1 − (squared error)/(squared deviation of the truth from its mean).
	// Where the truth is constant, it is 1 for exact estimates and otherwise 0.
	R2   float64 `json:"r2"`
	MAE  float64 `json:"mae"`  // mean absolute error
	RMSE float64 `json:"rmse"` // root mean square error
	Bias float64 `json:"bias"` // mean of estimate − truth
	// The quartiles of the absolute error.
	P25 float64 `json:"p25"`
	P50 float64 `json:"p50"`
	P75 float64 `json:"p75"`
}

// Regression scores estimates against the truth. It panics if their lengths
// differ, and gives zeros if there are none.
func Regression(truth, estimates []float64) RegressionScores {
	misses := floats.SubTo(make([]float64, len(truth)), estimates, truth)
	if len(misses) == 0 {
		return RegressionScores{}
	}
	meanSquare := floats.Dot(misses, misses) / float64(len(misses))
	scores := RegressionScores{RMSE: math.Sqrt(meanSquare), Bias: stat.Mean(misses, nil)}
	if floats.Min(truth) < floats.Max(truth) {
		scores.R2 = 1 - meanSquare/stat.PopVariance(truth, nil)
	} else if meanSquare == 0 {
		scores.R2 = 1
	}
	for i, miss := range misses {
		misses[i] = math.Abs(miss)
	}
	slices.Sort(misses)
	scores.MAE = stat.Mean(misses, nil)
	scores.P25 = stat.Quantile(0.25, stat.Empirical, misses, nil)
	scores.P50 = stat.Quantile(0.5, stat.Empirical, misses, nil)
	scores.P75 = stat.Quantile(0.75, stat.Empirical, misses, nil)
	return scores
}

// IntervalScores say how often intervals hold the truth, and how wide they are.
type IntervalScores struct {
	Coverage float64 `json:"coverage"` // the share with low ≤ truth ≤ high
	Width    float64 `json:"width"`    // mean of high − low
}

// Intervals scores intervals against the truth. It panics if the lengths
// differ, and gives zeros if there are none.
func Intervals(truth, low, high []float64) IntervalScores {
	if len(low) != len(truth) || len(high) != len(truth) {
		panic("evaluate: slice lengths do not match")
	}
	var held, width float64
	for i, value := range truth {
		if low[i] <= value && value <= high[i] {
			held++
		}
		width += high[i] - low[i]
	}
	count := float64(max(1, len(truth)))
	return IntervalScores{Coverage: held / count, Width: width / count}
}
