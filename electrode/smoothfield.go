package electrode

import (
	"math"

	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

const (
	// knotSpacing is the widest spacing of the knots, in mm. A cannula below longCannula feels each fibre more, and
	// needs closer ones. Below shortCannula there are none.
	knotSpacing               = 0.28
	longCannula, shortCannula = 15.0, 2.0
	// smoothKnots is the distance from the core, in knots, from which a fibre's field is smooth between them.
	smoothKnots = 3.2
)

// A smoothField computes what changes slowly along the corridor at a few knots, for all tiles at once:
// the cannula's potential, and the core's but for the few steps in which a wave passes close by.
type smoothField struct {
	knots   int     // that count; 0 if the field is not in use
	spacing float64 // mm
	y       span    // of the knots
	cells   int     // of one spacing each, that make up the cannula
	// steadyFrom is the distance from the core, in mm, from which fibres get no jitter.
	steadyFrom float64

	offsets []float32   // of each knot from the middle of y, continued for the cannula's length
	ones    []float32   // as many
	spread  simd.Matrix // the weight of each knot at each position
	rows    simd.Matrix // a row for each step and a column for each knot
	points  simd.Matrix // likewise, for each point of each block
	tiled   []tiling    // for each fibre

	places []float32 // of those points, in rows

	// These belong to the fibre in hand.
	weights, cannulaWeights simd.Matrix // of each node at each knot
	gaps, shares            []float32   // a wave's distance along the fibre at each point, and its weight there

	rowsBuffer, pointsBuffer, spreadBuffer, cellBuffer, groupBuffer, cannulaBuffer, curvatures, contacts []float32
}

// A tiling says what the knots leave of one fibre to the tiles.
type tiling struct {
	rows     [2]run // of each wave
	surfaces int    // none, the core, or the cannula too
}

// plan decides whether knots save work for a setup, and places them.
func (f *smoothField) plan(setup Setup) {
	grid := setup.Grid
	f.spacing, f.cells, f.steadyFrom = knotSpacing, 0, math.Inf(1)
	if setup.Cannula >= shortCannula {
		widest := knotSpacing * math.Sqrt(min(setup.Cannula/longCannula, 1))
		f.cells = int(math.Ceil(setup.Cannula / widest))
		f.spacing = setup.Cannula / float64(f.cells)
	}
	f.knots = int(math.Ceil(float64(grid.Positions-1)*grid.Step/f.spacing)) + stencil - 1
	long := grid.Positions > simd.TileWidth && 2*f.knots <= grid.Positions
	if long && (f.cells > 0 || setup.Cannula == 0) {
		f.steadyFrom = f.reach()
	} else if f.cells == 0 || f.knots > grid.Positions || f.knots < stencil {
		f.knots, f.cells = 0, 0
		return
	}
	f.y.low = grid.First - (stencil/2-1)*f.spacing
	f.y.high = f.y.low + float64(f.knots-1)*f.spacing
	f.offsets, f.ones = f.offsets[:0], f.ones[:0]
	for i := range simd.Pad(f.knots + f.cells) {
		f.offsets = append(f.offsets, float32(float64(i)*f.spacing-f.y.half()))
		f.ones = append(f.ones, 1)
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

// reach returns the distance from the core, in mm, from which a wave's field is smooth between the knots.
func (f *smoothField) reach() float64 { return smoothKnots * f.spacing }

// setSmoothField computes the field on the steps of a job.
func (s *Solver) setSmoothField(j job) {
	f := &s.smooth
	points := run{0, j.rows.Rows}.blocks().end * blockPoints
	f.rows = zeroed(&f.rowsBuffer, j.rows.Rows, simd.Pad(f.knots))
	f.points = zeroed(&f.pointsBuffer, points, f.rows.Cols)
	f.gaps, f.shares = zeroed(&f.gaps, 1, points+simd.Lanes).Data, zeroed(&f.shares, 1, points+simd.Lanes).Data
	for i := len(f.places); i < points; i++ {
		f.places = append(f.places, float32(float64(i/blockPoints*blockRows)+blockPlaces[i%blockPoints]))
	}
	f.tiled = f.tiled[:0]
	for i := range j.fibres {
		s.addSmoothFibre(j, i)
	}
	f.spreadBlocks()
}

// addSmoothFibre adds one fibre. Its surfaces share their nodes, and so the costly part of the work.
func (s *Solver) addSmoothFibre(j job, index int) {
	f, fibre := &s.smooth, j.fibres[index]
	s.sources = s.sources[:0]
	for _, surface := range s.surfaces {
		s.sources = append(s.sources, s.newSource(j, &j.fibres[index], surface, f.y))
	}
	tiled := s.tile(j, fibre, s.sources)
	f.tiled = append(f.tiled, tiled)
	both := s.weighKnots(j, fibre, s.sources, tiled)

	far := s.blockDistance(both.waves[0], j.allowedError/square(fibre.Diameter()))
	along := math.Sqrt(max(far*far-s.setup.Tissue.K*both.r2.low, 0))
	s.placeDistantNodes(j, &both, f.weights, along)
	curvatures := zeroed(&f.curvatures, len(s.distant.r2), len(f.gaps))
	var marked run
	for i, w := range both.waves {
		blocks := s.addSmoothWave(w, &both, tiled.rows[i], along)
		first, end := blocks.first*blockPoints, blocks.end*blockPoints
		columns := curvatures.ColRange(first, first+simd.Pad(end-first))
		simd.AddWaveCurvature(columns, s.distant.r2, f.gaps[first:], f.shares[first:])
		clear(f.shares[first:end])
		marked = marked.with(run{first, end})
	}
	if !marked.empty() {
		points := f.points.RowRange(marked.first, marked.end)
		simd.MulAdd(points, curvatures.ColRange(marked.first, marked.end).T(), s.distant.weights)
	}
}

// tile finds the rows in which a fibre's field is too sharp for the knots, or jitters.
func (s *Solver) tile(j job, fibre model.Fibre, sources []source) (t tiling) {
	core, surfaces := &sources[0], 1
	nearest2 := core.r2.low
	if len(sources) > 1 && s.cannulaIsSharp(j, fibre, &sources[1]) {
		surfaces, nearest2 = 2, min(nearest2, sources[1].r2.low)
	}
	// The longer the action potential, the more it feels an error where the tiles hand over to the knots.
	tissue, reach := s.setup.Tissue, s.smooth.reach()
	stretch := math.Sqrt(tissue.K) + fibre.Velocity*tissue.Tau/reach
	distance, margin := stretch*math.Sqrt(max(reach*reach-nearest2, 0)), 0.0
	if shaken := s.jitterDistance(j, fibre, core); shaken > 0 {
		distance, margin = max(distance, shaken), s.jitterMargin(fibre)
	}
	for i, w := range core.waves {
		rows := w.rowsWithin(distance, margin, j.rows.Rows)
		if !rows.empty() {
			// The tiles compute whole vectors of intervals, so they may as well take all the rows that those give.
			count := simd.Pad(rows.end-rows.first+lead) - lead
			first := max((rows.first+rows.end-count)/2, 0)
			t.rows[i], t.surfaces = run{first, first + count}, surfaces
		}
	}
	return t
}

// weighKnots places the nodes of a fibre and sets their weights. It returns the source that the nodes serve.
func (s *Solver) weighKnots(j job, fibre model.Fibre, sources []source, tiled tiling) source {
	f, n, core := &s.smooth, &s.near, &sources[0]
	if core.detail < f.reach() { // the knots see the core only from their reach
		core.detail = f.reach()
		core.digits = math.Log(1 + s.strength(fibre, s.setup.Tissue.K*square(core.detail))/j.allowedError)
	}
	both := *core
	if len(sources) > 1 {
		cannula := &sources[1]
		both.r2 = span{min(core.r2.low, cannula.r2.low), max(core.r2.high, cannula.r2.high)}
		both.digits, both.detail = max(core.digits, cannula.digits), min(core.detail, math.Sqrt(cannula.r2.low))
	}
	s.placeNodes(&both)
	nodes := len(n.r2)
	moments, lagrange := zeroed(&n.moments, nodes, f.rows.Cols), n.basis(nodes).lagrange.N()
	f.cannulaWeights = simd.Matrix{}
	if len(sources) > 1 {
		s.addCannulaMoments(moments, &sources[1])
		if tiled.surfaces == 1 {
			f.cannulaWeights = scratch(&f.cannulaBuffer, nodes, f.rows.Cols)
			simd.Mul(f.cannulaWeights, lagrange, moments)
		}
	}
	s.addMoments(moments, f.offsets, core.surface.contactsFor(core.detail, core.digits, noWidth), core, core.gain)
	f.weights = scratch(&n.weights, nodes, f.rows.Cols)
	simd.Mul(f.weights, lagrange, moments)
	return both
}

// spreadSmoothField sets a job's rows to the field between the knots.
func (s *Solver) spreadSmoothField(j job) {
	f, grid := &s.smooth, s.setup.Grid
	first := f.firstKnot(grid, j.tile.first)
	end := f.firstKnot(grid, min(j.tile.first+j.tile.lanes, grid.Positions)-1) + stencil
	spread := f.spread.RowRange(first, end).ColRange(j.tile.first, j.tile.first+simd.TileWidth)
	simd.Mul(j.rows, f.rows.ColRange(first, end).N(), spread)
}
