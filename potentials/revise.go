package potentials

import (
	"cmp"
	"math"
	"slices"
)

// fewestDischarges is the least that a train is kept with.
const fewestDischarges = 8

// drop removes the trains that a test picks out.
func (s *search) drop(unwanted func(*train) bool) {
	var kept []*train
	for _, t := range s.trains {
		if unwanted(t) {
			s.putBack(t)
		} else {
			kept = append(kept, t)
		}
	}
	s.trains = kept
}

// prune removes trains that are too rare, too faint, or only a part of another's potential.
func (s *search) prune() {
	s.drop(func(t *train) bool {
		return len(t.discharges) < fewestDischarges || energy(t.template) < 0.8*faintest*s.noise
	})
	slices.SortStableFunc(s.trains, func(a, b *train) int { return cmp.Compare(b.weight(), a.weight()) })
	s.drop(func(t *train) bool {
		return slices.ContainsFunc(s.trains[:slices.Index(s.trains, t)], func(larger *train) bool {
			return lockedShare(t, larger, 6*ticksPerMs) > 0.4
		})
	})
}

// weight is the energy that a train accounts for.
func (t *train) weight() float64 { return energy(t.template) * float64(len(t.discharges)) }

// lockedShare returns the greatest share of a train's discharges that lie at one lag, within a reach, from another's.
func lockedShare(t, other *train, reach int) float64 {
	const tolerance = 3 * ticksPerMs / 2
	var lags []int
	for _, d := range t.discharges {
		for _, near := range other.between(d.tick-reach, d.tick+reach) {
			lags = append(lags, near.tick-d.tick)
		}
	}
	slices.Sort(lags)
	most := 0
	for low, high := 0, 0; high < len(lags); high++ {
		for lags[high]-lags[low] > tolerance {
			low++
		}
		most = max(most, high-low+1)
	}
	return float64(most) / float64(len(t.discharges))
}

// clashes counts the pairs of discharges of two trains that are too close to be one unit's, and how
// many chance would give.
func clashes(a, b *train) (found, expected float64) {
	const around = 500 * ticksPerMs
	tooClose := int(min(0.45*min(a.rhythm().interval, b.rhythm().interval), 35*ticksPerMs))
	for _, d := range a.discharges {
		found += float64(len(b.between(d.tick-tooClose, d.tick+tooClose)))
		expected += float64(len(b.between(d.tick-around, d.tick+around))*tooClose) / around
	}
	return found, expected
}

// merge joins trains that are one unit: alike in shape, and each firing only when the other does not.
func (s *search) merge() {
	for i := 0; i < len(s.trains); i++ {
		for j := i + 1; j < len(s.trains); j++ {
			a, b := s.trains[i], s.trains[j]
			lag, distance := align(a.template, b.template)
			// Two looks of a potential that jitters differ by as much as its discharges do.
			jitter := min(a.misfit, b.misfit) - 2*coreReach*s.noise
			if !oneUnit(a, b, distance-2*max(jitter, 0)) {
				continue
			}
			s.putBack(a)
			s.putBack(b)
			s.shift(b, -lag)
			a.discharges = append(a.discharges, b.discharges...)
			slices.SortFunc(a.discharges, func(x, y discharge) int { return cmp.Compare(x.tick, y.tick) })
			s.refit(a)
			s.trains, j = slices.Delete(s.trains, j, j+1), i
		}
	}
}

// oneUnit asks the more of the firing, the less the shapes agree.
func oneUnit(a, b *train, distance float64) bool {
	unlike := 2 * distance / (energy(core(a.template)) + energy(core(b.template)))
	if unlike > 1.2 {
		return false
	}
	found, expected := clashes(a, b)
	// The log of the odds, for Poisson counts, that only a small share of the expected clashes occur.
	const share = 0.2
	evidence := expected*(1-share) + found*math.Log(share)
	return evidence > 10*(unlike-0.2)
}

// split parts each train that fires too often to be one unit.
func (s *search) split() {
	for _, t := range s.trains {
		if len(s.trains) == mostTrains || len(t.discharges) < 4*fewestDischarges || t.rhythm().early < mostEarly {
			continue
		}
		other := &train{template: t.template}
		other.discharges = s.keepOnly(t, s.oneSide(t))
		s.refit(other)
		s.trains = append(s.trains, other)
	}
}

// oneSide returns the indices of those of a train's discharges that go together: by a rhythm, if they hold one, or
// else by the direction in which their sweeps differ most.
func (s *search) oneSide(t *train) (side []int) {
	if own, rhythmic := s.ownDischarges(t); rhythmic && len(t.discharges)-len(own) >= fewestDischarges {
		return own
	}
	for i, score := range principalScores(s.sweeps(t)) {
		if score > 0 {
			side = append(side, i)
		}
	}
	return side
}

// keepOnly leaves a train the discharges with some indices, in order. It puts the rest back, and returns them.
func (s *search) keepOnly(t *train, indices []int) (rest []discharge) {
	s.putBack(t)
	all := t.discharges
	t.discharges = nil
	for i, d := range all {
		if _, kept := slices.BinarySearch(indices, i); kept {
			t.discharges = append(t.discharges, d)
		} else {
			rest = append(rest, d)
		}
	}
	s.refit(t)
	return rest
}

// principalScores projects the cores of some residuals on their first principal axis, which it finds by
// power iteration. Each counts by its direction alone, so that a few overlaps do not decide.
func principalScores(residuals [][]float32) []float64 {
	scores := make([]float64, len(residuals))
	axis := slices.Clone(core(residuals[len(residuals)/2]))
	for range 12 {
		next, length := make([]float32, len(axis)), math.Sqrt(energy(axis))+1e-20
		for i, residual := range residuals {
			scores[i] = dot(core(residual), axis) / length
			addScaled(next, float32(scores[i]/(energy(core(residual))+1e-20)), core(residual))
		}
		axis = next
	}
	return scores
}
