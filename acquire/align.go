package acquire

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// settle aligns a train's discharges to their mean spike, as the template that followed them may have crept in time.
// Where a spike has several peaks, its slow outline first says which is which.
func (f *finder) settle(t *train) {
	const (
		slip, reach = 0.4, 3 // ms
		overTypical = 3
	)
	slow := matcher{spikeBand: &spikeBand{x: f.x, rate: f.rate, short: f.samples(0.3), long: f.samples(4)}}
	outline := slow.templateOf(sampleOf(nil, t.places(), 100), longTemplate)
	outlines, misfits := make([]match, len(t.matches)), make([]float64, len(t.matches))
	for i, m := range t.matches {
		outlines[i] = slow.matchWithin(outline, m.at, f.samples(reach))
		misfits[i] = outlines[i].misfit
	}
	sound := min(overTypical*median(misfits), 0.5)
	for i, m := range outlines {
		if m.misfit < sound && math.Abs(m.at-t.matches[i].at) > float64(f.samples(slip)) {
			t.matches[i].at = m.at
		}
	}
	for range 2 {
		t.template.values, _ = f.meanShape(t, t.matches)
		for i, m := range t.matches {
			t.matches[i].at = f.matchWithin(t.template, m.at, f.samples(slip)).at
		}
	}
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
