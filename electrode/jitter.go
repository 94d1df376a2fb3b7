package electrode

import (
	"math"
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
	delays []float32   // ms, at each position for each fibre that may jitter; empty if there is no jitter
	of     [][]float32 // each fibre's part of them

	own, taps, fields []float32
}

func (t *jitter) on() bool { return len(t.delays) > 0 }

// mayJitter reports whether a fibre is near enough to get delays.
func (s *Solver) mayJitter(f model.Fibre) bool {
	return s.surfaces[0].x.nearest(f.X-s.setup.X) < s.smooth.steadyFrom
}

// drawDelays draws one for each position, for the fibres that may jitter.
func (s *Solver) drawDelays(fibres []model.Fibre, rng *rand.Rand) {
	t, width := &s.jitter, stride(s.setup.Grid.Positions)
	t.delays, t.of = slices.Grow(t.delays[:0], len(fibres)*width), t.of[:0]
	for _, f := range fibres {
		first := len(t.delays)
		if s.mayJitter(f) {
			t.delays = t.delays[:first+width]
		}
		t.of = append(t.of, t.delays[first:])
	}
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

// addJittered adds those of a wave's rows that can be shifted, and returns which they are.
func (s *Solver) addJittered(j job, src *source, w wave, width width, fields, weights simd.Matrix) (shifted run) {
	t, phases, known := &s.jitter, s.phases(src, w), w.wholeRows()
	taps, back, phase := s.shiftingTaps(j, src, phases)
	span := (phase+taps.Rows-1)/phases + 1 // of the taps, in rows
	shifted = run{known.first + back, known.end + back - (span - 1)}.within(run{0, j.rows.Rows})
	if shifted.empty() {
		return run{}
	}
	// A row of own holds the tile's lanes for each phase in turn.
	lanes, first := j.tile.lanes, lead+shifted.first-back-known.first
	own := scratch(&t.own, shifted.end-shifted.first+span-1, phases*lanes)
	for i := range phases {
		if i > 0 {
			w.Start += w.Step / float32(phases)
			fields = s.integrate(&t.fields, w, src.digits, width)
		}
		simd.Mul(own.ColRange(i*lanes, (i+1)*lanes), fields.ColRange(first, first+own.Rows).T(), weights)
	}
	rows := j.rows.RowRange(shifted.first, shifted.end).ColRange(0, lanes)
	simd.AddColumnFilters(rows, taps, own.ColRange(phase*lanes, own.Cols), lanes)
	return shifted
}

// phases returns how many times in each step a wave's potential must be known, to be interpolated.
// Its spectrum falls exponentially, the faster the farther off it passes.
func (s *Solver) phases(src *source, w wave) int {
	const most, margin = 4, 0.2
	// The mean over the core has no sharper peak than a point has at a distance.
	distance2 := s.setup.Tissue.K * (src.r2.low + src.surface.variance/8)
	return min(int(margin*src.digits*float64(w.Step)/math.Sqrt(distance2))+1, most)
}

// shiftingTaps returns, for each lane, the filter that delays a potential which is known at some phases of each step.
// The first tap takes a phase of the row that lies so many rows back.
func (s *Solver) shiftingTaps(j job, src *source, phases int) (taps simd.Matrix, back, phase int) {
	t, reach, positions := &s.jitter, s.jitterSteps(), s.setup.Grid.Positions
	delays := src.delays[j.tile.first:][:min(j.tile.lanes, positions-j.tile.first)]
	limit, perTap := float32(jitterLimit*s.setup.Jitter), float32(float64(phases)/s.membrane.step)
	centre := reach * phases
	taps = zeroed(&t.taps, 2*centre+1, j.tile.lanes)
	// The row itself stays among the taps, so that no shifted row lies outside the known ones.
	used := run{centre, centre + 1}
	for lane, delay := range delays {
		if delay > limit || delay < -limit {
			delay = float32(math.Copysign(float64(limit), float64(delay)))
		}
		level := uint((float32(centre) - delay*perTap) * shiftLevels)
		start := int(level/shiftLevels) - (stencil/2 - 1)
		for k, weight := range &shiftWeights[level%shiftLevels] {
			taps.Data[(start+k)*taps.Stride+lane] = weight
		}
		used = run{min(used.first, start), max(used.end, start+stencil)}
	}
	return taps.RowRange(used.first, used.end), reach - used.first/phases, used.first % phases
}

// jitterDistance returns the distance along a fibre, in mm, within which its wave must be shifted; or 0.
// What is left out farther off is the delay times the field's third derivative.
func (s *Solver) jitterDistance(j job, f model.Fibre, src *source) float64 {
	const margin = 25
	if !s.jitter.on() || src.surface.sign < 0 || src.r2.low >= square(jitterReach) || !s.mayJitter(f) {
		return 0
	}
	spike, shift := f.Velocity*s.setup.Tissue.Tau, f.Velocity*s.setup.Jitter
	far2 := math.Sqrt(margin * square(spike) * shift * square(f.Diameter()) / j.allowedError)
	return math.Sqrt(max(far2-s.setup.Tissue.K*src.r2.low, 0))
}

// jitterMargin returns how far a wave travels, in mm, during the rows that a shifted one reaches.
func (s *Solver) jitterMargin(f model.Fibre) float64 {
	return f.Velocity * s.membrane.step * float64(s.jitterSteps())
}
