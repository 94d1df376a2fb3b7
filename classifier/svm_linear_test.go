package classifier

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// overlapping returns a two-class problem with the linear kernel, whose features have some size and offset.
func overlapping(seed uint64, rows int, size, apart float64) *dual {
	rng, d := rand.New(rand.NewPCG(seed, 0)), &dual{kernel: floats.Dot}
	for i := range rows {
		positive, point := i%3 == 0, []float64{rng.NormFloat64() + 3, rng.NormFloat64(), 0.01 * rng.NormFloat64()}
		if positive {
			point[0] += apart
		}
		floats.Scale(size, point)
		d.add(point, positive, []float64{2, 1, 1}[i%3])
	}
	return d
}

func primalObjective(d *dual, weights []float64, offset float64) float64 {
	sum := floats.Dot(weights, weights) / 2
	for i, point := range d.points {
		sum += (d.high[i] - d.low[i]) * max(1-d.signs[i]*(floats.Dot(weights, point)+offset), 0)
	}
	return sum
}

func TestInteriorPointIsAtLeastAsGoodAsSMO(t *testing.T) {
	for seed := range uint64(24) {
		size, apart := []float64{0.1, 1, 10}[seed%3], []float64{0, 1, 3, 20}[seed%4]
		d := overlapping(seed, 60, size, apart)
		u, err := d.solveLinear(t.Context())
		beta, offset, _ := d.solve(t.Context())
		if u == nil || err != nil {
			t.Fatalf("seed %d: no solution (%v)", seed, err)
		}
		weights := make([]float64, 3)
		for i, point := range d.points {
			floats.AddScaled(weights, beta[i], point)
		}
		got, smo := primalObjective(d, u[:3], u[3]), primalObjective(d, weights, offset)
		lowest := floats.Dot(beta, d.signs) - floats.Dot(weights, weights)/2
		if got > smo*(1+1e-6) || got < lowest*(1-1e-9) {
			t.Errorf("seed %d: the objective is %g, where SMO's dual and primal are %g and %g", seed, got, lowest, smo)
		}
	}
}

func BenchmarkLinearSVM(b *testing.B) {
	b.Run("interior", func(b *testing.B) {
		for b.Loop() {
			overlapping(1, 500, 3, 1).solveLinear(b.Context())
		}
	})
	b.Run("smo", func(b *testing.B) {
		for b.Loop() {
			overlapping(1, 500, 3, 1).solve(b.Context())
		}
	})
}
