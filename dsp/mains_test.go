package dsp

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestFindMains(t *testing.T) {
	for _, c := range []struct{ line, want float64 }{{50, 50}, {59.93, 59.93}, {150.3, 50.1}, {120, 60}, {55, 0}} {
		x := noise(20000, 1)
		floats.Scale(100, x[5000:12000])
		floats.Add(x, tone(len(x), c.line, 1000))
		if got, found := FindMains(x, 1000); found != (c.want != 0) || !(math.Abs(got-c.want) <= 0.03) {
			t.Errorf("a line at %g Hz gave %g, %v", c.line, got, found)
		}
	}
}

func TestFindMainsSeldomFindsHumInNoise(t *testing.T) {
	alarms := 0
	for seed := range 100 {
		if _, found := FindMains(noise(100+3*seed*seed, seed), 500); found {
			alarms++
		}
	}
	if _, found := FindMains(make([]float64, 5000), 500); found || alarms > 2 {
		t.Errorf("hum in silence: %v; in %d of 100 noises", found, alarms)
	}
}

func TestRemoveHumLeavesEndsAndRestClean(t *testing.T) {
	for _, rate := range []float64{500, 2048} {
		clean := noise(int(6*rate)+7, 1)
		start, end := int(2*rate), int(3*rate)
		floats.Scale(200, clean[start:end])
		x := make([]float64, len(clean))
		for i := range x {
			time := float64(i) / rate
			clean[i] += 3000 + 20*time
			x[i] = clean[i] + 50*math.Cos(2*math.Pi*60*time+1) + 10*math.Sin(2*math.Pi*180*time)
		}
		x = must(RemoveHum(x, x, 60, rate))
		near(t, "before the burst", x[:start], clean[:start], 1.5)
		near(t, "after the burst", x[end:], clean[end:], 1.5)
	}
	near(t, "silence", must(RemoveHum(nil, make([]float64, 500), 50, 1000)), make([]float64, 500), 0)
}
