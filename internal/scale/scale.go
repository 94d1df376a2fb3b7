// Package scale standardises the columns of a table to mean 0 and deviation 1.
package scale

import (
	"math"

	"github.com/scanemg/scanemg/internal/modelfile"
)

// Float is the type of a row's values.
type Float interface{ float32 | float64 }

// A Scaler maps the value x of column i to (x − Mean[i]) / Deviation[i].
// A column that was constant has the deviation 0, and always maps to 0.
type Scaler struct {
	Mean, Deviation []float64
}

// Fit returns the scaler of some rows of equal length, of which there must be at least one.
func Fit[T Float](rows [][]T) Scaler {
	var moments Moments[T]
	for _, row := range rows {
		moments.Add(row)
	}
	return moments.Scaler()
}

// Apply standardises a row into dst, which may be the row itself; nil allocates.
func Apply[T Float](s Scaler, dst, row []T) []T {
	if dst == nil {
		dst = make([]T, len(row))
	}
	for i, x := range row {
		if s.Deviation[i] > 0 {
			dst[i] = T((float64(x) - s.Mean[i]) / s.Deviation[i])
		} else {
			dst[i] = 0
		}
	}
	return dst
}

// Restore undoes the scaling of one value.
func (s Scaler) Restore(column int, standard float64) float64 {
	return s.Mean[column] + standard*s.Deviation[column]
}

// Put stores the scaler in a model, under a name.
func (s Scaler) Put(f *modelfile.File, name string) {
	modelfile.Put(f, name+".mean", s.Mean)
	modelfile.Put(f, name+".deviation", s.Deviation)
}

// Get returns the scaler that Put stored, which must have the given number of columns.
func Get(f *modelfile.File, name string, columns int) (s Scaler, err error) {
	s.Mean, err = modelfile.Get[float64](f, name+".mean", columns)
	if err == nil {
		s.Deviation, err = modelfile.Get[float64](f, name+".deviation", columns)
	}
	return s, err
}

// Moments gathers the mean and deviation of rows that come one at a time. The zero value is ready.
type Moments[T Float] struct {
	rows int
	// Sums are taken about the first row, so that a large offset costs no precision.
	origin, sum, squares []float64
}

// Add takes in a row.
func (m *Moments[T]) Add(row []T) {
	if m.rows == 0 {
		m.origin, m.sum, m.squares = make([]float64, len(row)), make([]float64, len(row)), make([]float64, len(row))
		for i, x := range row {
			m.origin[i] = float64(x)
		}
	}
	m.rows++
	origin, sum, squares := m.origin[:len(row)], m.sum[:len(row)], m.squares[:len(row)]
	for i, x := range row {
		offset := float64(x) - origin[i]
		sum[i] += offset
		squares[i] += offset * offset
	}
}

// Scaler returns the scaler of the rows so far, with the population's deviation (over n).
// A column whose deviation is no more than the rounding of its type counts as constant.
func (m *Moments[T]) Scaler() Scaler {
	rounding := 0x1p-50
	if _, single := any(T(0)).(float32); single {
		rounding = 0x1p-22
	}
	s := Scaler{make([]float64, len(m.sum)), make([]float64, len(m.sum))}
	for i := range m.sum {
		shift := m.sum[i] / float64(m.rows)
		s.Mean[i] = m.origin[i] + shift
		deviation := math.Sqrt(m.squares[i]/float64(m.rows) - shift*shift)
		if deviation > rounding*math.Abs(s.Mean[i]) {
			s.Deviation[i] = deviation
		}
	}
	return s
}
