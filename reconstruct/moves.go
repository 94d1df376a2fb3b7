package reconstruct

import "math"

// A move proposes a state that differs from the present one about a fibre, unless it cannot be made.
type move func(*search) (proposal state, about fibre, ok bool)

// moves are tried in turn. Those that succeed most come twice.
var moves = []move{
	(*search).split, (*search).birth, (*search).death, (*search).mirror, (*search).swap, (*search).merge,
	(*search).mirror, (*search).swap, (*search).split, (*search).relocate, (*search).regrow,
}

func (s *search) birth() (state, fibre, bool) {
	f, ok := s.newcomer()
	return s.now.with(f), f, ok
}

func (s *search) death() (state, fibre, bool) {
	i := s.suspect(tooSmall)
	return s.now.without(i), s.now.fibres[i], true
}

func (s *search) split() (state, fibre, bool) {
	i := s.suspect(tooLarge)
	return s.now.without(i).with(s.halves(s.now.fibres[i])), s.now.fibres[i], !s.full()
}

// relocate takes one fibre away and splits another.
func (s *search) relocate() (state, fibre, bool) {
	i, j := s.suspect(tooSmall), s.suspect(tooLarge)
	next := s.now.clone()
	next.fibres[i], next.fibres[j] = s.halves(next.fibres[j])
	return next, s.now.fibres[j], i != j
}

// merge puts one fibre in the place of two, on either side.
func (s *search) merge() (state, fibre, bool) {
	i := s.suspect(tooSmall)
	j, next := s.partner(i), s.now.clone()
	both := joined(next.fibres[i], next.fibres[j])
	both[atX] *= float64(1 - 2*s.rng.IntN(2))
	both[logSize] = max(next.fibres[i][logSize], next.fibres[j][logSize])
	next.fibres[j] = both
	return next.without(i), both, i != j
}

// joined returns one fibre, on the side of b, whose potential is about that of two together.
func joined(a, b fibre) fibre {
	strength := func(f fibre) float64 { return math.Exp(f[logSize]) / (math.Abs(f[atX]) + 0.1) }
	share := strength(a) / (strength(a) + strength(b))
	a[atX] = math.Copysign(a[atX], b[atX])
	for parameter := range logSize {
		b[parameter] += share * (a[parameter] - b[parameter])
	}
	b[logSize] = math.Log(math.Exp(a[logSize]) + math.Exp(b[logSize]))
	return b
}

// thin tries half as many fibres at twice the gain, for as long as that is better.
// With a free gain, twins in the place of each fibre are a minimum that no move of one fibre leaves.
func (s *search) thin() {
	const twins = 0.25 // at most so far apart
	for s.prior.shared[logGain].free() && !s.prior.crowded && !s.spent() {
		rest, next := s.now.state, state{shared: s.now.shared}
		for len(rest.fibres) > 0 {
			i, j, apart := rest.closestPair()
			if apart > twins {
				break
			}
			next = next.with(joined(rest.fibres[i], rest.fibres[j]))
			rest = rest.without(j).without(i)
		}
		if len(next.fibres) <= len(rest.fibres)/2 {
			return
		}
		next = next.with(rest.fibres...)
		bounds := s.prior.shared[logGain].bounds
		fewer := float64(len(s.now.fibres)) / float64(len(next.fibres))
		next.shared[logGain] = min(next.shared[logGain]+math.Log(fewer), bounds.High)
		if last := s.now; !s.try(next, nil) || !s.settleOr(last, briefDescent) {
			return
		}
	}
}

// mirror takes a fibre to the other side, and likelier a near one.
func (s *search) mirror() (state, fibre, bool) {
	odd := s.oddness()
	i := s.draw(func(i int) float64 { return math.Log(1+odd[i]) - 4*math.Abs(s.now.fibres[i][atX]) })
	return s.now.mirrored(i), s.now.fibres[i], s.sided(s.now.fibres[i], math.Inf(1))
}

// swap lets two fibres that overlap trade a coordinate.
func (s *search) swap() (state, fibre, bool) {
	i := s.suspect(anySize)
	j, next := s.partner(i), s.now.clone()
	a, b, parameter := &next.fibres[i], &next.fibres[j], [...]int{atX, atY, arrival}[s.rng.IntN(3)]
	a[parameter], b[parameter] = b[parameter], a[parameter]
	return next, *a, i != j
}

// regrow takes out a few fibres that overlap, and grows them anew.
func (s *search) regrow() (state, fibre, bool) {
	defer func(now fit, temperature, slack float64) {
		s.now, s.temperature, s.slack = now, temperature, slack
	}(s.now, s.temperature, s.slack)
	about, rest := s.now.fibres[s.suspect(anySize)], s.now.state
	taken := min(2+s.rng.IntN(3), len(rest.fibres))
	for range taken {
		i, _ := rest.nearest(about)
		rest = rest.without(i)
	}
	s.slack, s.now = growingSlack, s.reheat(rest)
	for range taken + 1 {
		f, ok := s.newcomer()
		if !ok {
			break
		}
		trial := s.planted(f)
		if s.cost(trial) >= s.cost(s.now) {
			break
		}
		s.now = s.reheat(trial.state)
	}
	return s.now.state, about, true
}

// newcomer draws one of the fibres that best match the residual, if there is room for it.
func (s *search) newcomer() (_ fibre, ok bool) {
	if s.full() {
		return fibre{}, false
	}
	candidates := s.bank.candidates(s.problem, s.now.state, 4)
	if len(candidates) == 0 {
		return fibre{}, false
	}
	return candidates[min(int(1.2*s.rng.ExpFloat64()), len(candidates)-1)].fibre, true
}

// halves returns two fibres of half the size of one, to either side of it in a random direction.
func (s *search) halves(f fibre) (a, b fibre) {
	reach := 0.04 + math.Abs(f[atX])/8
	f[logSize] -= math.Ln2
	a, b = f, f
	for _, parameter := range [...]int{atX, atY, arrival} {
		shift := reach * s.rng.NormFloat64()
		a[parameter], b[parameter] = f[parameter]+shift, f[parameter]-shift
	}
	if s.rng.IntN(3) == 0 && s.sided(f, tellingReach) {
		b[atX] = -b[atX]
	}
	return a, b
}

// What makes a fibre suspect, beside being odd.
const tooSmall, anySize, tooLarge = -1, 0, 1

// suspect draws a fibre, and likelier an odd one whose size is off in that direction.
func (s *search) suspect(direction float64) int {
	odd := s.oddness()
	return s.draw(func(i int) float64 {
		f := s.now.fibres[i]
		off := s.prior.excessSize(&s.now.shared, f) / s.prior.sizeSpread(f, s.slack)
		weight := math.Log(1+odd[i]) + clamp(2*direction*off, -2, 2)
		if s.prior.crowded { // only the near ones can be told apart
			weight -= 3 * math.Abs(f[atX])
		}
		return weight
	})
}

// partner draws another fibre, and likelier one close to fibre i. Without another it returns i.
func (s *search) partner(i int) int {
	return s.draw(func(j int) float64 {
		if j == i {
			return math.Inf(-1)
		}
		return -4 * math.Log(s.now.fibres[i].apart(s.now.fibres[j])+0.1)
	})
}

// draw returns the index of a fibre, with odds whose logarithms are given.
func (s *search) draw(logOdds func(i int) float64) (index int) {
	most := math.Inf(-1)
	for i := range s.now.fibres {
		if value := logOdds(i) - math.Log(s.rng.ExpFloat64()); value > most {
			index, most = i, value
		}
	}
	return index
}
