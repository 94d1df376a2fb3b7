package acquire

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A template is the shape of one unit's spike in a spike band.
type template struct {
	values []float64
	lead   float64 // samples from the first value to the peak
}

func (t template) energy() float64 { return floats.Dot(t.values, t.values) }

func (t template) clone() template { return template{slices.Clone(t.values), t.lead} }

// templateOf returns the median shape of spikes with the given peaks, within a reach in ms,
// and cut to the part that holds its energy.
func (b *spikeBand) templateOf(peaks []float64, reach float64) template {
	const faint = 0.12 // of the peak
	half := max(b.samples(reach), 4)
	cuts := make([][]float64, len(peaks))
	for i, at := range peaks {
		cuts[i] = b.cut(nil, at-float64(half), 2*half+1)
	}
	values, column := make([]float64, 2*half+1), make([]float64, len(peaks))
	for k := range values {
		for i, cut := range cuts {
			column[i] = cut[k]
		}
		values[k] = medianInPlace(column)
	}
	first, last, margin := half, half, max(b.samples(0.2), 2)
	for k, value := range values {
		if math.Abs(value) > faint*math.Abs(values[half]) {
			first, last = min(first, k), max(last, k)
		}
	}
	first, last = max(first-margin, 0), min(last+margin, 2*half)
	return template{values[first : last+1], float64(half - first)}
}

// A match is how a spike compares with a template.
type match struct {
	at     float64 // where the template's peak falls, in samples
	gain   float64 // the multiple of the template that fits best
	misfit float64 // the energy of the spike less the template, over the template's
	// rescued says that it is taken for a discharge though it fits badly.
	rescued bool
}

// A matcher fits templates to spikes.
type matcher struct {
	*spikeBand
	wide, fits []float64
	// aligned holds the spike of the last match, laid out as the template is.
	aligned []float64
}

// match slides a template along the channel near a spike, and finds the best place between the samples.
func (m *matcher) match(t template, near float64) match {
	// The spike may be any peak of a long template.
	return m.matchWithin(t, near, max(m.samples(spikeReach), int(t.lead), len(t.values)-int(t.lead)))
}

// matchWithin is match for a place within so many samples.
func (m *matcher) matchWithin(t template, near float64, reach int) match {
	reach += 2
	first := int(near-t.lead) - reach
	m.wide, m.fits = m.filter(m.wide, first, len(t.values)+2*reach), m.fits[:0]
	for lag := range 2*reach + 1 {
		m.fits = append(m.fits, floats.Dot(m.wide[lag:][:len(t.values)], t.values))
	}
	lag := 1 + floats.MaxIdx(m.fits[1:2*reach])
	start := float64(first+lag) + vertex(m.fits[lag-1], m.fits[lag], m.fits[lag+1])
	m.aligned = m.cut(m.aligned, start, len(t.values))
	energy := t.energy()
	gain, misfit := floats.Dot(m.aligned, t.values)/energy, distance(m.aligned, t.values)/energy
	return match{at: start + t.lead, gain: gain, misfit: misfit}
}

// distance returns the energy of the difference of two shapes.
func distance(a, b []float64) (sum float64) {
	for i, value := range a {
		sum += square(value - b[i])
	}
	return sum
}

// commonest returns the peaks of the most closely knit group among some spikes, with the one at its centre first.
func (b *spikeBand) commonest(spikes []spike) (peaks []float64) {
	const most = 80
	half := max(b.samples(spikeReach), 2)
	var cuts [][]float64
	for i := 0; i < len(spikes); i += len(spikes)/most + 1 {
		peaks, cuts = append(peaks, spikes[i].at), append(cuts, b.cut(nil, spikes[i].at-float64(half), 2*half+1))
	}
	size := min(max(len(cuts)/4, 4), len(cuts))
	best, tightest := []int(nil), math.Inf(1)
	for _, centre := range cuts {
		distances, order := make([]float64, len(cuts)), make([]int, len(cuts))
		for j, other := range cuts {
			distances[j] = distance(centre, other) / floats.Dot(centre, centre)
		}
		floats.Argsort(distances, order)
		if distances[size-1] < tightest || best == nil {
			best, tightest = order[:size], distances[size-1]
		}
	}
	group := make([]float64, size)
	for i, j := range best {
		group[i] = peaks[j]
	}
	return group
}

// centre moves aligned places, all alike, to the largest peak of their mean spike as it was recorded.
func (b *spikeBand) centre(places []float64, t template) {
	wide := spikeBand{x: b.x, rate: b.rate, long: b.samples(10)}
	mean := make([]float64, len(t.values))
	var cut []float64
	for _, at := range sampleOf(nil, places, 300) {
		cut = wide.cut(cut, at-t.lead, len(mean))
		floats.Add(mean, cut)
	}
	if inner := mean[1 : len(mean)-1]; -floats.Min(inner) > floats.Max(inner) {
		floats.Scale(-1, mean)
	}
	top := 1 + floats.MaxIdx(mean[1:len(mean)-1])
	floats.AddConst(float64(top)-t.lead+vertex(mean[top-1], mean[top], mean[top+1]), places)
}
