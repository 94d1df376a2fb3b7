package features

import (
	"cmp"
	"math"

	"github.com/scanemg/scanemg/internal/settings"
)

func init() {
	windowFamilies.Add("potentials", func() WindowFamily { return &Potentials{} })
}

// Potentials is the family of features of the motor unit potentials in needle EMG. Each discharge
// that stands out is averaged with the seven most like it, which cancels much of the other units'
// activity, and the average is measured. A feature is the geometric mean over the discharges.
//
//	amplitude     from the lowest to the highest point
//	duration      from where the potential leaves the baseline to where it rests there for 2 ms;
//	              the baseline reaches a twentieth of the amplitude to each side of zero
//	area          ∫|x| over the duration
//	thickness     area / amplitude
//	phases        excursions from the baseline, to alternate sides
//	turns         changes of direction by more than a twentieth of the amplitude
//	irregularity  the length of the trace, ∫|x′|, over the amplitude
//	rise          the amplitude over the steepest slope
//	variability   the difference between a discharge and the three most like it, over its own size
//	rate          the number of discharges that stand out in a second
//
// The samples must be in µV, with no offset or drift. A window with no discharge gives the values of
// one that barely counts: a single phase of 20 µV and 1 ms.
type Potentials struct {
	Names []string `json:"names"`
	// Log takes the natural logarithm of every feature, and of 1 + the rate.
	Log bool `json:"log"`
}

// The measures of a potential.
const (
	potentialAmplitude = iota
	potentialDuration
	potentialArea
	potentialThickness
	potentialPhases
	potentialTurns
	potentialIrregularity
	potentialRise
	potentialVariability
	potentialMeasures
)

type potentialShape [potentialMeasures]float64

var potentialColumns = [potentialMeasures]Feature{
	{"amplitude", "µV"}, {"duration", "ms"}, {"area", "µV·ms"}, {"thickness", "ms"},
	{"phases", ""}, {"turns", ""}, {"irregularity", ""}, {"rise", "ms"}, {"variability", ""},
}

var faintestPotential = potentialShape{leastPeak, 1, leastPeak / 2, 0.5, 1, 1, 2, 0.5, 1}

func (p *Potentials) plan(signal WindowSignal) (windowPlan, error) {
	var typical potentialShape
	var rate float64
	size := magnitude{log: p.Log}
	offered := map[string]measured{"rate": size.frequency("rate", func() float64 { return rate })}
	for i, column := range potentialColumns {
		offered[column.Name] = size.sized(column.Name, column.Unit, func() float64 { return typical[i] })
	}
	chosen, err := choose(p.Names, offered)
	if err := cmp.Or(err, settings.Within("the sampling rate", signal.Rate, 2000, math.Inf(1))); err != nil {
		return windowPlan{}, err
	}
	d := newDischarges(signal.Rate)
	return needlePlan(signal, "potentials.", chosen, 2*d.reach+1, func(x []float64) error {
		d.find(x)
		rate, typical = float64(len(d.peaks))*signal.Rate/float64(len(x)), faintestPotential
		if len(d.peaks) > 0 {
			var logs potentialShape
			for discharge := range d.peaks {
				for i, value := range d.shape(discharge) {
					logs[i] += math.Log(value)
				}
			}
			for i, sum := range logs {
				typical[i] = math.Exp(sum / float64(len(d.peaks)))
			}
		}
		return nil
	}), nil
}
