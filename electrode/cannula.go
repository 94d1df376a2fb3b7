package electrode

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

// cannulaIsSharp reports whether the knots would miss too much of a fibre's potential as an end of the cannula goes by.
// It takes a fibre that all but touches the cannula, in a scan whose peak is low.
func (s *Solver) cannulaIsSharp(j job, fibre model.Fibre, cannula *source) bool {
	const margin = 0.014
	f := &s.smooth
	if cannula.r2.low >= square(f.reach()) {
		return false
	}
	oneCell := s.strength(fibre, s.setup.Tissue.K*cannula.r2.low) / float64(f.cells)
	return margin*oneCell*math.Exp(-math.Pi*(math.Sqrt(cannula.r2.low)-cannulaRadius)/f.spacing) > j.allowedError
}

// cellRules holds the Gauss points of one cell of the cannula, from 0 to 1, and their weights.
var cellRules = func() (rules [4]struct{ places, weights []float64 }) {
	for i := range rules {
		rules[i].places, rules[i].weights = make([]float64, i+1), make([]float64, i+1)
		quad.Legendre{}.FixedLocations(rules[i].places, rules[i].weights, 0, 1)
	}
	return rules
}()

// addCannulaMoments adds the cannula's at each knot, as sums over cells that neighbouring knots share.
func (s *Solver) addCannulaMoments(moments simd.Matrix, src *source) {
	f := &s.smooth
	points := src.digits / 2 / convergence(2*src.detail/f.spacing)
	rule := cellRules[min(int(points), len(cellRules)-1)]
	f.contacts = f.contacts[:0]
	for i, place := range rule.places {
		f.contacts = append(f.contacts, 0, float32(cannulaSetback+place*f.spacing), float32(rule.weights[i]))
	}
	// The spare row is read for lanes that hold no knot.
	cells := zeroed(&f.cellBuffer, moments.Rows+1, len(f.offsets)).RowRange(0, moments.Rows)
	s.addMoments(cells, f.offsets, f.contacts, src, src.gain/float64(f.cells))

	// Cells are summed in groups, and then the groups.
	const group = 8
	addSums := func(dst, src simd.Matrix, count, step int) {
		if count > 0 {
			simd.AddColumnFilters(dst, simd.Matrix{Rows: count, Cols: dst.Cols, Data: f.ones}, src, step)
		}
	}
	grouped := f.cells / group * group
	if grouped > 0 {
		groups := zeroed(&f.groupBuffer, moments.Rows, simd.Pad(moments.Cols+grouped-group))
		addSums(groups, cells, group, 1)
		addSums(moments, groups, grouped/group, group)
	}
	addSums(moments, cells.ColRange(grouped, cells.Cols), f.cells-grouped, 1)
}
