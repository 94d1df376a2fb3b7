package estimator

import (
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
)

func TestEstimatesAreOrderedAndInRange(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		outputs := rapid.SliceOfN(rapid.Float32Range(-50, 50), 3, 3).Draw(t, "outputs")
		q := Quantity{
			Name: rapid.SampledFrom([]string{"n0", "r0"}).Draw(t, "name"), Range: model.Range{Low: 1, High: 21},
		}
		e := calibration{11, 6, rapid.Float64Range(0.01, 100).Draw(t, "stretch")}.estimate(guessOf(outputs, 0), q)
		if !(1 <= e.Low && e.Low <= e.Value && e.Value <= e.High && e.High <= 21) {
			t.Fatalf("%s is %+v", q.Name, e)
		}
		if q.Name == "n0" && (e.Low != math.Trunc(e.Low) || e.High != math.Trunc(e.High)) {
			t.Fatalf("the interval of n0 is %+v", e)
		}
	})
}

func TestCalibrationMendsAnOverconfidentNetwork(t *testing.T) {
	rng := random.Stream(1, "test", 0)
	guesses, truths := make([]guess, 20_000), make([]float64, 20_000)
	for i := range guesses {
		deviation := 0.1 + rng.Float64()
		guesses[i], truths[i] = guess{0, 1.645 * deviation / 3, 1.645 * deviation / 3}, deviation*rng.NormFloat64()
	}
	c := calibration{deviation: 1}
	c.calibrate(guesses, truths, Quantity{Range: model.Range{Low: -100, High: 100}})
	if !(math.Abs(c.stretch-3) <= 0.06) {
		t.Errorf("intervals of a third of the right width are stretched by %.3f", c.stretch)
	}
}

// The slopes are those of a stated loss, in which each output sees the other two as they were.
func TestSlopesMatchFiniteDifferences(t *testing.T) {
	pinball := func(miss, logReach float64) float64 {
		if miss <= 0 {
			return tail * logReach
		}
		return tail*logReach + max(math.Log(miss)-logReach, 0)
	}
	rng := random.Stream(1, "test", 1)
	for range 200 {
		outputs := []float32{float32(rng.NormFloat64()), float32(rng.NormFloat64() - 1), float32(rng.NormFloat64() - 1)}
		truth, gradient := float32(rng.NormFloat64()), make([]float32, 3)
		intervalLoss{}.Evaluate(gradient, outputs, []float32{truth})
		g := guessOf(outputs, 0)
		miss := g.value - float64(truth)
		for i, loss := range []func(float64) float64{
			func(value float64) float64 { return math.Pow(value-float64(truth), 2) / (2 * g.deviation()) },
			func(logBelow float64) float64 { return pinball(miss, logBelow) },
			func(logAbove float64) float64 { return pinball(-miss, logAbove) },
		} {
			const h = 1e-6
			at := float64(outputs[i])
			if want := (loss(at+h) - loss(at-h)) / (2 * h); !(math.Abs(float64(gradient[i])-want) <= 1e-4) {
				t.Fatalf("outputs %v, truth %g: slope %d is %g, want %g", outputs, truth, i, gradient[i], want)
			}
		}
	}
}

func TestFormatSuitsTheRange(t *testing.T) {
	for want, c := range map[[3]string]struct {
		q Quantity
		e Estimate
	}{
		{"11.2", "9", "13"}: {
			Quantity{Name: "n0", Range: model.Range{Low: 1, High: 21}}, Estimate{11.23, 9, 13},
		},
		{"0.000", "-0.250", "0.100"}: {
			Quantity{Name: "y0", Unit: "mm", Range: model.Range{Low: -0.6, High: 0.6}}, Estimate{-0.0001, -0.25, 0.1},
		},
	} {
		if value, low, high := c.q.Format(c.e); [3]string{value, low, high} != want {
			t.Errorf("%s is %s (%s to %s), want %v", c.q.Name, value, low, high, want)
		}
	}
}

func TestClassesShareThePeaksEqually(t *testing.T) {
	peaks := make([]float64, 900)
	for i := range peaks {
		peaks[i] = float64(900 - i)
	}
	for rows, want := range map[int][classes]int{900: {300, 300, 300}, 899: {0, 0, 899}} {
		edges, counts := edgesOf(peaks[:rows]), [classes]int{}
		for _, peak := range peaks[:rows] {
			counts[edges.classOf(peak)]++
		}
		if counts != want {
			t.Errorf("%d rows fall into classes of %v, want %v", rows, counts, want)
		}
	}
}
