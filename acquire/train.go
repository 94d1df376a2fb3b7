package acquire

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// A train is the discharges of one unit among the spikes of a channel.
type train struct {
	template template
	matches  []match // of the discharges, in order
	others   []match // of the other spikes
	size     float64 // the template's peak
	typical  float64 // the median misfit of its spikes
	rescued  int     // discharges that their shape alone did not settle
}

func (t *train) places() []float64 {
	places := make([]float64, len(t.matches))
	for i, m := range t.matches {
		places[i] = m.at
	}
	return places
}

// A finder sorts the spikes of a channel by their shapes.
type finder struct {
	matcher
	spikes []spike
	// joins lists the samples at which a new file starts. No interval spans one.
	joins []float64
}

func newFinder(ctx context.Context, x []float64, rate float64, joins []float64) (*finder, error) {
	const sigmas = 4.5
	band, noise := newSpikeBand(x, rate)
	spikes, err := band.spikes(ctx, sigmas*noise)
	return &finder{matcher{spikeBand: band}, spikes, joins}, err
}

// largestTrain returns the regular train with the largest spikes, or nil.
func (f *finder) largestTrain() (best *train) {
	const (
		attempts       = 6
		seedsPerSecond = 3  // fewer than any unit fires, so that the largest spikes are mostly of one unit
		rivalSpikes    = 15 // that it takes to displace a train that has been found
	)
	pool := largestFirst(f.spikes)
	seeds := max(int(seedsPerSecond*float64(len(f.x))/f.rate), len(f.joins)/2, 8)
	for range attempts {
		if len(pool) < leastDischarges || best != nil && len(pool) < rivalSpikes {
			break
		}
		group := f.commonest(pool[:min(seeds, len(pool))])
		t := f.follow(group, longTemplate)
		larger := best == nil || t.size > best.size && len(t.matches) >= rivalSpikes
		if larger && newRhythm(t.places(), f.joins, f.rate).regular() {
			best = t
		}
		taken, reach := slices.Sorted(slices.Values(append(t.places(), group...))), float64(f.samples(spikeReach)+2)
		pool = slices.DeleteFunc(pool, func(s spike) bool {
			return isNear(taken, s.at, reach) || best != nil && s.size < best.size
		})
	}
	if best == nil {
		return nil
	}
	return f.improve(best)
}

// How far a template may reach from its peak, in ms.
const longTemplate, shortTemplate = 5, 0.7

// improve follows a train again if its spikes vary much: from a fair sample of them, and by their peak alone, which
// jitter between the unit's fibres disturbs less. It returns the train with the likeliest intervals.
func (f *finder) improve(first *train) *train {
	const mostRescued, leastShared = 0.08, 0.8 // of its discharges
	best, places := first, first.places()
	if float64(first.rescued) <= mostRescued*float64(len(places)) {
		return first
	}
	group := sampleOf(nil, places, 60)
	group[0], group[len(group)/2] = group[len(group)/2], group[0]
	faults := func(t *train) int { return 10*newRhythm(t.places(), f.joins, f.rate).faults() + t.rescued }
	for _, reach := range []float64{longTemplate, shortTemplate} {
		t := f.follow(group, reach)
		found, shared := t.places(), 0
		for _, at := range places {
			if isNear(found, at, float64(f.samples(longTemplate))) {
				shared++
			}
		}
		if float64(shared) > leastShared*float64(len(places)) && faults(t) < faults(best) {
			best = t
		}
	}
	return best
}

// isNear reports whether one of some sorted places lies within reach of another.
func isNear(places []float64, at, reach float64) bool {
	next := sort.SearchFloat64s(places, at-reach)
	return next < len(places) && places[next] <= at+reach
}

// follow finds the discharges of the unit that fired at some peaks, with a template of that reach in ms.
//
// It goes forward and backward from the first of them, and lets the template change slowly with each spike that fits
// well, as a needle drifts. The rhythm then settles the spikes that fit less well.
func (f *finder) follow(group []float64, reach float64) *train {
	const (
		memory                 = 12 // spikes
		leastMisfit, topMisfit = 0.05, 0.4
		overTypical            = 4
		rounds                 = 4
		leastSize              = 0.2 // of the template's peak
	)
	seed := f.templateOf(group, reach)
	t := &train{template: seed, size: math.Abs(seed.values[int(seed.lead)])}
	if t.size == 0 {
		return t
	}
	misfits := make([]float64, len(group))
	for i, at := range group {
		misfits[i] = f.match(seed, at).misfit
	}
	t.typical = median(misfits)

	start := sort.Search(len(f.spikes), func(i int) bool { return f.spikes[i].at >= group[0] })
	for _, step := range []int{1, -1} {
		shape, typical := seed.clone(), t.typical
		for i := start + min(step, 0); i >= 0 && i < len(f.spikes); i += step {
			if f.spikes[i].size < leastSize*math.Abs(shape.values[int(shape.lead)]) {
				continue
			}
			m := f.match(shape, f.spikes[i].at)
			if m.misfit > min(max(overTypical*typical, leastMisfit), topMisfit) {
				t.others = append(t.others, m)
				continue
			}
			t.matches, typical = append(t.matches, m), typical+(m.misfit-typical)/(2*memory)
			floats.Scale(1-1.0/memory, shape.values)
			floats.AddScaled(shape.values, 1.0/memory, f.aligned)
		}
	}
	slices.SortFunc(t.matches, earlier)
	slices.SortFunc(t.others, earlier)
	f.dropIntruders(t)
	// Each rescue makes the rhythm better known.
	for range rounds {
		before := len(t.matches)
		if f.rescue(t); len(t.matches) == before {
			break
		}
		t.rescued += len(t.matches) - before
	}
	return t
}

func earlier(a, b match) int { return cmp.Compare(a.at, b.at) }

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
			if odds += min(f.evidence(t, i), mostEvidence); odds > most {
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

// meanShape returns the mean spike of some of a train's discharges, and the usual distance of one from it.
func (f *finder) meanShape(t *train, matches []match) (mean []float64, scatter float64) {
	n := len(t.template.values)
	cuts, mean := make([][]float64, len(matches)), make([]float64, n)
	for i, m := range matches {
		cuts[i] = f.cut(nil, m.at-t.template.lead, n)
		floats.AddScaled(mean, 1/float64(len(matches)), cuts[i])
	}
	for _, cut := range cuts {
		scatter += distance(cut, mean) / float64(len(cuts))
	}
	return mean, scatter
}

// jumps returns the places at which a train's spike changes abruptly, as it does when another unit takes over.
func (f *finder) jumps(t *train) (places []float64) {
	const (
		each        = 12   // spikes to either side
		leastChange = 0.03 // of the spike's energy
	)
	bestAt, most := 0, 0.0
	for i := each; i+each <= len(t.matches); i += 2 {
		before, scatterBefore := f.meanShape(t, t.matches[i-each:i])
		after, scatterAfter := f.meanShape(t, t.matches[i:i+each])
		change := distance(before, after)
		if change < leastChange*floats.Dot(before, before) || change < 2*(scatterBefore+scatterAfter) {
			continue
		}
		if most == 0 || i-bestAt > each {
			places, most = append(places, 0), 0
		}
		if change > most {
			places[len(places)-1], bestAt, most = t.matches[i].at, i, change
		}
	}
	return places
}
