package simd

import "fmt"

//go:generate go run -C gen . spline

// These kernels work in float64: near the top of a slow wave, neighbouring
// samples differ by less than float32 can tell.

const (
	// SplineKnots is the most knots that a Spline fits at once.
	SplineKnots = 256
	// SplineReach is the number of knots beyond which a knot's effect on the
	// slopes is typically 1e-9 of its own, and at worst 2e-5.
	SplineReach = 16
	// SplineSlack is the spare capacity that a Spline needs after the slices it is given.
	SplineSlack = 32
)

// The rows of a spline's work space. The generator has the same layout.
const (
	splineMargin = 8 // before each row's first value
	splineStride = SplineKnots + 3*splineMargin
	splineRows   = 8

	linearRow, squareRow, cubeRow, spareRow = 0, 1, 2, 3
)

func splineRow(work []float64, row int) []float64 {
	return work[row*splineStride+splineMargin:][:SplineKnots]
}

// A Spline is a natural cubic spline whose knots lie on whole samples.
// Piece k runs from knot k up to, but not including, knot k+1.
type Spline struct {
	at     []int32
	values []float64
	work   []float64
}

// NewSpline returns a spline that is ready for Fit.
func NewSpline() *Spline { return &Spline{work: Doubles(splineRows * splineStride)} }

// Fit passes the spline through 2 to SplineKnots finite values at rising
// positions, and keeps both slices. The vector paths ignore what lies further
// than SplineReach from a knot.
func (s *Spline) Fit(at []int32, values []float64) {
	n := len(at)
	if n < 2 || n > SplineKnots || len(values) != n || min(cap(at), cap(values)) < n+SplineSlack {
		panic(fmt.Sprintf("simd: a spline of %d knots and %d values, or without slack", n, len(values)))
	}
	s.at, s.values = at, values
	fitSpline(s.work, at, values)
}

// Sample writes the spline from position from, which lies in piece first, until
// dst is full or piece end is reached. It returns the piece in which the next
// position lies. It may overwrite SplineSlack values after those.
func (s *Spline) Sample(dst []float64, from, first, end int) int {
	if first >= end || from < int(s.at[first]) || from >= int(s.at[first+1]) ||
		len(dst) == 0 || cap(dst) < len(dst)+SplineSlack {
		panic(fmt.Sprintf("simd: position %d is not in piece %d, or there is no slack", from, first))
	}
	spacing := int(s.at[end]-s.at[first]) / (end - first)
	return first + samplePieces(dst, s.work[first:], s.at[first:end+1], s.values[first:], from, spacing)
}

// fitSplineGo solves the tridiagonal equations of the slopes by elimination.
// The vector paths use four rounds of parallel cyclic reduction instead.
func fitSplineGo(work []float64, at []int32, values []float64) {
	slopes, squares, cubes := splineRow(work, linearRow), splineRow(work, squareRow), splineRow(work, cubeRow)
	coupling, secants, inverses := splineRow(work, spareRow), squares, cubes
	last := len(at) - 1
	for k := range last {
		inverses[k] = 1 / float64(at[k+1]-at[k])
		secants[k] = (values[k+1] - values[k]) * inverses[k]
	}
	coupling[0], slopes[0] = 0.5, 1.5*secants[0]
	for k := 1; k < last; k++ {
		before, after := inverses[k-1], inverses[k]
		pivot := 1 / (2*(before+after) - before*coupling[k-1])
		coupling[k] = after * pivot
		slopes[k] = (3*(before*secants[k-1]+after*secants[k]) - before*slopes[k-1]) * pivot
	}
	slopes[last] = (3*secants[last-1] - slopes[last-1]) / (2 - coupling[last-1])
	for k := last - 1; k >= 0; k-- {
		slopes[k] -= coupling[k] * slopes[k+1]
		bend := slopes[k] + slopes[k+1] - 2*secants[k]
		squares[k], cubes[k] = (secants[k]-slopes[k]-bend)*inverses[k], bend*inverses[k]*inverses[k]
	}
}

// samplePiecesGo returns the number of pieces that it finished. The vector
// paths choose from the mean spacing of the knots how many samples to write at once.
func samplePiecesGo(dst, work []float64, at []int32, values []float64, from, _ int) int {
	slopes, squares, cubes := splineRow(work, linearRow), splineRow(work, squareRow), splineRow(work, cubeRow)
	for k := range len(at) - 1 {
		start, stop := int(at[k])-from, int(at[k+1])-from
		value, slope, square, cube := values[k], slopes[k], squares[k], cubes[k]
		piece := dst[max(start, 0):min(stop, len(dst))]
		t := float64(max(-start, 0))
		for i := range piece {
			piece[i] = value + t*(slope+t*(square+t*cube))
			t++
		}
		if stop > len(dst) {
			return k
		}
	}
	return len(at) - 1
}
