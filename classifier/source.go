package classifier

import "github.com/scanemg/scanemg/internal/simd"

// largeSample is the number of values from which a rule that takes one row at a time gets no copy of them all.
var largeSample = 4 << 20

// A rowSource makes each row of a large sample from its example, for a model with no projection.
type rowSource struct {
	model    *Model
	examples [][]float32
	point    []float64
	// A centred row is (example + shift)·factor, over the selected features.
	shift, factor []float32
}

func (s *rowSource) row(i int) []float64 {
	s.model.transform(s.point, s.examples[i])
	return s.point
}

// prepareCentring returns the point on which centre centres the rows: their mean, within the examples' precision.
func (s *rowSource) prepareCentring() (origin []float64) {
	m := s.model
	s.shift, s.factor = simd.Floats(simd.Pad(len(m.Selected))), simd.Floats(simd.Pad(len(m.Selected)))
	mean := make([]float32, len(m.Features))
	for i, feature := range m.Selected {
		mean[feature] = float32(m.scaler.Mean[feature])
		s.shift[i], s.factor[i] = -mean[feature], 1
		if m.Settings.Standardise {
			s.factor[i] = float32(1 / max(m.scaler.Deviation[feature], 1e-38))
		}
	}
	return m.Project(mean)
}

// centre sets dst to the rows from first on, less that point.
func (s *rowSource) centre(dst simd.Matrix, first int) {
	for i, example := range s.examples[first:][:dst.Rows] {
		row := dst.Row(i)
		if selected := s.model.Selected; len(selected) == len(example) {
			copy(row, example)
		} else {
			for j, feature := range selected {
				row[j] = example[feature]
			}
		}
		simd.AddScaled(row, 1, s.shift)
		simd.Chain(row, s.factor)
	}
}
