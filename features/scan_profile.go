package features

import "github.com/scanemg/scanemg/profile"

func profileFeatures() (list []Feature) {
	for _, sign := range []string{"positive_", "negative_"} {
		for _, count := range []string{"trajectories", "maxima", "minima", "slope_maxima", "slope_minima"} {
			list = append(list, Feature{Name: sign + count})
		}
	}
	return append(list,
		Feature{"first_position", "mm"}, Feature{"last_position", "mm"},
		Feature{"first_time", "ms"}, Feature{"last_time", "ms"},
		Feature{"max_amplitude", "µV"}, Feature{"max_position", "mm"}, Feature{"max_time", "ms"},
		Feature{"min_amplitude", "µV"}, Feature{"min_position", "mm"}, Feature{"min_time", "ms"})
}

// OfProfile returns the twenty features of a profile, in the order of ProfileSet.Features.
// Like the profile's own, its amplitudes are negative up.
func OfProfile(p profile.Profile) [20]float64 {
	var values [20]float64
	for _, t := range p.Trajectories {
		counts := values[:5]
		if t.Sign < 0 {
			counts = values[5:10]
		}
		for i, n := range [...]int{1, len(t.Maxima), len(t.Minima), len(t.SlopeMaxima), len(t.SlopeMinima)} {
			counts[i] += float64(n)
		}
	}
	copy(values[10:], []float64{
		p.Extent.FirstPosition, p.Extent.LastPosition, p.Extent.FirstTime, p.Extent.LastTime,
		p.Highest.Amplitude, p.Highest.Position, p.Highest.Time,
		p.Lowest.Amplitude, p.Lowest.Position, p.Lowest.Time,
	})
	return values
}
