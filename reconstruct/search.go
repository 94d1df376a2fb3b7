package reconstruct

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// A search looks for the fibres of a problem.
//
// It first lets each fibre have any size, so that one can stand for several and a new one can start small.
// That leaves far fewer local minima. It then draws the sizes in, and tries moves that no small step makes.
type search struct {
	*problem
	rng      *rand.Rand
	bank     bank
	now      fit
	length   measurement // of the fibres, mm
	restless bool        // growth does not always take the best match, so that attempts differ
	others   []state     // the answers of the attempts that lost
	rivals   []state     // the other local minima that it has come upon, and that were not much worse
}

// The slacks of the search's first two stages. The last has none.
const growingSlack, sortingSlack = 0.4, 0.15

// Bounds on the search.
const (
	maxAttempts = 3
	stageSteps  = 800 // of least squares, in an attempt and in the last stage; the work in hand is still finished
)

// run searches, with the fibre length in a range.
func (s *search) run(lengths model.Range) {
	const patience = 0.7
	s.attempt(s.prior.means())
	for range maxAttempts - 1 {
		if s.troubled() && !s.prior.crowded && s.ctx.Err() == nil {
			s.attemptAgain()
		}
	}
	s.slack, s.rivals, s.steps = 0, nil, s.budget()
	s.settle(fullDescent)
	s.length = s.fitLength(s.now.state, lengths)
	s.mirrorAll()
	s.mirrorEach()
	s.improve(patience)
	for _, other := range s.others {
		s.try(other, nil)
	}
	s.settle(fullDescent)
}

// budget returns the steps of a stage, which are fewer for a scan in which each is slow.
func (s *search) budget() int {
	const large = 12_000 // values in the view
	return max(stageSteps*large/max(s.field.view.size(), large), stageSteps/4)
}

// attempt finds fibres from nothing but some conditions.
func (s *search) attempt(conditions shared) {
	const patience = 1.4
	s.slack, s.steps = growingSlack, s.budget()
	if s.prior.crowded {
		s.steps *= 2
	}
	s.now = s.refresh(state{shared: conditions})
	s.grow()
	s.settle(fullDescent / 2)
	s.mirrorAlone()
	s.thin()
	s.slack = sortingSlack
	s.settle(fullDescent / 2)
	s.improve(patience)
	s.thin()
}

// attemptAgain starts afresh from random conditions, and keeps the better answer.
func (s *search) attemptAgain() {
	conditions, before := s.prior.means(), s.now.state
	for i, b := range s.prior.shared {
		if b.free() {
			conditions[i] = clamp(b.mean+0.7*b.spread*s.rng.NormFloat64(), b.bounds.Low, b.bounds.High)
		}
	}
	s.restless = true
	s.attempt(conditions)
	// Each answer's weights favour it, so the two are compared under both.
	after := s.now.state
	lead := s.cost(s.now) - s.cost(s.evaluate(before))
	s.now = s.refresh(before)
	lead += s.cost(s.evaluate(after)) - s.cost(s.now)
	if lead < 0 {
		s.now, after = s.refresh(after), before
	}
	s.others = append(s.others, after)
}

// settle lets all fibres and conditions move, and brings the problem up to date.
func (s *search) settle(steps int) {
	s.now = s.refresh(s.now.state)
	s.settleOr(s.now, steps)
}

// settleOr is settle with a fit to go back to, whose cost is exact. It reports whether the new one is kept.
// A descent holds the defect still, which may flatter a state that lies far from the last.
func (s *search) settleOr(last fit, steps int) bool {
	settled := s.descend(s.now.state, everyFibre(s.now.state), effort{steps, smallGain, math.Inf(1)})
	s.aim(settled.state)
	const rounding = 2
	worse := s.cost(s.evaluate(settled.state)) > s.cost(last)+rounding
	if worse {
		s.aim(last.state)
		s.now = last
		return false
	}
	s.now = s.reweigh(settled.state)
	return true
}

// The most steps of a descent.
const briefDescent, shortDescent, fullDescent = 3, 5, 20

// smallGain is a fall of the cost that is not worth another step.
const smallGain = 0.3

func (s *search) full() bool { return float64(len(s.now.fibres)) >= s.prior.count.bounds.High }

// grow adds the fibre that best matches the residual, for as long as that helps.
func (s *search) grow() {
	for misses := 0; misses < 2 && !s.full() && !s.spent(); {
		candidates := s.bank.candidates(s.problem, s.now.state, 2)
		if len(candidates) <= misses {
			return
		}
		choice := misses
		if s.restless && s.rng.IntN(3) == 0 {
			choice = len(candidates) - 1 - misses
		}
		trial := s.planted(candidates[choice].fibre)
		n := len(trial.fibres)
		switch {
		case s.cost(trial) >= s.cost(s.now):
			misses++
			s.settle(shortDescent)
		case n > maxActive && n%10 == 0:
			misses, s.now = 0, trial
			s.settle(briefDescent)
		case n < 3 || n%3 == 0 && n <= maxActive:
			misses, s.now = 0, s.refresh(trial.state)
			s.mirrorAlone()
		default:
			misses, s.now = 0, s.reheat(trial.state)
		}
	}
}

// planted returns the fit with one more fibre, on the side that suits it.
func (s *search) planted(f fibre) fit {
	next := s.now.with(f)
	last, active := len(next.fibres)-1, neighbours(next, f)
	trial := s.descend(next, active, effort{shortDescent, 1, math.Inf(1)})
	if s.sided(trial.fibres[last], tellingReach) {
		mirrored := s.descend(trial.mirrored(last), active, effort{briefDescent, 1, s.cost(trial)})
		if s.cost(mirrored) < s.cost(trial) {
			return mirrored
		}
	}
	return trial
}

// Distances from the corridor, in mm, within which the bevel tells a fibre's side at once, and at all well.
const tellingReach, nearReach = 0.4, 0.6

// sided reports whether a fibre is within so many mm of an electrode that tells the sides apart.
func (s *search) sided(f fibre, reach float64) bool {
	return s.setup.Shape != electrode.Point && math.Abs(f[atX]) < reach
}

// mirrorAlone tries each near fibre on the other side, with the rest held still.
func (s *search) mirrorAlone() {
	for i, f := range s.now.fibres {
		if !s.sided(f, nearReach) || s.spent() {
			continue
		}
		trial := s.descend(s.now.mirrored(i), []int{i}, effort{briefDescent, 1, s.cost(s.now)})
		if s.cost(trial) < s.cost(s.now) {
			s.now = trial
		}
	}
}

// mirrorAll tries the whole unit on the other side.
func (s *search) mirrorAll() {
	other := s.now.clone()
	for i := range other.fibres {
		other.fibres[i][atX] *= -1
	}
	if s.setup.Shape != electrode.Point {
		s.try(other, nil)
	}
}

// audited reports whether mirrorEach tries a fibre. The side of any other is not known.
func (s *search) audited(f fibre) bool {
	return s.sided(f, math.Inf(1)) && (!s.prior.crowded || s.sided(f, nearReach))
}

// mirrorEach tries each fibre on the other side, with the rest free. What comes close is kept as a rival.
func (s *search) mirrorEach() {
	for i := range s.now.fibres {
		if f := s.now.fibres[i]; s.audited(f) && s.ctx.Err() == nil {
			s.try(s.now.mirrored(i), &f)
		}
	}
}

// improve tries moves until so many of them for each fibre have failed in a row, and more if the fit is troubled.
func (s *search) improve(patience float64) {
	for turn, misses, wins := 0, 0.0, 0; !s.spent() && len(s.now.fibres) > 0; turn++ {
		limit := patience * float64(len(s.now.fibres)+2)
		if s.troubled() {
			limit *= 3
		}
		misses++
		if misses > limit {
			return
		}
		last := s.now
		proposal, about, ok := moves[turn%len(moves)](s)
		if !ok || !s.try(proposal, &about) {
			continue
		}
		wins++
		if len(s.now.fibres) > maxActive && wins%10 != 0 || s.settleOr(last, briefDescent) {
			misses = 0
		}
	}
}

// try descends from a proposal, and keeps it if it is better. It reports whether it is clearly so.
// If the proposal differs from the present state only about one fibre, distant ones may be held still.
func (s *search) try(proposal state, about *fibre) bool {
	const clearly, rivalry, kept = 1, 5, 30 // differences of cost
	active := everyFibre(proposal)
	if about != nil {
		active = neighbours(proposal, *about)
	}
	bar := s.cost(s.now)
	trial := s.descend(proposal, active, effort{fullDescent, smallGain, bar + rivalry})
	margin := bar - s.cost(trial)
	if margin > 0 {
		s.now, trial = trial, s.now
	}
	if math.Abs(margin) < kept {
		s.rivals = append(s.rivals, trial.state)
	}
	return margin > clearly
}

// oddness returns the prior's cost of each fibre.
func (s *search) oddness() []float64 {
	odd := make([]float64, len(s.now.fibres))
	s.prior.eachTerm(s.now.state, s.slack, func(t term) {
		if i := t.slopes[0].fibre; i != ofAll {
			odd[i] += square(t.value)
		}
	})
	return odd
}

// troubled reports whether the fit looks like a wrong minimum: it leaves a pattern, or has odd fibres that patch one.
func (s *search) troubled() bool {
	odd := s.oddness()
	return s.temperature > 1.3*s.usualTemperature() || floats.Sum(odd) > 4*float64(len(odd))+10 ||
		len(odd) > 0 && slices.Max(odd) > 20
}

// maxActive is the most fibres that a move lets go.
const maxActive = 24

// neighbours returns the indices, rising, of all fibres; or if they are many, of those that overlap most with one.
func neighbours(s state, of fibre) []int {
	all := everyFibre(s)
	if len(all) <= maxActive {
		return all
	}
	remoteness := func(i int) float64 {
		f := s.fibres[i]
		reach := 0.3 + (math.Abs(f[atX])+math.Abs(of[atX]))/2
		deeper := math.Abs(math.Abs(f[atX]) - math.Abs(of[atX]))
		return math.Hypot(f[atY]-of[atY], 2*(f[arrival]-of[arrival]))/reach + deeper
	}
	slices.SortStableFunc(all, func(i, j int) int { return cmp.Compare(remoteness(i), remoteness(j)) })
	near := all[:maxActive/2]
	slices.Sort(near)
	return near
}
