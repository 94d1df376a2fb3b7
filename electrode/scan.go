package electrode

import (
	"math"

	"github.com/scanemg/scanemg/internal/simd"
)

// stride returns the length of a row that is padded to whole tiles of the vector kernels.
func stride(positions int) int {
	return (positions + simd.TileWidth - 1) / simd.TileWidth * simd.TileWidth
}

// A Scan is a motor unit's potential at each position of a corridor, in µV, with its physical sign.
type Scan struct {
	grid   Grid
	values []float32
}

// NewScan returns a scan of zeros. It panics if the grid is not valid.
func NewScan(grid Grid) *Scan {
	if err := grid.Validate(); err != nil {
		panic("electrode: " + err.Error())
	}
	return &Scan{grid, simd.Floats(grid.Samples * stride(grid.Positions))}
}

// Grid returns where and when the scan is sampled.
func (s *Scan) Grid() Grid { return s.grid }

// Row returns the values of one sample at every position. They are the scan's own, and may be changed.
func (s *Scan) Row(sample int) []float32 {
	return s.values[sample*stride(s.grid.Positions):][:s.grid.Positions:s.grid.Positions]
}

// At returns one value.
func (s *Scan) At(sample, position int) float32 { return s.Row(sample)[position] }

// Trace copies the samples of one position to dst, which is allocated if it is too short.
func (s *Scan) Trace(dst []float64, position int) []float64 {
	dst = dst[:0]
	for sample := range s.grid.Samples {
		dst = append(dst, float64(s.At(sample, position)))
	}
	return dst
}

// Raw returns the scan's own storage, in which a value stands at sample*rowLength + position.
// Rows are padded for vector code; the padding holds no data.
func (s *Scan) Raw() (values []float32, rowLength int) { return s.values, stride(s.grid.Positions) }

func (s *Scan) matrix() simd.Matrix {
	width := stride(s.grid.Positions)
	return simd.Matrix{Rows: s.grid.Samples, Cols: width, Stride: width, Data: s.values}
}

// Peak returns the largest absolute value.
func (s *Scan) Peak() float64 {
	var peak float64
	for sample := range s.grid.Samples {
		for _, value := range s.Row(sample) {
			peak = max(peak, math.Abs(float64(value)))
		}
	}
	return peak
}

// Scale multiplies every value by a factor, such as −1 for a scan that was stored negative up.
func (s *Scan) Scale(factor float64) {
	for i := range s.values {
		s.values[i] *= float32(factor)
	}
}
