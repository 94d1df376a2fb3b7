package classifier

import (
	"math"
	"testing"

	"github.com/scanemg/scanemg/internal/random"
)

// rings draws three classes round one centre, which no straight line parts.
func rings(seed uint64, rows int) Examples {
	e, rng := Examples{Features: []string{"x", "y"}}, random.Stream(seed, "rings", 0)
	for i := range rows {
		radius, angle := float64(i%3)+0.15*rng.NormFloat64(), 2*math.Pi*rng.Float64()
		e.Rows = append(e.Rows, []float32{float32(radius * math.Cos(angle)), float32(radius * math.Sin(angle))})
		e.Labels = append(e.Labels, "abc"[i%3:i%3+1])
	}
	return e
}

// At the optimum, each logit is an offset plus C·Σ (truth − probability)·kernel over the training rows.
func TestKernelLogisticIsAtItsOptimum(t *testing.T) {
	const c, gamma = 2, 0.7
	train := rings(1, 60)
	m := mustFit(t, train, func(s *Settings) {
		s.Standardise, s.Rule.Method, s.Rule.C, s.Rule.Gamma = false, "kernel-logistic", c, gamma
	})
	offset := func(x []float32) float64 {
		p := m.Scores(x)
		odds := math.Log(p[0] / p[1])
		for i, row := range train.Rows {
			q, truth := m.Scores(row), []float64{1, -1, 0}[i%3]
			distance := math.Hypot(float64(x[0]-row[0]), float64(x[1]-row[1]))
			odds -= c * (truth - q[0] + q[1]) * math.Exp(-gamma*distance*distance)
		}
		return odds
	}
	for _, x := range rings(2, 10).Rows {
		if got, far := offset(x), offset([]float32{99, 99}); !(math.Abs(got-far) <= 0.01) {
			t.Errorf("the offset is %g at %v, and %g far away", got, x, far)
		}
	}
}

func TestKernelLogisticLearnsFromMoreRowsThanCentres(t *testing.T) {
	m := mustFit(t, rings(1, maxCentres+100), func(s *Settings) { s.Rule.Method = "kernel-logistic" })
	if got := accuracy(m, rings(2, 300)); got < 0.97 {
		t.Errorf("accuracy %.3f", got)
	}
}
