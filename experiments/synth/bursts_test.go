package synth

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestBurstsHaveTheirDutyAndLevels(t *testing.T) {
	for _, duty := range []float64{0.1, 0.5, 0.9} {
		b := DefaultBursts()
		b.Duty, b.Duration, b.Taper = duty, 900, 0
		items, err := b.subject(1, 0)
		if err != nil {
			t.Fatal(err)
		}
		x, from := items[0].Recording.Channels[0].Samples, 0
		var rest, active []float64
		for _, interval := range items[0].Truth.Active {
			start, end := int(math.Round(interval.Start*b.Rate)), int(math.Round(interval.End*b.Rate))
			rest, active, from = append(rest, x[from:start]...), append(active, x[start:end]...), end
		}
		for what, ratio := range map[string]float64{
			"duty":          float64(len(active)) / float64(from) / duty,
			"shorter phase": float64(min(len(rest), len(active))) / float64(len(items[0].Truth.Active)) / 375,
			"rest":          stat.StdDev(rest, nil) / 24,
			"activity":      stat.StdDev(active, nil) / 83,
		} {
			if !(math.Abs(ratio-1) <= 0.04) {
				t.Errorf("duty %g: the %s is %.3f times what was set", duty, what, ratio)
			}
		}
	}
}
