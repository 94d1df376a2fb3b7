package electrode

import (
	"cmp"
	"math"

	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

// tolerance is the error that each approximation aims at, as a share of the
// estimated peak. The estimates are rough: the tests measure what comes of them.
const tolerance = 5e-4

// smoothSteps is the distance from a wave, in steps of its travel, from which the coarse rule serves.
const smoothSteps = 4

// A source is one fibre as one surface sees it from one tile.
type source struct {
	fibre   *model.Fibre
	surface *surface
	x, y    float64 // of the fibre, from the corridor and the tile's middle, mm
	floor2  float64 // the least squared distance that counts, mm²
	r2      span    // squared distances to the surface, over the tile, mm²
	detail  float64 // the shortest length over which its field changes along the surface, mm
	gain    float64 // from a kernel's field to µV
	digits  float64 // natural logarithm of the relative precision that its near field needs
	floored bool    // the floor on the distance holds somewhere
	waves   [2]wave
	delays  []float32 // ms, at each position; nil if the source does not jitter
}

// A wave runs from an end plate toward one tendon. Its interval i ends at row i − lead.
type wave struct {
	simd.Wave
	first, end int // the intervals in which it is near, in whole vectors
}

// lead is the number of intervals before the first row that still reach it.
const lead = simd.Taps - 1

// intervals returns how many intervals reach the job's rows, in whole vectors.
func (j job) intervals() int { return simd.Pad(j.rows.Rows + lead) }

// strength estimates the peak of a fibre's potential at a squared distance that
// includes the anisotropy, as the step in d²/R that would give the same peak.
func (s *Solver) strength(f model.Fibre, r2 float64) float64 {
	r, length := math.Sqrt(r2), f.Velocity*s.setup.Tissue.Tau
	return square(f.Diameter()) / (length/2 + r + r*r2/(6*length*length))
}

// allowedError shares the tolerance out, so that weak fibres get less work.
func (s *Solver) allowedError(fibres []model.Fibre) float64 {
	setup := &s.setup
	corridor := span{setup.Grid.First, setup.Grid.Position(setup.Grid.Positions - 1)}
	times := span{setup.Grid.Start, setup.Grid.Time(setup.Grid.Samples - 1)}
	var sum, strongest float64
	for _, f := range fibres {
		// The scan may end before the wave arrives, or start after it has passed.
		gap, reach := setup.Z-f.Z, setup.FibreLength-f.Z
		if gap < 0 {
			gap, reach = -gap, f.Z
		}
		travel := span{min(f.Velocity*(times.low-f.Delay), reach), min(f.Velocity*(times.high-f.Delay), reach)}
		across := square(f.X-setup.X) + square(corridor.nearest(f.Y)) +
			square(setup.Grid.Step/2) + s.surfaces[0].variance
		strength := s.strength(f, setup.Tissue.K*across+square(travel.nearest(gap)))
		sum, strongest = sum+square(strength), max(strongest, strength)
	}
	if s.smooth.knots > 0 { // which treat far waves so well that the fibres' errors hardly add up
		return tolerance * strongest
	}
	return tolerance * math.Sqrt(sum/float64(len(fibres)))
}

// newSource returns a fibre as a surface sees it from a stretch of the corridor. No wave is near yet.
func (s *Solver) newSource(j job, f *model.Fibre, surface *surface, stretch span) source {
	setup, step, d2 := &s.setup, s.membrane.step, square(f.Diameter())
	src := source{
		fibre: f, surface: surface, x: f.X - setup.X, y: f.Y - stretch.middle(),
		floor2: max(square(surface.floor), d2/4),
		gain:   surface.sign * 1000 * setup.Tissue.C * setup.Tissue.A * d2 / 2 * cmp.Or(setup.Gain, 1),
	}
	swept := span{surface.y.low - stretch.half(), surface.y.high + stretch.half()}
	nearest2 := square(surface.x.nearest(src.x)) + square(swept.nearest(src.y))
	farthest2 := square(surface.x.farthest(src.x)) + square(swept.farthest(src.y))
	src.r2 = span{max(nearest2, src.floor2), max(farthest2, src.floor2)}
	typical := setup.Tissue.K*src.r2.low + setup.Tissue.K*surface.variance/4
	src.digits = math.Log(1 + s.strength(*f, typical)/j.allowedError)
	src.detail, src.floored = math.Sqrt(src.r2.low), nearest2 < src.floor2
	if src.floored {
		src.detail /= 2 // the floor leaves a kink
		if !surface.elliptic {
			src.detail /= 2 // which a cannula, weighted evenly to its ends, feels more
		}
	}
	start, travel := float32(f.Velocity*(j.start-(lead+1)*step-f.Delay)), float32(step*f.Velocity)
	src.waves[0].Wave = simd.Wave{
		Gap: float32(setup.Z - f.Z), Reach: float32(setup.FibreLength - f.Z), Start: start, Step: travel,
	}
	src.waves[1].Wave = simd.Wave{Gap: float32(f.Z - setup.Z), Reach: float32(f.Z), Start: start, Step: travel}
	return src
}

// placeSources finds when each fibre's waves are too near the tile for the far field, or must jitter.
func (s *Solver) placeSources(j job) {
	s.sources = s.sources[:0]
	for i, f := range j.fibres {
		for _, surface := range s.surfaces {
			src := s.newSource(j, &j.fibres[i], surface, j.tile.y)
			far, least := s.farDistance(j, f, &src), s.setup.Tissue.K*src.r2.low
			along := math.Sqrt(max(far*far-least, 0))
			if shaken := s.jitterDistance(j, f, &src); shaken > 0 {
				src.delays, along = s.jitter.of[i], max(along, shaken+s.jitterMargin(f))
			}
			for k := range src.waves {
				if w := &src.waves[k]; along > 0 {
					w.first, w.end = w.within(along, j.intervals())
				}
			}
			s.sources = append(s.sources, src)
		}
	}
}

// placeTiledSources finds what the smooth field has left to the tile.
func (s *Solver) placeTiledSources(j job) {
	s.sources = s.sources[:0]
	for i, tiled := range s.smooth.tiled {
		for _, surface := range s.surfaces[:tiled.surfaces] {
			src := s.newSource(j, &j.fibres[i], surface, j.tile.y)
			if s.jitterDistance(j, j.fibres[i], &src) > 0 {
				src.delays = s.jitter.of[i]
			}
			for k, rows := range tiled.rows {
				if !rows.empty() {
					src.waves[k].first, src.waves[k].end = rows.first, rows.end+lead
				}
			}
			s.sources = append(s.sources, src)
		}
	}
}

// farDistance returns the distance in mm, anisotropy included, from which the far field serves a source.
// That leaves out the term in r⁴, which is (3/8)·Δ(r²)²/R⁵, and the floor, which is worth floor²/(2R³).
func (s *Solver) farDistance(j job, f model.Fibre, src *source) float64 {
	anisotropy, allowed := s.setup.Tissue.K, j.allowedError/square(f.Diameter())
	far := math.Exp(math.Log(3.0/8*square(anisotropy*src.r2.half())/allowed) / 5)
	far = max(far, smoothSteps*s.membrane.step*f.Velocity)
	if src.floored {
		far = max(far, math.Cbrt(anisotropy*src.floor2/2/allowed))
	}
	return max(far, s.widthDistance(j, src))
}

// widthDistance returns the distance in mm from which a surface's width along the fibres does not count.
func (s *Solver) widthDistance(j job, src *source) float64 {
	if !src.surface.elliptic {
		return 0
	}
	return math.Cbrt(square(coreHalfWidth/2) / (j.allowedError / square(src.fibre.Diameter())))
}

// within returns the intervals, out of n and in whole vectors, in which the wave
// is within that distance along the fibre. It stands still before it starts and after it ends.
func (w wave) within(distance float64, n int) (first, end int) {
	enters, leaves := float64(w.Gap)-distance, float64(w.Gap)+distance
	if leaves < 0 || enters > float64(w.Reach) {
		return 0, 0
	}
	interval := func(travel float64) float64 {
		return min(max((travel-float64(w.Start))/float64(w.Step), 0), float64(n))
	}
	end = n
	if enters > 0 {
		first = int(interval(enters)) / simd.Lanes * simd.Lanes
	}
	if leaves < float64(w.Reach) {
		end = simd.Pad(int(math.Ceil(interval(leaves))))
	}
	return first, end
}

// haltsWithin reports whether the wave starts or ends within that distance along the fibre.
func (w wave) haltsWithin(distance float64) bool {
	return math.Abs(float64(w.Gap)) < distance || math.Abs(float64(w.Gap-w.Reach)) < distance
}

// passing returns the interval in which the wave comes closest.
func (w wave) passing() int {
	return int((min(max(w.Gap, 0), w.Reach) - w.Start) / w.Step)
}

// closest returns the wave's least distance along the fibre, in mm, within its near intervals.
func (w wave) closest() float32 {
	travel := func(interval int) float32 { return min(max(w.Start+w.Step*float32(interval), 0), w.Reach) }
	return max(travel(w.first)-w.Gap, w.Gap-travel(w.end), 0)
}

// wholeRows returns those that only the wave's near intervals reach.
func (w wave) wholeRows() run { return run{w.first, w.end - lead} }
