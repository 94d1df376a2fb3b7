package detect

import (
	"slices"
	"time"
)

const (
	maxLevels = 5
	// weakContrast is the least ratio of power to the rest for bursts that stand beside stronger ones: 8 dB.
	weakContrast = 6
	// solidRest is enough rest to believe in, even if weak activity takes up more of the time.
	solidRest = 2 * time.Second
	// backgroundShare is the share of a burst's power below which the activity beside it is its background.
	backgroundShare = 0.03
	// leadIn is how much weaker activity may still be the start of a burst.
	leadIn = 100 * time.Millisecond
)

// bursts returns the active samples, given the first split of the frames.
//
// One split serves bursts of one strength only: beside a strong burst or a spike,
// a weak burst passes for rest. So what each split finds is set aside, and the
// remainder is split again, until it has only one level.
func (p *power) bursts(s split, options Options) []span {
	var bursts []span
	rest := s.low
	for range maxLevels {
		rest = s.low
		known, fresh := p.absorb(bursts, s)
		fresh = p.dropBackground(p.dropSpikes(fresh, s.high, options.MinBurst), known, atLeast(options.MinGap, p.rate))
		bursts = p.dropTwitches(ordered(known, fresh), s)
		for _, burst := range bursts {
			p.decide(burst, inBurst)
		}
		var found bool
		s, found = p.split()
		if !found || len(bursts) > 0 && !p.restsEnough(s) {
			break
		} else if len(bursts) > 0 && s.high < weakContrast*s.low {
			bursts, _ = p.absorb(bursts, s) // too faint to make a burst, but it may go on with one
			break
		}
	}
	return inSamples(p.followRamps(bursts, rest), p.width, len(p.x))
}

// restsEnough tells weak bursts in a rest from a background with lulls in it.
func (p *power) restsEnough(s split) bool {
	return s.quietFrames >= min(s.loudFrames, max(count(solidRest, p.rate), s.loudFrames/10))
}

// absorb sorts the loud spans of a new split. Those that hold known bursts may
// lengthen them; the others are returned as fresh.
func (p *power) absorb(known []span, s split) (grown, fresh []span) {
	for _, around := range s.loud {
		held := 0
		for held < len(known) && known[held].from < around.to {
			held++
		}
		if held == 0 {
			fresh = append(fresh, around)
		}
		for i, burst := range known[:held] {
			before, after := span{around.from, burst.from}, span{burst.to, around.to}
			if i > 0 {
				before.from = known[i-1].to
			}
			if i+1 < held {
				after.to = known[i+1].from
			}
			least := max(backgroundShare*p.mean(burst), leastContrast*s.low)
			if p.mean(before) >= least || i == 0 && before.size() < count(leadIn, p.rate) ||
				i > 0 && p.isMostlySpike(before) {
				burst.from = before.from
			}
			if p.mean(after) >= least {
				burst.to = after.to
			}
			grown = append(grown, burst)
		}
		known = known[held:]
	}
	return join(grown, 0), fresh
}

// dropBackground drops the fresh spans that closing the gaps would join to a far stronger burst.
func (p *power) dropBackground(fresh, known []span, gap int) []span {
	return slices.DeleteFunc(fresh, func(s span) bool {
		next, _ := slices.BinarySearchFunc(known, s, byStart)
		return slices.ContainsFunc(known[max(next-1, 0):min(next+1, len(known))], func(burst span) bool {
			return max(burst.from-s.to, s.from-burst.to) < gap && p.mean(s) < backgroundShare*p.mean(burst)
		})
	})
}

// decide gives a role to the frames of a span that have none.
func (p *power) decide(s span, r role) {
	for i := s.from; i < s.to; i++ {
		if p.roles[i] == undecided {
			p.roles[i] = r
		}
	}
}

// mean returns the power of a span apart from its spikes, or 0 if nothing else is in it.
func (p *power) mean(s span) float64 {
	sum, frames := 0.0, 0
	for i := s.from; i < s.to; i++ {
		if p.roles[i] != inSpike {
			sum, frames = sum+p.frames[i], frames+1
		}
	}
	return sum / float64(max(frames, 1))
}
