package potentials

import (
	"math"
	"testing"
)

func TestMeasuresOfWholeSineWaves(t *testing.T) {
	const rate, centre, peak, period = 100_000, 2500, 200, 4.0 // Hz, samples, µV and ms
	for _, sign := range []float64{1, -1} {
		for _, halves := range []float64{2, 3, 5} {
			x, length := make([]float64, 2*centre), halves*period/2
			for i := range x {
				if ms := float64(i-centre)/100 + length/2; ms > 0 && ms < length {
					x[i] = sign * peak * math.Sin(2*math.Pi*ms/period)
				}
			}
			m, area := Measure(x, centre, rate), length*peak*2/math.Pi
			expectNear(t, "amplitude", m.Amplitude, 2*peak, 0.1)
			expectNear(t, "duration", m.Duration, length, 0.1)
			expectNear(t, "onset", m.Onset, -length/2, 0.05)
			expectNear(t, "area", m.Area, area, 0.002*area)
			expectNear(t, "size index", m.SizeIndex, 2*math.Log10(0.4)+area/400, 0.01)
			expectNear(t, "phases", float64(m.Phases), halves, 0)
			expectNear(t, "turns", float64(m.Turns), halves, 0)
		}
	}
}

func TestRiseTimeLiesBetweenThePeaks(t *testing.T) {
	// The slope of a Gaussian has its peaks one deviation to each side.
	const rate, deviation = 23_437.5, 0.4 // Hz and ms
	x := make([]float64, 1000)
	for i := range x {
		z := float64(i-500) * 1000 / rate / deviation
		x[i] = 400 * z * math.Exp(-z*z/2)
	}
	expectNear(t, "rise time", Measure(x, 500, rate).RiseTime, 2*deviation, 0.05)
}

func TestANoisyAverageIsNamed(t *testing.T) {
	m := newMixture(1.5, 100, 1).fire(testShapes[0])
	d, err := Describe(m.samples, testRate, m.truth)
	if err != nil {
		t.Fatal(err)
	}
	expectWarning(t, d, "too small, in unit 1")
}

func TestARippleIsNeitherPhaseNorTurn(t *testing.T) {
	x := make([]float64, 500)
	for i := range x {
		ms := float64(i-250) / 10
		x[i] = wavelet(300, 1, 0, 0)(ms) + 8*math.Sin(9*ms)
	}
	if m := Measure(x, 250, testRate); m.Phases != 1 || m.Turns != 1 || m.Duration > 7 {
		t.Errorf("got %+v", m)
	}
}
