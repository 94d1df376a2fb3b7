package potentials

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/profile"
)

// Measures describe a motor unit potential in the terms of Stålberg et al. (1986), "Quantitative analysis
// of individual motor unit potentials", J Clin Neurophysiol 3:313.
type Measures struct {
	Amplitude float64 `json:"amplitude"` // from the lowest to the highest peak, µV
	Duration  float64 `json:"duration"`  // from leaving the baseline to the last return to it, ms
	Area      float64 `json:"area"`      // ∫|x| over the duration, µV·ms
	RiseTime  float64 `json:"rise_time"` // between the two peaks of the steepest flank, ms
	Phases    int     `json:"phases"`    // excursions of over 20 µV, to alternate sides of the baseline
	Turns     int     `json:"turns"`     // changes of direction by over 25 µV
	// SizeIndex is 2·log₁₀(amplitude in mV) + area/amplitude, after Sonoo and Stålberg (1993),
	// Electroencephalogr Clin Neurophysiol 89:291. It hardly depends on the needle's distance.
	SizeIndex float64 `json:"size_index"`
	Onset     float64 `json:"onset"` // the start of the duration, ms from the discharge
	// Baseline is how far from zero, in µV, the potential still counts as at rest. It is 10 to 20,
	// unless the average is noisy; then the duration and the area come out too small.
	Baseline float64 `json:"baseline"`
}

const (
	phaseHeight = 20 // µV
	turnHeight  = 25 // µV
	// A potential has left the baseline beyond a fifteenth of its amplitude, held within these bounds in µV.
	narrowestBaseline, widestBaseline = 10, 20
	shortestRest                      = 0.003 // s on the baseline that end a potential
)

// Measure measures an averaged potential, in µV about a baseline of zero, whose spike lies at sample centre.
// It should have some 20 ms on each side. Its sign does not matter.
func Measure(potential []float64, centre int, rate float64) Measures {
	first, last, baseline := extent(potential, centre, rate)
	x, ms := potential[first:last+1], 1000/rate
	m := Measures{
		Amplitude: floats.Max(x) - floats.Min(x),
		Duration:  float64(last-first) * ms,
		Area:      floats.Norm(x, 1) * ms,
		RiseTime:  steepestFlank(x) * ms,
		Phases:    max(countPhases(x), 1),
		Turns:     max(len(profile.Turns(nil, x, turnHeight)), 1),
		Baseline:  baseline,
		Onset:     float64(first-centre) * ms,
	}
	if m.Amplitude > 0 {
		m.SizeIndex = 2*math.Log10(m.Amplitude/1000) + m.Area/m.Amplitude
	}
	return m
}

// extent returns the first and the last sample of a potential, and the reach of its baseline.
func extent(x []float64, centre int, rate float64) (first, last int, band float64) {
	rest := int(shortestRest * rate)
	spike := x[max(centre-rest, 0):min(centre+rest+1, len(x))]
	band = min(max((floats.Max(spike)-floats.Min(spike))/15, narrowestBaseline), widestBaseline)
	// In a noisy average, the ripple of the baseline must not pass for the potential.
	if lead := x[:centre/2]; len(lead) > 1 {
		band = max(band, 2.5*stat.StdDev(lead, nil))
	}
	edge := func(step int) int {
		at := centre
		for i := centre; i >= 0 && i < len(x) && (i-at)*step <= rest; i += step {
			if math.Abs(x[i]) > band {
				at = i
			}
		}
		// The slope that crosses the band began before it.
		for end := at + step*rest; at != end && at+step >= 0 && at+step < len(x) && math.Abs(x[at]) > band/2; {
			at += step
		}
		return at
	}
	return edge(-1), edge(1), band
}

func countPhases(x []float64) (phases int) {
	side := 0.0
	for _, value := range x {
		if math.Abs(value) > phaseHeight && value*side <= 0 {
			phases, side = phases+1, value
		}
	}
	return phases
}

// steepestFlank returns the samples between the peaks on either side of the steepest slope. A peak lies
// where the slope has fallen to a twentieth of that, so that a slow shoulder does not count.
func steepestFlank(x []float64) float64 {
	if len(x) < 2 {
		return 0
	}
	slopes := floats.SubTo(make([]float64, len(x)-1), x[1:], x[:len(x)-1])
	if floats.Max(slopes) < -floats.Min(slopes) {
		floats.Scale(-1, slopes)
	}
	steepest := floats.MaxIdx(slopes)
	flat := slopes[steepest] / 20
	reach := func(step int) float64 {
		at := steepest
		for ; at+step >= 0 && at+step < len(slopes); at += step {
			if next := slopes[at+step]; next < flat {
				return float64((at-steepest)*step) + (slopes[at]-flat)/(slopes[at]-next)
			}
		}
		return float64((at-steepest)*step) + 0.5
	}
	return reach(-1) + reach(1)
}
