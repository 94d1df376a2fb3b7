package electrode

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

const (
	// knotSpacing is the widest spacing of the knots, in mm. A cannula below longCannula feels each fibre more, and
	// needs closer ones. Below shortCannula it is treated as the core is.
	knotSpacing               = 0.28
	longCannula, shortCannula = 15.0, 2.0
	// smoothKnots is the distance from the core, in knots, from which a fibre's field is smooth between them.
	smoothKnots = 3.2
)

// A smoothField computes what changes slowly along the corridor at a few knots,
// for all tiles at once: the cannula's potential and, on a long corridor, that of far fibres.
type smoothField struct {
	knots   int     // that count; 0 if the field is not in use
	spacing float64 // mm
	y       span    // of the knots
	cells   int     // of one spacing each, that make up the cannula
	// reach is the distance from the core, in mm, from which a fibre belongs to this field.
	reach float64

	offsets []float32   // of each knot from the middle of y, continued for the cannula's length
	spread  simd.Matrix // the weight of each knot at each position
	rows    simd.Matrix // a row for each step and a column for each knot

	rowsBuffer, spreadBuffer, cellBuffer, contacts []float32
}

// plan decides whether knots save work for a setup, and places them.
func (f *smoothField) plan(setup Setup) {
	grid := setup.Grid
	f.spacing, f.cells, f.reach = knotSpacing, 0, math.Inf(1)
	if setup.Cannula >= shortCannula {
		widest := knotSpacing * math.Sqrt(min(setup.Cannula/longCannula, 1))
		f.cells = int(math.Ceil(setup.Cannula / widest))
		f.spacing = setup.Cannula / float64(f.cells)
	}
	f.knots = int(math.Ceil(float64(grid.Positions-1)*grid.Step/f.spacing)) + stencil - 1
	if grid.Positions > simd.TileWidth && 2*f.knots <= grid.Positions {
		f.reach = smoothKnots * f.spacing
	} else if f.cells == 0 || f.knots > grid.Positions || f.knots < stencil {
		f.knots, f.cells = 0, 0
		return
	}
	f.y.low = grid.First - (stencil/2-1)*f.spacing
	f.y.high = f.y.low + float64(f.knots-1)*f.spacing
	f.offsets = f.offsets[:0]
	for i := range simd.Pad(f.knots + f.cells) {
		f.offsets = append(f.offsets, float32(float64(i)*f.spacing-f.y.half()))
	}
	f.spread = zeroed(&f.spreadBuffer, f.knots, stride(grid.Positions))
	for position := range grid.Positions {
		first := f.firstKnot(grid, position)
		for i, weight := range lagrange((grid.Position(position)-f.y.low)/f.spacing - float64(first)) {
			f.spread.Row(first + i)[position] = weight
		}
	}
}

// firstKnot returns the first of those that a position is interpolated from.
func (f *smoothField) firstKnot(grid Grid, position int) int {
	return min(int(float64(position)*grid.Step/f.spacing), f.knots-stencil)
}

// holds reports whether this field, and not the tiles, computes what a surface sees of a fibre at x from the corridor.
func (f *smoothField) holds(surface *surface, x float64) bool {
	if surface.sign < 0 {
		return f.cells > 0
	}
	return surface.x.nearest(x) >= f.reach
}

// setSmoothField computes the field on the steps of a job.
func (s *Solver) setSmoothField(j job) {
	f := &s.smooth
	if f.knots == 0 {
		return
	}
	f.rows = zeroed(&f.rowsBuffer, j.rows.Rows, simd.Pad(f.knots))
	for _, fibre := range j.fibres {
		s.addSmoothFibre(j, fibre)
	}
}

// addSmoothFibre adds one fibre. Its surfaces share their nodes, and so the costly part of the work.
func (s *Solver) addSmoothFibre(j job, fibre model.Fibre) {
	f, n := &s.smooth, &s.near
	sources := s.sources[:0]
	for _, surface := range s.surfaces {
		if f.holds(surface, fibre.X-s.setup.X) {
			sources = append(sources, s.newSource(j, fibre, surface, f.y))
		}
	}
	s.sources = sources
	if len(sources) == 0 {
		return
	}
	both := sources[0]
	for _, src := range sources[1:] {
		both.r2 = span{min(both.r2.low, src.r2.low), max(both.r2.high, src.r2.high)}
		both.digits = max(both.digits, src.digits)
	}
	s.placeNodes(&both)
	moments := zeroed(&n.moments, len(n.r2), f.rows.Cols)
	for i := range sources {
		src := &sources[i]
		if src.surface.sign < 0 {
			s.addCannulaMoments(moments, src)
		} else {
			s.addMoments(moments, f.offsets, src.surface.contactsFor(src.detail, src.digits, noWidth), src, src.gain)
		}
	}
	weights := scratch(&n.weights, len(n.r2), f.rows.Cols)
	simd.Mul(weights, n.basis(len(n.r2)).lagrange.N(), moments)

	// A wave that stands still adds nothing, so each is followed only while it moves. The one that stops first
	// goes first: what spills past its end belongs to intervals that are left out, and is cleared.
	waves := both.waves
	if waves[0].Reach > waves[1].Reach {
		waves[0], waves[1] = waves[1], waves[0]
	}
	first, _ := waves[0].moving(j.intervals())
	_, end := waves[1].moving(j.intervals())
	if first >= end {
		return
	}
	fields := zeroed(&n.fields, len(n.r2), end-first+simd.Lanes)
	for _, w := range waves {
		w.first, w.end = w.moving(j.intervals())
		if w.first >= w.end {
			continue
		}
		s.integrate(fields.ColRange(0, w.end-first+simd.Lanes), w, both.digits, noWidth)
		for node := range fields.Rows {
			clear(fields.Row(node)[w.end-first:][:lead])
		}
	}
	rows := f.rows.RowRange(first, min(end-lead, f.rows.Rows))
	simd.MulAdd(rows, fields.ColRange(lead, lead+rows.Rows).T(), weights)
}

// cellRules holds the Gauss points of one cell of the cannula, from 0 to 1, and their weights.
var cellRules = func() (rules [4]struct{ places, weights []float64 }) {
	for i := range rules {
		rules[i].places, rules[i].weights = make([]float64, i+1), make([]float64, i+1)
		quad.Legendre{}.FixedLocations(rules[i].places, rules[i].weights, 0, 1)
	}
	return rules
}()

// addCannulaMoments adds the cannula's, as running sums over cells that neighbouring knots share.
func (s *Solver) addCannulaMoments(moments simd.Matrix, src *source) {
	f := &s.smooth
	points := src.digits / 2 / convergence(2*src.detail/f.spacing)
	rule := cellRules[min(int(points), len(cellRules)-1)]
	f.contacts = f.contacts[:0]
	for i, place := range rule.places {
		f.contacts = append(f.contacts, 0, float32(cannulaSetback+place*f.spacing), float32(rule.weights[i]))
	}
	cells := zeroed(&f.cellBuffer, moments.Rows, len(f.offsets))
	s.addMoments(cells, f.offsets, f.contacts, src, src.gain/float64(f.cells))
	for degree := range moments.Rows {
		from, to := cells.Row(degree), moments.Row(degree)[:f.knots]
		var sum float32
		for _, cell := range from[:f.cells] {
			sum += cell
		}
		leaving, entering := from[:len(to)], from[f.cells:][:len(to)]
		for knot := range to {
			to[knot] += sum
			sum += entering[knot] - leaving[knot]
		}
	}
}

// addSmoothField spreads the field over a job's tile.
func (s *Solver) addSmoothField(j job) {
	f, grid := &s.smooth, s.setup.Grid
	if f.knots == 0 {
		return
	}
	first := f.firstKnot(grid, j.tile.first)
	end := f.firstKnot(grid, min(j.tile.first+j.tile.lanes, grid.Positions)-1) + stencil
	spread := f.spread.RowRange(first, end).ColRange(j.tile.first, j.tile.first+j.tile.lanes)
	simd.MulAdd(j.rows.ColRange(0, j.tile.lanes), f.rows.ColRange(first, end).N(), spread)
}
