package detect_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/detect"
	"github.com/scanemg/scanemg/electrode"
)

func TestTheCriterionIsLeastBetweenRestAndActivity(t *testing.T) {
	const rest, active = 10.0, 200.0 // µV
	channel, rng := electrode.Channel{Name: "a", Rate: 1000}, rand.New(rand.NewPCG(1, 2))
	for i := range 10_000 {
		channel.Samples = append(channel.Samples, []float64{rest, active}[i/1000%2]*rng.NormFloat64())
	}
	options := detect.Options{Method: detect.Runs, KeepFiltered: true}
	result := search(t, channel, options)
	c := result.Criterion
	chosen, least := c.Thresholds[c.Chosen], c.Scores[c.Chosen]
	if least != slices.Min(c.Scores) || !slices.IsSorted(c.Thresholds) || chosen < rest || chosen > 0.8*active {
		t.Errorf("it chose %g µV with the score %g, and the least score is %g", chosen, least, slices.Min(c.Scores))
	}
	// Half of n values above the threshold make n/2 runs by chance, with a deviation of √n/2. Here there are 10.
	const n = 2500
	if want := (10 - n/2) / (math.Sqrt(n) / 2); !(math.Abs(least-want) <= 0.5) {
		t.Errorf("the least score is %g, want %g", least, want)
	}
	options.Method = detect.Rand
	if search(t, channel, options).Criterion != nil {
		t.Error("another method has a criterion")
	}
}
