package profile

import "math"

// cannulaReach is the least stretch of the corridor, in mm, over which no single fibre's potential stays the same.
const cannulaReach = 1.5

// isCannulaEffect reports whether a stretch with a high spike is the unit as the
// cannula sees it, once the tip has passed it. That is a weak and inverted copy of
// its potential, which stays as it is all the way to the corridor's deep end.
func (e *Extractor) isCannulaEffect(f Fraction) bool {
	position := int(max(f.Peak.Position-e.grid.First, cannulaReach)/e.grid.Step + 0.5)
	if position >= e.grid.Positions || f.Peak.Amplitude > e.profile.Highest.Amplitude/2 {
		return false
	}
	if inverted := e.extremes.Max[position] > -e.extremes.Min[position]; !inverted {
		return false
	}
	var change, size float64
	for sample := range e.grid.Samples {
		here, deepest := e.at(sample, position), e.at(sample, 0)
		change, size = change+(here-deepest)*(here-deepest), size+here*here
	}
	const mostChange = 0.6 // of the trace's RMS
	return math.Sqrt(change/size) < mostChange
}
