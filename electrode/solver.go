package electrode

import (
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

// The solver's own time step lies between these multiples of τ. A longer one
// would need more points in each interval; a shorter one loses float32 precision.
const (
	shortestStep = 0.1
	longestStep  = 0.65
)

// decay is the number of τ after which an action potential has died away.
const decay = 22

// tailDecay is the number of its time constants after which a tail has.
const tailDecay = 8

// A Solver computes scans for one setup. Every sample lies within 0.5% of the
// scan's peak of the exact value. It owns its scratch space, so each goroutine needs its own.
//
// It works on tiles of neighbouring positions. While a fibre's wave is far from
// a tile, its field is nearly linear in the squared distance r², and all fibres
// share three time series. While it is near, the field is computed at a few
// Chebyshev nodes in log r² and spread over the positions by a matrix product.
// An electrode's shape only changes that product's weights. With a cannula or a long corridor,
// all but the passing of near waves is computed at a few knots, for all tiles at once.
type Solver struct {
	setup     Setup
	surfaces  []*surface
	tiles     []tile
	membrane  *membrane
	amplifier amplifier

	// A sample takes substeps of the solver's steps; or a step spans several
	// samples, which are then found in that many interleaved passes.
	substeps, passes int

	sources []source
	far     farField
	near    nearField
	distant distantNodes
	smooth  smoothField
	jitter  jitter
	moved   []model.Fibre // as the needle leaves them
	rows    []float32     // for a pass whose steps are not the scan's own rows
}

// A tile is a stretch of the corridor that the kernels take at once.
type tile struct {
	first  int // position
	y      span
	powers simd.Matrix // 1, y and y² of each lane, with y from the tile's middle
	lanes  int         // that hold positions, in whole vectors
}

// NewSolver returns a solver, or the reason why the setup is not valid.
func NewSolver(setup Setup) (*Solver, error) {
	s := new(Solver)
	if err := s.Reset(setup); err != nil {
		return nil, err
	}
	return s, nil
}

// Reset turns the solver to another setup, which costs far less than a new solver. After an error it is as it was.
func (s *Solver) Reset(setup Setup) error {
	if err := setup.Validate(); err != nil {
		return err
	}
	amplifier, err := newAmplifier(setup)
	if err != nil {
		return err
	}
	const rounding = 1e-9
	grid, tau, before := setup.Grid, setup.Tissue.Tau, s.setup
	s.setup, s.amplifier = setup, amplifier
	if grid.Rate != before.Grid.Rate || tau != before.Tissue.Tau {
		s.substeps = int(math.Ceil(grid.Interval()/(longestStep*tau) - rounding))
		s.passes = int(math.Ceil(shortestStep*tau/grid.Interval() - rounding))
		s.membrane = newMembrane(grid.Interval()*float64(s.passes)/float64(s.substeps), tau)
	}
	if grid != before.Grid {
		s.tiles = s.tiles[:0]
		for first := 0; first < grid.Positions; first += simd.TileWidth {
			s.tiles = append(s.tiles, newTile(grid, first))
		}
	}
	if setup.Shape != before.Shape {
		s.surfaces = []*surface{newCore(setup.Shape)}
	}
	if setup.Shape != before.Shape || setup.Cannula != before.Cannula || grid != before.Grid {
		s.surfaces = s.surfaces[:1]
		if setup.Cannula > 0 {
			s.surfaces = append(s.surfaces, newCannula(setup.Cannula))
		}
		s.smooth.plan(setup)
	}
	return nil
}

func newTile(grid Grid, first int) tile {
	last := min(first+simd.TileWidth, grid.Positions) - 1
	t := tile{
		first: first, y: span{grid.Position(first), grid.Position(last)},
		powers: simd.NewMatrix(seriesCount, simd.TileWidth), lanes: simd.Pad(last + 1 - first),
	}
	for lane := range simd.TileWidth {
		y := float32(grid.Position(min(first+lane, last)) - t.y.middle())
		t.powers.Row(0)[lane], t.powers.Row(1)[lane], t.powers.Row(2)[lane] = 1, y, y*y
	}
	return t
}

// Setup returns what the solver was made for.
func (s *Solver) Setup() Setup { return s.setup }

// Scan computes the potential of the fibres into dst, with no jitter, no noise and
// no band-pass, and returns it. A nil dst, or one on another grid, is allocated.
// The fibres must pass Setup.CheckFibres.
func (s *Solver) Scan(dst *Scan, fibres []model.Fibre) *Scan {
	s.jitter.delays = s.jitter.delays[:0]
	return s.solve(dst, s.pushAside(fibres))
}

// Discharges is like Scan, but each position sees another discharge: each end plate
// fires early or late there by the setup's jitter, drawn from rng. Without jitter, rng may be nil.
//
// Jitter is left out where it hardly shows: in the cannula's potential, while a wave is far along its
// fibre, and for fibres from 2 mm away, or from about 1 mm on a corridor of more than 64 positions.
func (s *Solver) Discharges(dst *Scan, fibres []model.Fibre, rng *rand.Rand) *Scan {
	if s.setup.Jitter == 0 {
		return s.Scan(dst, fibres)
	}
	fibres = s.pushAside(fibres)
	s.drawDelays(fibres, rng)
	return s.solve(dst, fibres)
}

func (s *Solver) solve(dst *Scan, fibres []model.Fibre) *Scan {
	if dst == nil || dst.grid != s.setup.Grid {
		dst = NewScan(s.setup.Grid)
	}
	active := s.activeTime(fibres)
	if len(fibres) == 0 || active.high < s.setup.Grid.Start || active.low > s.setup.Grid.Time(s.setup.Grid.Samples) {
		clear(dst.values)
		return dst
	}
	allowed := s.allowedError(fibres)
	for pass := range min(s.passes, dst.grid.Samples) {
		for i := range s.tiles {
			out := dst.matrix().ColRange(s.tiles[i].first, s.tiles[i].first+simd.TileWidth)
			samples := out.RowRange(pass, out.Rows)
			samples.Rows, samples.Stride = (samples.Rows+s.passes-1)/s.passes, samples.Stride*s.passes
			j := job{tile: &s.tiles[i], fibres: fibres, allowedError: allowed}
			s.fill(samples, s.setup.Grid.Time(pass), active, j)
		}
	}
	return dst
}

// pushAside returns the fibres as they lie round the needle.
func (s *Solver) pushAside(fibres []model.Fibre) []model.Fibre {
	if s.setup.Clearance == 0 {
		return fibres
	}
	s.moved = s.moved[:0]
	for _, f := range fibres {
		s.moved = append(s.moved, f.PushedAside(s.setup.X, s.setup.Clearance))
	}
	return s.moved
}

// activeTime returns the time, in ms, outside which the fibres give no potential.
func (s *Solver) activeTime(fibres []model.Fibre) span {
	earliest := math.Inf(1)
	for _, f := range fibres {
		earliest = min(earliest, f.Delay)
	}
	return span{earliest - float64(2*s.jitterSteps())*s.membrane.step, s.setup.Duration(fibres)}
}

// A job is one tile on one run of the solver's steps.
type job struct {
	tile         *tile
	fibres       []model.Fibre
	allowedError float64     // for one fibre, in the units of Solver.strength
	start        float64     // time of the first row, at or before every firing, ms
	rows         simd.Matrix // a row for each step
}

// fill computes evenly spaced samples, the first of which is at the given time.
func (s *Solver) fill(samples simd.Matrix, time float64, active span, j job) {
	// Steps are counted from the first sample, and run only while a fibre is active.
	step := s.membrane.step
	first := int(math.Floor((active.low - time) / step))
	end := max(first, min(int(math.Ceil((active.high-time)/step)), (samples.Rows-1)*s.substeps+1))
	j.start = time + float64(first)*step

	inPlace := s.substeps == 1 && first >= 0 && end <= samples.Rows
	if inPlace {
		j.rows = samples.RowRange(first, end)
	} else {
		j.rows = scratch(&s.rows, end-first, simd.TileWidth)
	}
	if j.rows.Rows > 0 {
		s.compute(j)
	}
	for i := range samples.Rows {
		switch at := i * s.substeps; {
		case at < first || at >= end:
			clear(samples.Row(i))
		case !inPlace:
			copy(samples.Row(i), j.rows.Row(at-first))
		}
	}
}

// compute sets the job's rows to the potential. The first tile also computes what all share.
func (s *Solver) compute(j job) {
	if s.smooth.knots == 0 {
		s.placeSources(j)
		s.setFarField(j)
	} else {
		if j.tile.first == 0 {
			s.setSmoothField(j)
		}
		s.placeTiledSources(j)
		s.spreadSmoothField(j)
	}
	s.addNearFields(j)
	simd.FourPoles(j.rows, float32(s.membrane.pole))
	if s.setup.Tail.Share > 0 {
		b0, b1, pole := s.setup.Tail.Filter(s.membrane.step)
		simd.Biquad(j.rows, b0, b1, 0, -pole, 0)
	}
}

// scratch returns a matrix with arbitrary content, on a buffer that grows as needed.
func scratch(buffer *[]float32, rows, cols int) simd.Matrix {
	if len(*buffer) < rows*cols {
		*buffer = simd.Floats(rows * cols * 3 / 2)
	}
	return simd.Matrix{Rows: rows, Cols: cols, Stride: cols, Data: (*buffer)[:rows*cols]}
}

// zeroed is like scratch, but the matrix holds zeros.
func zeroed(buffer *[]float32, rows, cols int) simd.Matrix {
	m := scratch(buffer, rows, cols)
	clear(m.Data)
	return m
}
