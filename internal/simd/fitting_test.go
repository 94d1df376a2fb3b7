package simd

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestRowDotsAndGram(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	filled := func(rows int) Matrix {
		m := NewMatrix(rows, 4*Lanes)
		for i := range m.Data {
			m.Data[i] = float32(rng.NormFloat64())
		}
		return m.ColRange(0, 3*Lanes)
	}
	check := func(path Path, got []float64, a, b Matrix) {
		for i := range a.Rows {
			for j := range b.Rows {
				var want float64
				for k, value := range a.Row(i) {
					want += float64(value) * float64(b.Row(j)[k])
				}
				if !(math.Abs(got[i*b.Rows+j]-want) < 1e-4) {
					t.Fatalf("%v: rows %d and %d give %g, want %g", path, i, j, got[i*b.Rows+j], want)
				}
			}
		}
	}
	EachPath(func(path Path) {
		for rows := 1; rows <= 14; rows++ {
			a, b := filled(rows), filled(15-rows)
			dots, gram := make([]float64, a.Rows*b.Rows), make([]float64, rows*rows)
			RowDots(dots, a, b)
			Gram(gram, a)
			check(path, dots, a, b)
			check(path, gram, a, a)
		}
	})
}

func TestAddLogChebyshevSlopes(t *testing.T) {
	const degrees, x, y, floor, scale, shift = 5, 0.05, 0.1, 0.01, 0.3, 0.4
	contacts := []float32{0.01, -0.2, 0.25, -0.02, 0.13, 0.75}
	ys := make([]float32, 2*Lanes)
	for p := range ys {
		ys[p] = 0.05*float32(p) - 0.8
	}
	want := func(row, p int) (sum float64) {
		for c := contacts; len(c) > 0; c = c[3:] {
			dx, dy := float64(x-c[0]), float64(y-c[1]-ys[p])
			r2 := dx*dx + dy*dy
			factors := [SlopeRows]float64{1, dx / r2, dy / r2, 0}
			if r2 < floor {
				r2, factors = floor, [SlopeRows]float64{1, 0, 0, 1}
			}
			angle := math.Acos(scale*math.Log(r2) + shift)
			sum += float64(c[2]) * factors[row%SlopeRows] * math.Cos(float64(row/SlopeRows)*angle)
		}
		return sum
	}
	EachPath(func(path Path) {
		dst := NewMatrix(degrees*SlopeRows, len(ys))
		AddLogChebyshevSlopes(dst, ys, contacts, x, y, floor, scale, shift)
		for row := range dst.Rows {
			for p, got := range dst.Row(row) {
				if !(math.Abs(float64(got)-want(row, p)) < 1e-4) {
					t.Fatalf("%v: row %d, lane %d is %g, want %g", path, row, p, got, want(row, p))
				}
			}
		}
	})
}
