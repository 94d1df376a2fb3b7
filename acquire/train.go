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
	best = f.improve(best)
	f.settle(best)
	return best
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
		f.rescue(t)
		if len(t.matches) == before {
			break
		}
		t.rescued += len(t.matches) - before
	}
	return t
}

func earlier(a, b match) int { return cmp.Compare(a.at, b.at) }
