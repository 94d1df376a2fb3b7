package evaluate_test

import (
	"fmt"
	"testing"

	"github.com/scanemg/scanemg/evaluate"
)

// The values are those of scikit-learn's r2_score and mean_absolute_error.
func ExampleRegression() {
	scores := evaluate.Regression([]float64{3, -0.5, 2, 7}, []float64{2.5, 0, 2, 8})
	fmt.Printf("R² %.4f, MAE %.2f, RMSE %.4f, bias %.2f, median error %.2f\n",
		scores.R2, scores.MAE, scores.RMSE, scores.Bias, scores.P50)
	// Output: R² 0.9486, MAE 0.50, RMSE 0.6124, bias 0.25, median error 0.50
}

func TestRegressionOfConstantTruth(t *testing.T) {
	truth := []float64{0.1, 0.1, 0.1}
	exact, off := evaluate.Regression(truth, truth), evaluate.Regression(truth, []float64{0, 0, 1})
	if exact.R2 != 1 || off.R2 != 0 {
		t.Errorf("R² is %v when exact and %v when off, want 1 and 0", exact.R2, off.R2)
	}
	if none := evaluate.Regression(nil, nil); none != (evaluate.RegressionScores{}) {
		t.Errorf("no values give %+v", none)
	}
}

func TestIntervalsIncludeTheirEnds(t *testing.T) {
	got := evaluate.Intervals([]float64{1, 2, 3, 4}, []float64{1, 0, 4, 0}, []float64{1, 2, 5, 5})
	if want := (evaluate.IntervalScores{Coverage: 0.75, Width: 2}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
