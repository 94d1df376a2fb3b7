package detect

import (
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"
)

const (
	// A span is a spike if 80% of its energy falls within spikeCore,
	spikeCore = 30 * time.Millisecond
	// or within beatCore when the spans near it have the same waveform.
	beatCore     = 120 * time.Millisecond
	beatLikeness = 0.8
	// With under twitchShare of a typical burst's energy, its core must last twitchCore,
	// or tallCore if its power is tallContrast times that of rest.
	twitchShare  = 0.03
	twitchCore   = 160 * time.Millisecond
	tallCore     = 60 * time.Millisecond
	tallContrast = 100
	// A spike reaches this far beyond its core. The filter's ringing comes after it.
	beforeCore, afterCore = 40 * time.Millisecond, 100 * time.Millisecond
)

// core returns the part of a span that holds its energy from the first tenth to
// the last, and the frame that halves it. Known spikes count as the span's mean.
func (p *power) core(s span) (core span, middle int) {
	sums, mean := p.scratch[:s.size()], p.mean(s)
	for i := range sums {
		sums[i] = p.frames[s.from+i]
		if p.roles[s.from+i] == inSpike {
			sums[i] = mean
		}
	}
	floats.CumSum(sums, sums)
	reaches := func(share float64) int {
		i, _ := slices.BinarySearch(sums, share*sums[len(sums)-1])
		return s.from + i
	}
	return span{reaches(0.1), reaches(0.9) + 1}, reaches(0.5)
}

// dropSpikes sets aside clicks, and waves that repeat, as a heart's or a single
// motor unit's do. Muscle activity is noise, and never takes the same shape twice.
// A caller who asks for bursts as short as spikes gets the spikes.
func (p *power) dropSpikes(spans []span, high float64, minBurst time.Duration) []span {
	if minBurst < spikeCore {
		return spans
	}
	isSpike := make([]bool, len(spans))
	var brief, middles []int
	for i, s := range spans {
		core, middle := p.core(s)
		isSpike[i] = core.size() < count(spikeCore, p.rate) || p.isMostlySpike(s)
		if core.size() < count(beatCore, p.rate) {
			brief, middles = append(brief, i), append(middles, middle)
		}
	}
	const neighbours, witnesses = 3, 2
	alike := make([]int, len(brief))
	for i := range brief {
		for j := i + 1; j < min(i+1+neighbours, len(brief)); j++ {
			if !(isSpike[brief[i]] && isSpike[brief[j]]) && p.likeness(middles[i], middles[j]) > beatLikeness {
				alike[i]++
				alike[j]++
			}
		}
		isSpike[brief[i]] = isSpike[brief[i]] || alike[i] >= witnesses
	}
	var kept []span
	for i, s := range spans {
		if isSpike[i] {
			p.setAside(s, high)
		} else {
			kept = append(kept, s)
		}
	}
	return kept
}

// isMostlySpike reports whether a span is little more than a known spike and its ringing.
func (p *power) isMostlySpike(s span) bool {
	others := total(spansWhere(p.roles[s.from:s.to], func(r role) bool { return r != inSpike }))
	return others < s.size() && others < count(beatCore, p.rate)
}

// setAside marks a dropped span as a spike, unless it is far below the high level
// of its split. It may then be the loudest part of a weak burst, for a later split to judge.
func (p *power) setAside(s span, high float64) {
	const farBelow = 0.1
	if p.mean(s) < farBelow*high && !slices.Contains(p.roles[s.from:s.to], inBurst) {
		return
	}
	core, _ := p.core(s) // and not all of the span, as a tall spike may stand on a burst
	for i := max(s.from, core.from-count(beforeCore, p.rate)); i < min(s.to, core.to+count(afterCore, p.rate)); i++ {
		p.roles[i] = inSpike
	}
}

// likeness returns the correlation of the waves round two frames, at the best of their nearby alignments.
func (p *power) likeness(a, b int) (best float64) {
	reach, slack := p.width*count(beatCore/2, p.rate), p.width*count(spikeCore, p.rate)
	a, b = a*p.width, b*p.width
	before, after := min(reach, a, b), min(reach, len(p.x)-a, len(p.x)-b)
	first := p.x[a-before : a+after]
	energy := floats.Dot(first, first)
	for from := max(b-before-slack, 0); from <= min(b-before+slack, len(p.x)-len(first)); from += max(1, p.width/8) {
		second := p.x[from:][:len(first)]
		if r := floats.Dot(first, second) / math.Sqrt(energy*floats.Dot(second, second)); r > best {
			best = r
		}
	}
	return best
}

// dropTwitches drops what is slight beside the burst that is typical by energy,
// unless it is long enough for how far it stands above the rest.
func (p *power) dropTwitches(bursts []span, levels split) []span {
	energy := func(s span) float64 { return p.mean(s) * float64(s.size()) }
	energies := make([]float64, len(bursts))
	for i, burst := range bursts {
		energies[i] = energy(burst)
	}
	slices.Sort(energies)
	sums := floats.CumSum(make([]float64, len(energies)), energies)
	typical, _ := slices.BinarySearch(sums, floats.Sum(energies)/2)
	return slices.DeleteFunc(bursts, func(s span) bool {
		if energy(s) >= twitchShare*energies[typical] {
			return false
		}
		core, _ := p.core(s)
		lasts, contrast := time.Duration(float64(core.size())/p.rate*1e9), p.mean(s)/levels.low
		if lasts >= twitchCore && contrast >= weakContrast || lasts >= tallCore && contrast >= tallContrast {
			return false
		}
		p.setAside(s, levels.high)
		return true
	})
}
