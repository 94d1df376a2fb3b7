package acquire

import (
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// dropIntruders keeps one of two discharges that come too soon after each other, unless both fit the template well.
func (f *finder) dropIntruders(t *train) {
	const (
		tooSoon  = 0.55 // of the usual interval
		sameTime = 5    // ms
	)
	r := newRhythm(t.places(), f.joins, f.rate)
	misfits := make([]float64, len(t.matches))
	for i, m := range t.matches {
		misfits[i] = m.misfit
	}
	t.typical = median(misfits)
	var kept []match
	for _, m := range t.matches {
		if len(kept) == 0 {
			kept = append(kept, m)
			continue
		}
		last := &kept[len(kept)-1]
		interval, worse := m.at-last.at, max(m.misfit, last.misfit)
		doubtful := interval < tooSoon*r.usualAt(m.at) && !r.parted(last.at, m.at) && worse > 8*t.typical+0.01
		if interval > float64(f.samples(sameTime)) && !doubtful {
			kept = append(kept, m)
			continue
		}
		if m.misfit < last.misfit {
			m, *last = *last, m
		}
		if interval > float64(len(t.template.values)) { // and so no second match of one spike
			t.others = append(t.others, m)
		}
	}
	t.matches = kept
	// One discharge may have given several peaks.
	places, reach := t.places(), float64(f.samples(spikeReach))
	t.others = slices.DeleteFunc(t.others, func(m match) bool { return isNear(places, m.at, reach) })
	slices.SortFunc(t.others, earlier)
	t.others = slices.CompactFunc(t.others, func(a, b match) bool { return math.Abs(a.at-b.at) < 1 })
}

// rescue accepts the spikes that fit the rhythm, and whose shape another unit may have spoiled by firing with them.
func (f *finder) rescue(t *train) {
	r := newRhythm(t.places(), f.joins, f.rate)
	if !r.known() && len(f.joins) == 0 {
		return
	}
	var rescued []match
	taken := make([]bool, len(t.others))
	var search func(from, to float64)
	search = func(from, to float64) {
		best, most := -1, 0.0
		first := sort.Search(len(t.others), func(i int) bool { return t.others[i].at > from })
		for i := first; i < len(t.others) && t.others[i].at < to; i++ {
			const leastGain, mostEvidence = 0.25, 6
			m := t.others[i]
			odds := r.improvement(from, m.at, to)
			if m.gain < leastGain || odds+mostEvidence < most {
				continue
			}
			odds += min(f.evidence(t, i), mostEvidence)
			if odds > most {
				best, most = i, odds
			}
		}
		if best >= 0 {
			rescued, taken[best] = append(rescued, t.others[best]), true
			search(from, t.others[best].at)
			search(t.others[best].at, to)
		}
	}
	from := math.Inf(-1)
	for _, to := range append(t.places(), math.Inf(1)) {
		search(from, to)
		from = to
	}
	for _, m := range rescued {
		m.rescued = true
		t.matches = append(t.matches, m)
	}
	slices.SortFunc(t.matches, earlier)
	var others []match
	for i, m := range t.others {
		if !taken[i] {
			others = append(others, m)
		}
	}
	t.others = others
}

// evidence returns the logarithm of the odds, from its shape alone, that one of a train's other spikes is the unit's.
// Another unit's spike is like many more of its kind, but the chance sum of two potentials is never the same again.
func (f *finder) evidence(t *train, i int) float64 {
	const reach, alike = 25, 3 // spikes
	m, n := t.others[i], len(t.template.values)
	own := f.cut(nil, m.at-t.template.lead, n)
	// nearest returns the distances to the spikes about this one, the least first.
	nearest := func(spikes []match) []float64 {
		distances := slices.Repeat([]float64{floats.Dot(own, own)}, alike) // from no spike at all
		next := sort.Search(len(spikes), func(k int) bool { return spikes[k].at > m.at })
		for _, other := range spikes[max(next-reach, 0):min(next+reach, len(spikes))] {
			if !other.rescued && math.Abs(other.at-m.at) > float64(n) {
				f.aligned = f.cut(f.aligned, other.at-t.template.lead, n)
				distances = append(distances, distance(own, f.aligned))
			}
		}
		slices.Sort(distances)
		return distances
	}
	fromOthers, fromUnit := nearest(t.others), nearest(t.matches)[0]
	weak, strange := max(1-m.gain, 0), max(m.misfit-1, 0)
	// The weights were chosen on simulated trains.
	return 3.5 + 2*math.Log(fromOthers[alike-1]/fromUnit) - 7*weak*weak - strange
}
