package profile

const (
	// cannulaReach is a stretch of the corridor, in mm, over which a near fibre's spike fades to far less
	// than cannulaFade of itself.
	cannulaReach = 1.5
	cannulaFade  = 0.5
	// cannulaMean is the stretch, in mm, that is averaged to quieten other units, of which the cannula sees many.
	cannulaMean = 0.5
)

// isCannulaEffect reports whether a stretch with a high spike is the unit as the
// cannula sees it, once the tip has passed it. That is a weak and inverted copy of
// its potential, which hardly fades all the way to the corridor's deep end.
func (e *Extractor) isCannulaEffect(f Fraction) bool {
	width := int(cannulaMean/e.grid.Step) + 1
	inner := int(max(f.Peak.Position-e.grid.First, cannulaReach) / e.grid.Step)
	if inner+width > e.grid.Positions || f.Peak.Amplitude > e.profile.Highest.Amplitude/2 {
		return false
	}
	mean := func(sample, first int) (u float64) {
		for position := first; position < first+width; position++ {
			u += e.at(sample, position) / float64(width)
		}
		return u
	}
	spike := int((f.Peak.Time-e.grid.Start)/e.grid.Interval() + 0.5)
	if min(mean(spike, 0), mean(spike, inner)) < cannulaFade*f.Peak.Amplitude {
		return false
	}
	// Where the unit's own main spike is, an inverted copy has a valley.
	main := int((e.profile.Highest.Time-e.grid.Start)/e.grid.Interval() + 0.5)
	return mean(main, 0) < 0
}
