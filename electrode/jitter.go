package electrode

import (
	"math/rand/v2"
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

// jitterLimit is the number of deviations at which an end plate's delay is cut off.
const jitterLimit = 4

// jitterReach is the distance, in mm, beyond which a fibre's potential is too smooth for jitter to show.
const jitterReach = 2.0

// stencil is the number of points through which the solver interpolates, in time and along the corridor.
const stencil = 6

// lagrange returns the weights that interpolate between points at 0, 1, … stencil−1.
func lagrange(at float64) (weights [stencil]float32) {
	for i := range weights {
		weight := 1.0
		for j := range stencil {
			if j != i {
				weight *= (at - float64(j)) / float64(i-j)
			}
		}
		weights[i] = float32(weight)
	}
	return weights
}

// shiftLevels is the number of shifts within one step for which weights are kept.
const shiftLevels = 128

// shiftWeights interpolate between the two middle points of the stencil.
var shiftWeights = func() (all [shiftLevels][stencil]float32) {
	for level := range all {
		all[level] = lagrange(stencil/2 - 1 + (float64(level)+0.5)/shiftLevels)
	}
	return all
}()

// jitter is the scratch space of a scan whose every position sees another discharge.
//
// A shift in time commutes with the membrane's recursion, so each fibre's rows are shifted before
// they are summed. That is done while its wave is near, as a far wave changes too slowly for jitter to show.
type jitter struct {
	delays []float32 // ms, for each fibre at each position; empty if there is no jitter
	// sums has a row for each lane of a tile, and holds the shifted potentials from step first up to end.
	sums       simd.Matrix
	first, end int

	sumsBuffer, own, transposed []float32
}

func (t *jitter) on() bool { return len(t.delays) > 0 }

// drawDelays draws those of the fibres that the tiles compute.
func (s *Solver) drawDelays(fibres []model.Fibre, rng *rand.Rand) {
	t, count := &s.jitter, 0
	for _, f := range fibres {
		if !s.smooth.holds(s.surfaces[0], f.X-s.setup.X) {
			count += stride(s.setup.Grid.Positions)
		}
	}
	t.delays = slices.Grow(t.delays[:0], count)[:count]
	clear(t.delays)
	simd.AddNoise(t.delays, float32(s.setup.Jitter), rng)
}

// jitterSteps returns how many steps a shifted row reaches to either side.
func (s *Solver) jitterSteps() int {
	if !s.jitter.on() {
		return 0
	}
	return int(jitterLimit*s.setup.Jitter/s.membrane.step) + stencil/2 + 1
}

// addJittered adds those of a wave's rows, from first up to end, that can be shifted, and returns which they are.
// Column c of the fields belongs to row c + origin.
func (s *Solver) addJittered(j job, src *source, fields, weights simd.Matrix, origin, first, end int) (from, to int) {
	t, reach := &s.jitter, s.jitterSteps()
	length := (end - first - 2*reach) / simd.Lanes * simd.Lanes
	if length <= 0 {
		return first, first
	}
	from, to = first+reach, first+reach+length
	if t.first >= t.end {
		t.sums = zeroed(&t.sumsBuffer, j.tile.lanes, j.rows.Rows+simd.Lanes)
		t.first, t.end = from, to
	}
	t.first, t.end = min(t.first, from), max(t.end, to)

	own := scratch(&t.own, j.tile.lanes, simd.Pad(length+2*reach))
	simd.Mul(own, weights.T(), fields.ColRange(first-origin, first-origin+own.Cols))
	delays := t.delays[src.index*stride(s.setup.Grid.Positions)+j.tile.first:]
	limit, perStep := float32(jitterLimit*s.setup.Jitter), float32(1/s.membrane.step)
	for lane := range min(j.tile.lanes, s.setup.Grid.Positions-j.tile.first) {
		earlier := float32(reach) - min(max(delays[lane], -limit), limit)*perStep
		level := int(earlier * shiftLevels)
		whole := level/shiftLevels - (stencil/2 - 1)
		simd.AddFiltered(t.sums.Row(lane)[from:to], shiftWeights[level%shiftLevels][:], own.Row(lane)[whole:])
	}
	return from, to
}

// flushJitter adds the shifted potentials to the job's rows.
func (s *Solver) flushJitter(j job) {
	t := &s.jitter
	if t.first >= t.end {
		return
	}
	rows := scratch(&t.transposed, simd.Pad(t.end-t.first), j.tile.lanes)
	simd.Transpose(rows, t.sums.ColRange(t.first, t.first+rows.Rows))
	for i := range t.end - t.first {
		simd.AddScaled(j.rows.Row(t.first + i)[:j.tile.lanes], 1, rows.Row(i))
	}
	t.first, t.end = 0, 0
}

// jitterDistance returns the distance along a fibre, in mm, within which its wave must count as near.
func (s *Solver) jitterDistance(velocity float64) float64 {
	const spike = 8 // τ
	if !s.jitter.on() {
		return 0
	}
	steps := s.jitterSteps() + simd.Lanes + lead
	return velocity * (float64(steps)*s.membrane.step + spike*s.setup.Tissue.Tau)
}
