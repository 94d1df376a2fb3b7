package electrode

import (
	"math"

	"github.com/scanemg/scanemg/internal/simd"
)

// maxNodes covers a fibre on the electrode and a cannula of the greatest length.
const maxNodes = 40

// Margins on the precision of the rules in distance and in time, as natural
// logarithms. They stand for the growth of an error as it is differentiated.
const (
	nodeMargin = 3
	timeMargin = 1
)

// excessReach is the distance in mm, anisotropy included, within which the
// core's width along the fibres cannot be taken as constant.
const excessReach = 0.4

// flankDistance is the least distance along the fibre, in mm, at which a wave is left to the distant nodes.
const flankDistance = 2.5

// nearField is the scratch space of addNearFields.
type nearField struct {
	bases                    [maxNodes + 1]*chebyshevBasis
	r2                       []float32 // at the nodes, anisotropy included
	scale, shift             float64   // map log r² onto [−1, 1]
	moments, weights, fields []float32
}

// A chebyshevBasis interpolates between nodes in [−1, 1].
type chebyshevBasis struct {
	nodes    []float64   // rising
	lagrange simd.Matrix // turns the Chebyshev polynomials at a point into each node's weight there
}

func (n *nearField) basis(size int) *chebyshevBasis {
	if n.bases[size] == nil {
		b := &chebyshevBasis{lagrange: simd.NewMatrix(size, size)}
		for node := range size {
			angle := math.Pi * (1 - (float64(node)+0.5)/float64(size))
			b.nodes = append(b.nodes, math.Cos(angle))
			for degree := range size {
				b.lagrange.Row(node)[degree] = float32(2 * math.Cos(float64(degree)*angle) / float64(size))
			}
			b.lagrange.Row(node)[0] /= 2
		}
		n.bases[size] = b
	}
	return n.bases[size]
}

// addNearFields adds each wave, while it is near, to the job's rows.
func (s *Solver) addNearFields(j job) {
	for i := range s.sources {
		src := &s.sources[i]
		if src.waves[0].first == src.waves[0].end && src.waves[1].first == src.waves[1].end {
			continue
		}
		if !src.surface.elliptic {
			s.addNearField(j, src, noWidth)
			continue
		}
		mean, excess := meanWidth, excessWidth
		// A passing wave smooths the field along the fibre. One that starts or ends at the core does not.
		if src.waves[0].haltsWithin(excessReach) || src.waves[1].haltsWithin(excessReach) {
			mean, excess = fineMeanWidth, fineExcessWidth
		}
		s.addNearField(j, src, mean)
		if s.setup.Tissue.K*src.r2.low < square(excessReach) {
			// The correction is under a hundredth of the field, and brief.
			src.digits = max(src.digits-math.Log(100), 1)
			for k := range src.waves {
				w := &src.waves[k]
				w.first, w.end = w.within(2*excessReach, j.intervals())
			}
			s.addNearField(j, src, excess)
		}
	}
}

// nodeCount returns how many nodes reach a precision, as a natural logarithm, on twice half of log r².
// As a function of that, the field's singularities lie π off the real axis.
func nodeCount(half, digits float64) int {
	return min(max(int(math.Ceil((digits+nodeMargin)/convergence(math.Pi/half))), 2), maxNodes)
}

// placeNodes chooses the distances at which a source's field is computed.
func (s *Solver) placeNodes(src *source) {
	n := &s.near
	logs := span{math.Log(src.r2.low), math.Log(src.r2.high)}
	half := max(logs.half(), 0.01)
	n.scale, n.shift = 1/half, -logs.middle()/half
	n.r2 = n.r2[:0]
	for _, node := range n.basis(nodeCount(half, src.digits)).nodes {
		n.r2 = append(n.r2, float32(s.setup.Tissue.K*math.Exp(logs.middle()+half*node)))
	}
}

// addMoments adds the Chebyshev polynomials of log r², summed over some contacts, at each of the offsets along y.
func (s *Solver) addMoments(moments simd.Matrix, offsets, contacts []float32, src *source, gain float64) {
	simd.AddLogChebyshev(moments, offsets, contacts, float32(src.x), float32(src.y), float32(src.floor2),
		float32(s.near.scale), float32(s.near.shift), float32(gain))
}

// addTileMoments takes each half of a tile with its own contacts, as one that lies farther from the fibre needs fewer.
func (s *Solver) addTileMoments(moments simd.Matrix, offsets []float32, src *source, width width) {
	const half = simd.TileWidth / 2
	across2 := square(src.surface.x.nearest(src.x))
	for first := 0; first < moments.Cols; first += half {
		end := min(first+half, moments.Cols)
		swept := span{float64(offsets[first]) + src.surface.y.low, float64(offsets[end-1]) + src.surface.y.high}
		detail := src.detail
		if nearest2 := across2 + square(swept.nearest(src.y)); nearest2 > src.floor2 {
			detail = math.Sqrt(nearest2)
		}
		contacts := src.surface.contactsFor(detail, src.digits, width)
		s.addMoments(moments.ColRange(first, end), offsets[first:], contacts, src, src.gain)
	}
}

func (s *Solver) addNearField(j job, src *source, width width) {
	s.placeNodes(src)
	n, nodes := &s.near, len(s.near.r2)
	moments, weights := zeroed(&n.moments, nodes, j.tile.lanes), scratch(&n.weights, nodes, j.tile.lanes)
	s.addTileMoments(moments, j.tile.powers.Row(1), src, width)
	simd.Mul(weights, n.basis(nodes).lagrange.N(), moments)

	hasFlanks := s.smooth.knots == 0 && src.delays == nil && !width.corrects()
	for _, w := range src.waves {
		if hasFlanks && w.first < w.end {
			w = s.addFlanks(j, src, w, weights)
		}
		if w.first < w.end {
			s.addNearWave(j, src, w, width, weights)
		}
	}
}

// addFlanks adds a wave's near intervals but those in which it passes, and returns the wave with just those.
// On its way there and back, fewer nodes serve, and the core's width does not count.
func (s *Solver) addFlanks(j job, src *source, w wave, weights simd.Matrix) wave {
	// All three parts take whole vectors of intervals.
	along := max(flankDistance, smoothSteps*float64(w.Step), s.widthDistance(j, src))
	first, end := w.within(along, j.intervals())
	passing := run{first, end}.within(run{w.first, w.end})
	if passing.empty() || (w.end-w.first)-(passing.end-passing.first) < 2*simd.Lanes {
		return w
	}
	s.placeDistantNodes(j, src, weights, along)
	for _, flank := range [...]run{{w.first, passing.first}, {passing.end, w.end}} {
		if flank.empty() {
			continue
		}
		fields := zeroed(&s.near.fields, len(s.distant.r2), flank.end-flank.first+simd.Lanes)
		simd.IntegrateWave(fields, s.distant.r2, w.From(flank.first), s.membrane.coarseRule(noWidth))
		s.addRows(j, run{flank.first - lead, flank.end}, fields, flank.first-lead, s.distant.weights)
	}
	w.first, w.end = passing.first, passing.end
	return w
}

// addNearWave adds a wave's near intervals.
func (s *Solver) addNearWave(j job, src *source, w wave, width width, weights simd.Matrix) {
	// The rows at either end lack some intervals.
	origin := w.first - lead
	rows := run{origin, w.end}
	if s.smooth.knots > 0 && !width.corrects() { // the smooth field holds those whole
		rows = w.wholeRows()
	}
	fields := s.integrate(&s.near.fields, w, src.digits, width)
	if src.delays != nil && !width.corrects() {
		if shifted := s.addJittered(j, src, w, width, fields, weights); !shifted.empty() {
			s.addRows(j, run{rows.first, shifted.first}, fields, origin, weights)
			rows.first = shifted.end
		}
	}
	s.addRows(j, rows, fields, origin, weights)
}

// addRows adds weighted fields to some of a job's rows. Column c of the fields belongs to row c + origin.
func (s *Solver) addRows(j job, rows run, fields simd.Matrix, origin int, weights simd.Matrix) {
	rows = rows.within(run{0, j.rows.Rows})
	if !rows.empty() {
		dst := j.rows.RowRange(rows.first, rows.end).ColRange(0, j.tile.lanes)
		simd.MulAdd(dst, fields.ColRange(rows.first-origin, rows.end-origin).T(), weights)
	}
}

// integrate returns a wave's field at each node, from its first interval up to its end, on a buffer.
func (s *Solver) integrate(buffer *[]float32, w wave, digits float64, width width) simd.Matrix {
	fields := zeroed(buffer, len(s.near.r2), w.end-w.first+simd.Lanes)
	simd.IntegrateWave(fields, s.near.r2, w.From(w.first), s.membrane.coarseRule(width))
	s.sharpen(fields, w, digits, width, 0, 0)
	return fields
}

// sharpen corrects a wave's fields at the nearest nodes, where they peak within an interval or two. No squared
// distance below least counts, and the wave keeps a gap along the fibre, in mm. Both include the anisotropy.
func (s *Solver) sharpen(fields simd.Matrix, w wave, digits float64, width width, least, gap float32) {
	n := &s.near
	sharp := max(min(w.passing()-simd.Lanes/2, w.end-simd.Lanes), w.first)
	for node, r2 := range n.r2 {
		distance := math.Sqrt(float64(max(r2, least) + gap*gap))
		points := (digits + timeMargin) / 2 / convergence(2*distance/float64(w.Step))
		if points <= coarsePoints {
			break
		}
		peak := fields.RowRange(node, node+1).ColRange(sharp-w.first, sharp-w.first+2*simd.Lanes)
		simd.IntegrateWave(peak, n.r2[node:node+1], w.From(sharp), s.membrane.rule(width, points))
	}
}
