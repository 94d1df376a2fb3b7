package simd

import "math"

//go:generate go run -C gen . wave

// A Wave is a point source that travels along a line and stops. In interval i
// of a time grid, a share s of the way through it, its distance along the line
// from an observer is
//
//	u = Gap − clamp(Start + Step·(i + s), 0, Reach)
//
// At a squared distance r2 from the line its field is 2/√(r2 + u²).
type Wave struct{ Gap, Reach, Start, Step float32 }

// From returns the wave on a grid that starts at interval i.
func (w Wave) From(i int) Wave {
	w.Start += w.Step * float32(i)
	return w
}

// Taps is the number of outputs that one interval contributes to.
const Taps = 4

// A WaveRule integrates a wave's field over an interval. It is a list of
// points, each of which is s, an amount to add to Gap, and a weight for each tap.
type WaveRule []float32

const wavePointSize = 2 + Taps

// Add returns the rule with one more point.
func (r WaveRule) Add(s, shift float32, weights [Taps]float32) WaveRule {
	return append(append(r, s, shift), weights[:]...)
}

// IntegrateWave adds, for each squared distance j, interval i, point of the
// rule and tap, the weighted field to element (j, i + tap) of dst.
// The intervals are the first dst.Cols − Lanes.
func IntegrateWave(dst Matrix, squaredDistances []float32, w Wave, rule WaveRule) {
	mustFill(dst.Cols)
	if len(squaredDistances) != dst.Rows || dst.Rows == 0 || len(rule) == 0 || dst.Cols <= Lanes {
		panic("simd: nothing to integrate")
	}
	_ = dst.Row(dst.Rows - 1)
	integrateWave(dst.Data, squaredDistances, rule, dst.Stride, dst.Cols-Lanes, w.Gap, w.Reach, w.Start, w.Step)
}

func integrateWaveGo(dst, squares, rule []float32, stride, intervals int, gap, reach, start, step float32) {
	for j, r2 := range squares {
		for i := range intervals {
			out := (*[Taps]float32)(dst[j*stride+i:])
			for point := rule; len(point) >= wavePointSize; point = point[wavePointSize:] {
				field := waveField(r2, gap+point[1], reach, start+step*(float32(i)+point[0]))
				out[0] += point[2] * field
				out[1] += point[3] * field
				out[2] += point[4] * field
				out[3] += point[5] * field
			}
		}
	}
}

func waveField(r2, gap, reach, travel float32) float32 {
	switch {
	case travel > reach:
		gap -= reach
	case travel > 0:
		gap -= travel
	}
	return 2 / float32(math.Sqrt(float64(r2+gap*gap)))
}

// AddWaveSeries adds, with f the field at the start of interval i,
//
//	scale·f + cubic[0]·f³,  cubic[1]·f³  and  cubic[2]·f³
//
// to column i of the three rows of dst.
func AddWaveSeries(dst Matrix, squaredDistance float32, w Wave, scale float32, cubic [3]float32) {
	mustFill(dst.Cols)
	addWaveSeries(dst.Row(0), dst.Row(1), dst.Row(2), squaredDistance,
		w.Gap, w.Reach, w.Start, w.Step, scale, cubic[0], cubic[1], cubic[2])
}

func addWaveSeriesGo(row0, row1, row2 []float32, r2, gap, reach, start, step, scale, cubic0, cubic1, cubic2 float32) {
	for i := range row0 {
		field := waveField(r2, gap, reach, start+step*float32(i))
		cube := field * field * field
		row0[i] += scale*field + cubic0*cube
		row1[i] += cubic1 * cube
		row2[i] += cubic2 * cube
	}
}

// AddLogChebyshev adds, for each contact (cx, cy, weight) and each lane p,
//
//	gain · weight · T_k(scale · ln max((x − cx)² + (y − cy − ys[p])², floor) + shift)
//
// to element (k, p) of dst, where T_k is the Chebyshev polynomial of degree k.
func AddLogChebyshev(dst Matrix, ys, contacts []float32, x, y, floor, scale, shift, gain float32) {
	mustFill(dst.Cols)
	if dst.Rows == 0 || len(contacts) == 0 || len(contacts)%3 != 0 {
		panic("simd: no degree or no contact")
	}
	_ = dst.Row(dst.Rows - 1)
	addLogChebyshev(dst.Data, ys[:dst.Cols], contacts, dst.Rows, dst.Stride, x, y, floor, scale, shift, gain)
}

func addLogChebyshevGo(dst, ys, contacts []float32, degrees, stride int, x, y, floor, scale, shift, gain float32) {
	for ; len(contacts) > 0; contacts = contacts[3:] {
		for p, position := range ys {
			dx, dy := x-contacts[0], y-contacts[1]-position
			t := scale*float32(math.Log(float64(max(dx*dx+dy*dy, floor)))) + shift
			now := gain * contacts[2]
			before := now * t
			for k := range degrees {
				dst[k*stride+p] += now
				before, now = now, 2*t*now-before
			}
		}
	}
}

// AddWaveCurvature adds, for each squared distance j, weights[i] times the second
// derivative of the field by u, at u = gaps[i], to element (j, i) of dst.
func AddWaveCurvature(dst Matrix, squaredDistances, gaps, weights []float32) {
	mustFill(dst.Cols)
	if len(squaredDistances) != dst.Rows || dst.Rows == 0 {
		panic("simd: each row needs a distance")
	}
	_ = dst.Row(dst.Rows - 1)
	addWaveCurvature(dst.Data, squaredDistances, gaps[:dst.Cols], weights[:dst.Cols], dst.Stride)
}

func addWaveCurvatureGo(dst, squares, gaps, weights []float32, stride int) {
	for j, r2 := range squares {
		for i, u := range gaps {
			inverse := 1 / (r2 + u*u)
			dst[j*stride+i] += weights[i] * (6*u*u*inverse - 2) * inverse * float32(math.Sqrt(float64(inverse)))
		}
	}
}
