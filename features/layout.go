package features

import "github.com/scanemg/scanemg/profile"

// LayoutFeatures returns the features of a unit's fractions, silent areas and macro potential, in order.
func LayoutFeatures() []Feature {
	return []Feature{
		{"cross_section_length", "mm"},
		{"fractions", ""}, {"fraction_mean_length", "mm"},
		{"fraction_mean_peak", "µV"}, {"fraction_latency_range", "ms"},
		{"silent_areas", ""}, {"silent_length", "mm"},
		{"polyphasic_stretches", ""}, {"polyphasic_length", "mm"},
		{"macro_amplitude", "µV"}, {"macro_area", "µV·ms"},
	}
}

// OfLayout returns the values of LayoutFeatures. Those of what a scan lacks, such as a macro potential, are 0.
func OfLayout(p profile.Profile, l profile.Layout) []float64 {
	var length, peak, earliest, latest float64
	for i, f := range p.Fractions {
		length += (f.To - f.From) / float64(len(p.Fractions))
		peak += f.Peak.Amplitude / float64(len(p.Fractions))
		if i == 0 {
			earliest, latest = f.Peak.Time, f.Peak.Time
		}
		earliest, latest = min(earliest, f.Peak.Time), max(latest, f.Peak.Time)
	}
	total := func(stretches []profile.Stretch) (sum float64) {
		for _, s := range stretches {
			sum += s.Length()
		}
		return sum
	}
	var macro profile.Macro
	if l.Macro != nil {
		macro = *l.Macro
	}
	return []float64{
		l.Length,
		float64(len(p.Fractions)), length, peak, latest - earliest,
		float64(len(l.SilentAreas)), total(l.SilentAreas),
		float64(len(l.Polyphasic)), total(l.Polyphasic),
		macro.Amplitude, macro.Area,
	}
}
