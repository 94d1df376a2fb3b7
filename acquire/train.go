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
		t := f.follow(group)
		larger := best == nil || t.size > best.size && len(t.matches) >= rivalSpikes
		if larger && newRhythm(t.places(), f.joins, f.rate).regular() {
			best = t
		}
		taken, reach := slices.Sorted(slices.Values(append(t.places(), group...))), float64(f.samples(spikeReach)+2)
		pool = slices.DeleteFunc(pool, func(s spike) bool {
			next := sort.SearchFloat64s(taken, s.at-reach)
			return next < len(taken) && taken[next] <= s.at+reach || best != nil && s.size < best.size
		})
	}
	return best
}

// follow finds the discharges of the unit that fired at some peaks.
//
// It goes forward and backward from the first of them, and lets the template change slowly with each spike that fits
// well, as a needle drifts. The rhythm then settles the spikes that fit less well.
func (f *finder) follow(group []float64) *train {
	const (
		memory                 = 12 // spikes
		leastMisfit, topMisfit = 0.05, 0.4
		overTypical            = 4
		leastSize              = 0.2 // of the template's peak
	)
	seed := f.templateOf(group)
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
	f.rescue(t)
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
		t.others = append(t.others, m)
	}
	t.matches = kept
	slices.SortFunc(t.others, earlier)
}

// rescue accepts the spikes that fit the rhythm, and whose shape another unit may have spoiled by firing with them.
func (f *finder) rescue(t *train) {
	r := newRhythm(t.places(), f.joins, f.rate)
	if !r.known() {
		return
	}
	var rescued []match
	taken := make([]bool, len(t.others))
	var search func(from, to float64)
	search = func(from, to float64) {
		best, most := -1, 0.0
		first := sort.Search(len(t.others), func(i int) bool { return t.others[i].at > from })
		for i := first; i < len(t.others) && t.others[i].at < to; i++ {
			m := t.others[i]
			// Another unit's spike changes the gain by less than it adds to the misfit.
			const prior, leastGain = 0.5, 0.25
			odds := r.improvement(from, m.at, to) + prior - 8*square(math.Log(max(m.gain, leastGain)))/(1+4*m.residue())
			if m.gain > leastGain && odds > most && !f.recurs(t, i) {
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
	t.matches = append(t.matches, rescued...)
	slices.SortFunc(t.matches, earlier)
	var others []match
	for i, m := range t.others {
		if !taken[i] {
			others = append(others, m)
		}
	}
	t.others = others
}

// residue returns the part of the misfit that no gain removes.
func (m match) residue() float64 { return max(m.misfit-square(m.gain-1), 0) }

// recurs reports whether one of a train's other spikes is more like several of its kind than like the template.
// It is then another unit's: the chance sum of two potentials is never the same again.
func (f *finder) recurs(t *train, i int) bool {
	const reach, alike = 20, 3 // spikes
	cut := func(dst []float64, m match) []float64 {
		return f.cut(dst, m.at-t.template.lead, len(t.template.values))
	}
	own, next := cut(nil, t.others[i]), sort.Search(len(t.matches), func(k int) bool { return t.matches[k].at > t.others[i].at })
	f.aligned = cut(f.aligned, t.matches[clamp(next, len(t.matches))])
	near, count := distance(own, f.aligned)/4, 0
	for j := max(i-reach, 0); j < min(i+reach+1, len(t.others)); j++ {
		if f.aligned = cut(f.aligned, t.others[j]); j != i && distance(own, f.aligned) < near {
			count++
		}
	}
	return count >= alike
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
		each        = 8    // spikes to either side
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

// wavering returns how much a train's spike changes over the recording, as a share of its energy.
func (f *finder) wavering(t *train) float64 {
	const parts, most = 6, 40
	var sum float64
	for part := range parts {
		matches := t.matches[part*len(t.matches)/parts : (part+1)*len(t.matches)/parts]
		if len(matches) > 0 {
			mean, _ := f.meanShape(t, matches[:min(len(matches), most)])
			sum += distance(mean, t.template.values) / max(floats.Dot(mean, mean), t.template.energy())
		}
	}
	return sum / parts
}
