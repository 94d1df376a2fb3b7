package simd

import "math"

//go:generate go run -C gen . fitting

// The rows of each side that one call of dotTile takes.
const dotLeft, dotRight = 4, 3

// RowDots sets dst[i·b.Rows + j] to the dot product of row i of a and row j of b.
// The columns must fill whole vectors.
func RowDots(dst []float64, a, b Matrix) { rowDots(dst, a, b, false) }

// Gram is RowDots of a with itself, in half the time.
func Gram(dst []float64, a Matrix) { rowDots(dst, a, a, true) }

func rowDots(dst []float64, a, b Matrix, symmetric bool) {
	if a.Cols != b.Cols {
		panic("simd: the matrices' shapes do not agree")
	}
	mustFill(a.Cols)
	var sums [dotLeft * dotRight * Lanes]float32
	used := [...]int{Portable: 1, AVX2: Lanes / 2, AVX512: Lanes, NEON: Lanes / 4}[active]
	row := func(m Matrix, i int) []float32 { return m.Row(min(i, m.Rows-1)) }
	for i := 0; i < a.Rows; i += dotLeft {
		for j := 0; j < b.Rows && (!symmetric || j < i+dotLeft); j += dotRight {
			dotTile(sums[:], row(a, i), row(a, i+1), row(a, i+2), row(a, i+3), row(b, j), row(b, j+1), row(b, j+2))
			for p := range min(dotLeft, a.Rows-i) {
				for q := range min(dotRight, b.Rows-j) {
					var sum float64
					for _, part := range sums[(p*dotRight+q)*Lanes:][:used] {
						sum += float64(part)
					}
					dst[(i+p)*b.Rows+j+q] = sum
					if symmetric {
						dst[(j+q)*b.Rows+i+p] = sum
					}
				}
			}
		}
	}
}

// dotTileGo leaves the dot product of a_i and b_j in the Lanes values from (3i + j)·Lanes on.
// The vector paths leave a part of it in each lane that they have, and this one all in the first.
func dotTileGo(sums, a0, a1, a2, a3, b0, b1, b2 []float32) {
	b0, b1, b2 = b0[:len(a0)], b1[:len(a0)], b2[:len(a0)]
	for i, a := range [dotLeft][]float32{a0, a1, a2, a3} {
		var s0, s1, s2 float64
		for k := 0; k+4 <= len(a); k += 4 {
			x, p, q, r := (*[4]float32)(a[k:]), (*[4]float32)(b0[k:]), (*[4]float32)(b1[k:]), (*[4]float32)(b2[k:])
			s0 += float64(x[0]*p[0] + x[1]*p[1] + x[2]*p[2] + x[3]*p[3])
			s1 += float64(x[0]*q[0] + x[1]*q[1] + x[2]*q[2] + x[3]*q[3])
			s2 += float64(x[0]*r[0] + x[1]*r[1] + x[2]*r[2] + x[3]*r[3])
		}
		tile := sums[i*dotRight*Lanes:]
		tile[0], tile[Lanes], tile[2*Lanes] = float32(s0), float32(s1), float32(s2)
	}
}

// SlopeRows is the number of rows that AddLogChebyshevSlopes fills for each degree.
const SlopeRows = 4

// AddLogChebyshevSlopes is AddLogChebyshev with a gain of one, and with what the chain rule needs.
// The term of degree k goes to row 4k. Where r² is above the floor, it also goes to the next two rows,
// times ∂ln r/∂x and ∂ln r/∂y. Elsewhere it goes to row 4k + 3.
func AddLogChebyshevSlopes(dst Matrix, ys, contacts []float32, x, y, floor, scale, shift float32) {
	mustFill(dst.Cols)
	if dst.Rows == 0 || dst.Rows%SlopeRows != 0 || len(contacts) == 0 || len(contacts)%3 != 0 {
		panic("simd: no whole degree or no contact")
	}
	_ = dst.Row(dst.Rows - 1)
	addLogChebyshevSlopes(dst.Data, ys[:dst.Cols], contacts, dst.Rows/SlopeRows, dst.Stride, x, y, floor, scale, shift)
}

func addLogChebyshevSlopesGo(dst, ys, contacts []float32, degrees, stride int, x, y, floor, scale, shift float32) {
	for ; len(contacts) > 0; contacts = contacts[3:] {
		for p, position := range ys {
			dx, dy := x-contacts[0], y-contacts[1]-position
			r2 := dx*dx + dy*dy
			factors := [SlopeRows]float32{1, 0, 0, 1}
			if r2 >= floor {
				factors = [SlopeRows]float32{1, dx / r2, dy / r2, 0}
			}
			t := scale*float32(math.Log(float64(max(r2, floor)))) + shift
			now := contacts[2]
			before := now * t
			for k := range degrees {
				for i, factor := range factors {
					dst[(k*SlopeRows+i)*stride+p] += factor * now
				}
				before, now = now, 2*t*now-before
			}
		}
	}
}
