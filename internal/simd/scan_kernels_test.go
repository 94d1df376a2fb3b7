package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

func randomMatrix(t *testing.T, rng *rand.Rand, rows, cols int) Matrix {
	stride := cols + rng.IntN(3)
	return Matrix{rows, cols, stride, guarded(t, rng, rows*stride)}
}

func columnOf(m Matrix, j int) (column []float32) {
	for i := range m.Rows {
		column = append(column, m.Row(i)[j])
	}
	return column
}

func cloneOf(m Matrix) Matrix {
	m.Data = slices.Clone(m.Data)
	return m
}

func TestWaveKernelsMatchTheirFormulas(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		for vectors := 1; vectors < 6; vectors++ {
			n, wave := vectors*Lanes, Wave{Gap: 2, Reach: 4, Start: -0.5, Step: 0.1}
			field := func(r2 float32, shift, interval float64) float64 {
				return 2 / math.Hypot(math.Sqrt(float64(r2)), 2+shift-min(max(-0.5+0.1*interval, 0), 4))
			}
			squares := []float32{0.1, 3}
			dst := randomMatrix(t, rng, 2, n+Lanes)
			before := cloneOf(dst)
			IntegrateWave(dst, squares, wave,
				WaveRule{}.Add(0.25, 0, [Taps]float32{1, 2, 3, 4}).Add(0.5, 0.125, [Taps]float32{0, 0, 0, -1}))
			for j, r2 := range squares {
				for out, got := range dst.Row(j) {
					want := float64(before.Row(j)[out])
					for tap := range Taps {
						if i := out - tap; i >= 0 && i < n {
							want += float64(tap+1)*field(r2, 0, float64(i)+0.25) -
								float64(tap/3)*field(r2, 0.125, float64(i)+0.5)
						}
					}
					wantNear(t, "an integral", got, want, 1e-5)
				}
			}

			dst = randomMatrix(t, rng, 3, n)
			before = cloneOf(dst)
			AddWaveSeries(dst, 1, wave, 5, [3]float32{1, 2, 3})
			for i := range n {
				f := field(1, 0, float64(i))
				for k, want := range []float64{5*f + f*f*f, 2 * f * f * f, 3 * f * f * f} {
					wantNear(t, "a series", dst.Row(k)[i]-before.Row(k)[i], want, 1e-5)
				}
			}

			dst, ys := randomMatrix(t, rng, 6, n), guarded(t, rng, n)
			before = cloneOf(dst)
			AddLogChebyshev(dst, ys, []float32{0, 0, 1, 0.125, -0.5, 2}, 0.125, 1, 0.0625, 0.25, -0.125, 3)
			for p, y := range ys {
				angle := func(dx, dy float64) float64 { return math.Acos(math.Log(max(dx*dx+dy*dy, 0.0625))/4 - 0.125) }
				for k := range 6 {
					want := 3*math.Cos(float64(k)*angle(0.125, 1-float64(y))) +
						6*math.Cos(float64(k)*angle(0, 1.5-float64(y)))
					wantNear(t, "a moment", dst.Row(k)[p]-before.Row(k)[p], want, 1e-4)
				}
			}
		}
	})
}

func TestRecursionsMatchTheirDifferenceEquations(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		for rows := 1; rows < 20; rows++ {
			for _, c := range []struct {
				run  func(Matrix)
				b, a []float64
			}{
				{func(m Matrix) { FourPoles(m, 0.5) }, []float64{1}, []float64{-2, 1.5, -0.5, 0.0625}},
				{
					func(m Matrix) { Biquad(m, 0.3, 0.2, -0.1, -1.2, 0.5) },
					[]float64{0.3, 0.2, -0.1}, []float64{-1.2, 0.5},
				},
			} {
				m := randomMatrix(t, rng, rows, 2*TileWidth)
				input := cloneOf(m)
				c.run(m)
				for j := range m.Cols {
					want := make([]float64, rows)
					for i := range want {
						for lag, b := range c.b[:min(len(c.b), i+1)] {
							want[i] += b * float64(input.Row(i - lag)[j])
						}
						for lag, a := range c.a[:min(len(c.a), i)] {
							want[i] -= a * want[i-1-lag]
						}
						wantNear(t, "an output", m.Row(i)[j], want[i], 1e-5)
					}
				}
			}
		}
	})
}

func TestColumnKernelsMatchTheirDefinitions(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		for rows := 1; rows < 20; rows++ {
			whole := randomMatrix(t, rng, rows+2, 2*TileWidth)
			m := whole.RowRange(0, rows)
			row := func() []float32 { return guarded(t, rng, m.Cols) }
			e, first, last, dots, curvature := Extremes{row(), row(), row(), row()}, row(), row(), row(), row()
			e.Find(m)
			Crossings(first, last, m, 1.5)
			ColumnDots(dots, m, whole.RowRange(1, rows+1))
			Differences(curvature, m, m.Stride, -2, 1)
			for j := range m.Cols {
				x := columnOf(whole, j)
				high, low := slices.Max(x[:rows]), slices.Min(x[:rows])
				wantFirst, wantLast, wantDot, wantCurvature := rows, -1, 0.0, 0.0
				for i := range rows {
					if math.Abs(float64(x[i])) > 1.5 {
						wantFirst, wantLast = min(wantFirst, i), i
					}
					wantDot += float64(x[i] * x[i+1])
					wantCurvature += math.Pow(float64(x[i]-2*x[i+1]+x[i+2]), 2)
				}
				got := []float32{e.Max[j], e.Min[j], e.MaxRow[j], e.MinRow[j], first[j], last[j]}
				want := []float32{
					high, low, float32(slices.Index(x, high)),
					float32(slices.Index(x, low)), float32(wantFirst), float32(wantLast),
				}
				if !slices.Equal(got, want) {
					t.Fatalf("column %v gave %v, want %v", x[:rows], got, want)
				}
				wantNear(t, "a dot product", dots[j], wantDot, 1e-5)
				wantNear(t, "a curvature", curvature[j], wantCurvature, 1e-5)
			}
		}
	})
}

func TestSumsGoDownAndAcross(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		for rows := 1; rows < 6; rows++ {
			m := randomMatrix(t, rng, rows, 2*TileWidth)
			down, weights, across := guarded(t, rng, m.Cols), guarded(t, rng, m.Cols), guarded(t, rng, rows*Lanes)
			wantDown, wantAcross := make([]float64, m.Cols), make([]float64, len(across))
			for i, before := range across {
				wantAcross[i] = float64(before)
			}
			for i := range rows {
				for j, x := range m.Row(i) {
					wantDown[j] += float64(x)
					wantAcross[i*Lanes+j%Lanes] += float64(x) * float64(weights[j])
				}
			}
			Sums(down, across, weights, m)
			for j, want := range wantDown {
				wantNear(t, "a column's sum", down[j], want, 1e-5)
			}
			for i, want := range wantAcross {
				wantNear(t, "a lane's sum", across[i], want, 1e-5)
			}
		}
	})
}

func TestReversalsOfZigzags(t *testing.T) {
	onEachPath(t, func(t *testing.T, _ *rand.Rand) {
		zigzag := []float32{0, 2, 2, 1.5, 3, 1, 0, 0.5, 2, 4}
		leads, turns := []int{1, 4, 6, 9}, []int{5, 8}
		// Each column starts a row later than the one before.
		m := NewMatrix(TileWidth+len(zigzag), TileWidth)
		wantTurned, wantLed := make([]uint64, m.Rows), make([]uint64, m.Rows)
		for j := range m.Cols {
			for i := j; i < m.Rows; i++ {
				m.Row(i)[j] = zigzag[min(i-j, len(zigzag)-1)]
			}
			for _, i := range leads {
				wantLed[i+j] |= 1 << j
			}
			for _, i := range turns {
				wantTurned[i+j] |= 1 << j
			}
		}
		turned, led := slices.Repeat([]uint64{math.MaxUint64}, m.Rows), slices.Repeat([]uint64{math.MaxUint64}, m.Rows)
		Reversals(turned, led, m, 1)
		if !slices.Equal(turned, wantTurned) || !slices.Equal(led, wantLed) {
			t.Errorf("turned is %x, want %x\nled is %x, want %x", turned, wantTurned, led, wantLed)
		}
	})
}

func TestNoiseIsGaussianWhiteAndTheSameOnEachPath(t *testing.T) {
	const n = 1 << 17
	var portable []float32
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		noise := guarded(t, rng, n)
		clear(noise)
		AddNoise(noise, 2, rng)
		if portable == nil {
			portable = noise
		}
		values := make([]float64, n)
		for i, value := range noise {
			values[i] = float64(value) / 2
			wantNear(t, "a sample", value, float64(portable[i]), 1e-3)
		}
		for _, lag := range []int{1, Lanes, 2 * Lanes, TileWidth} {
			if r := stat.Correlation(values[lag:], values[:n-lag], nil); !(math.Abs(r) <= 4/math.Sqrt(n)) {
				t.Errorf("the correlation at lag %d is %g", lag, r)
			}
		}
		slices.Sort(values)
		for i, value := range values {
			// Kolmogorov's bound at the 0.1% level.
			if !(math.Abs(distuv.UnitNormal.CDF(value)-float64(i)/n) <= 1.95/math.Sqrt(n)) {
				t.Fatalf("%g is at quantile %g", value, float64(i)/n)
			}
		}
	})
}

func TestAddWaveCurvatureIsTheFieldsSecondDifference(t *testing.T) {
	onEachPath(t, func(t *testing.T, rng *rand.Rand) {
		squares := []float32{0.3, 2, 40}
		dst := Matrix{len(squares), 2 * Lanes, 2 * Lanes, guarded(t, rng, len(squares)*2*Lanes)}
		gaps, weights, before := guarded(t, rng, dst.Cols), guarded(t, rng, dst.Cols), slices.Clone(dst.Data)
		AddWaveCurvature(dst, squares, gaps, weights)
		for at, got := range dst.Data {
			const h = 1e-4
			r2, u := float64(squares[at/dst.Cols]), float64(gaps[at%dst.Cols])
			field := func(u float64) float64 { return 2 / math.Sqrt(r2+u*u) }
			curvature := (field(u-h) - 2*field(u) + field(u+h)) / (h * h)
			wantNear(t, "the curvature", got, float64(before[at])+float64(weights[at%dst.Cols])*curvature, 2e-5)
		}
	})
}
