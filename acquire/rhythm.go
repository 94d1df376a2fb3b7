package acquire

import (
	"math"
	"slices"
	"sort"
)

// leastDischarges is the fewest that make a train, and the fewest positions that make a scan.
const leastDischarges = 5

// A rhythm describes the intervals between discharges. Its times are in samples.
type rhythm struct {
	places, joins []float64
	rate          float64
	// intervals holds those that lie within one file, and ends the discharge that closes each.
	intervals, ends []float64
	usual           []float64 // the median of the intervals about each
	spread          float64   // the deviation of an interval, over the usual one
}

func newRhythm(places, joins []float64, rate float64) rhythm {
	r := rhythm{places: places, joins: joins, rate: rate}
	for i := 1; i < len(places); i++ {
		if !r.parted(places[i-1], places[i]) {
			r.intervals, r.ends = append(r.intervals, places[i]-places[i-1]), append(r.ends, places[i])
		}
	}
	const reach, leastSpread = 15, 0.08
	offs := make([]float64, len(r.intervals))
	for i, interval := range r.intervals {
		r.usual = append(r.usual, median(r.intervals[max(i-reach, 0):min(i+reach+1, len(r.intervals))]))
		offs[i] = math.Abs(interval/r.usual[i] - 1)
	}
	r.spread = max(medianInPlace(offs)/medianDeviations, leastSpread)
	return r
}

// parted reports whether two places lie in different files.
func (r rhythm) parted(a, b float64) bool {
	return sort.SearchFloat64s(r.joins, a) != sort.SearchFloat64s(r.joins, b)
}

// known reports whether there are enough intervals to tell the usual one. Files of one sweep each have none.
func (r rhythm) known() bool { return len(r.intervals) >= max(leastDischarges-1, len(r.places)/4) }

// usualAt returns the usual interval near a place, or 0 if that is unknown.
func (r rhythm) usualAt(place float64) float64 {
	if !r.known() {
		return 0
	}
	return r.usual[clamp(sort.SearchFloat64s(r.ends, place), len(r.usual))]
}

// regular reports whether the discharges could be those of one motor unit.
func (r rhythm) regular() bool {
	const (
		slowest, fastest = 1.5, 60 // Hz
		leastShare       = 0.6     // at random times, a third of the intervals are as near the usual one
	)
	if !r.known() {
		return len(r.joins) > 0 && len(r.places) >= max(leastDischarges, len(r.joins)/2)
	}
	near := 0
	for i, interval := range r.intervals {
		if ratio := interval / r.usual[i]; ratio > 0.6 && ratio < 1.5 {
			near++
		}
	}
	frequency := r.rate / median(r.intervals)
	return frequency >= slowest && frequency <= fastest && float64(near) >= leastShare*float64(len(r.intervals))
}

// improvement returns the logarithm of how much likelier the intervals are with a discharge between two others.
// The others may be infinitely far away. The intervals are taken to follow Student's t with 7 degrees.
func (r rhythm) improvement(before, at, after float64) float64 {
	const (
		refractory = 0.3 // of the usual interval
		longest    = 4.5 // past which the rhythm says nothing
	)
	if r.parted(before, at) && r.parted(at, after) || !r.known() {
		return r.aloneInFile(before, at, after)
	}
	usual := r.usualAt(at)
	likelihood := func(from, to float64) float64 {
		return -4 * math.Log1p(square((min((to-from)/usual, longest)-1)/r.spread)/7)
	}
	open := func(from, to float64) bool { return to-from > longest*usual || r.parted(from, to) }
	switch {
	case min(at-before, after-at) < refractory*usual || open(before, at) && open(at, after):
		return math.Inf(-1)
	case open(before, at):
		return likelihood(at, after)
	case open(at, after):
		return likelihood(before, at)
	}
	return likelihood(before, at) + likelihood(at, after) - likelihood(before, after)
}

// aloneInFile is improvement where there are no intervals to go by. Each file is expected to hold a discharge.
func (r rhythm) aloneInFile(before, at, after float64) float64 {
	if (r.parted(before, at) || math.IsInf(before, 0)) && (r.parted(at, after) || math.IsInf(after, 0)) {
		return 0
	}
	return math.Inf(-1)
}

// faults counts the discharges that seem to be missing or to be too many.
func (r rhythm) faults() (count int) {
	sorted := slices.Sorted(slices.Values(r.intervals))
	for _, interval := range sorted {
		// The lower tercile is a true interval even if half of the discharges are missing.
		ratio := interval / sorted[len(sorted)/3]
		count += max(int(ratio+0.2)-1, 0)
		if ratio < 0.4 {
			count++
		}
	}
	return count
}

// A Pause is a stretch of a recording in which the unit's discharges were expected, and none was found.
type Pause struct {
	Start  float64 `json:"start"`  // s
	End    float64 `json:"end"`    // s
	Missed int     `json:"missed"` // the discharges that would fit in it
}

// pauses returns the long intervals, and the silence at the ends of a single recording of so many samples.
func (r rhythm) pauses(samples int) (pauses []Pause) {
	if !r.known() {
		return nil
	}
	add := func(from, to, least float64) {
		if ratio := (to - from) / r.usualAt(to); ratio > least {
			pauses = append(pauses, Pause{from / r.rate, to / r.rate, max(int(math.Round(ratio))-1, 1)})
		}
	}
	// A rig is started before the unit fires, and stopped a moment after the last step.
	const idle = 1.5 // s
	atEnds := max(4, idle*r.rate/median(r.intervals))
	if len(r.joins) == 0 {
		add(0, r.places[0], atEnds)
	}
	for i, end := range r.ends {
		add(end-r.intervals[i], end, max(1.6, 1+4.2*r.spread))
	}
	if len(r.joins) == 0 {
		add(r.places[len(r.places)-1], float64(samples), atEnds)
	}
	return pauses
}

// soonerThan returns the times, in seconds, of the discharges that come within a share of the usual interval.
func (r rhythm) soonerThan(share float64) (times []float64) {
	for i, end := range r.ends {
		if r.known() && r.intervals[i] < share*r.usual[i] {
			times = append(times, end/r.rate)
		}
	}
	return times
}
