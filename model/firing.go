package model

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/internal/settings"
)

// Firing says when a muscle's units are recruited and how they then discharge,
// after Fuglevand, Winter and Patla (1993). A drive is a percentage of the maximum.
type Firing struct {
	LastThreshold  float64 `json:"last_threshold"`  // the drive that recruits the last unit, %
	ThresholdRange float64 `json:"threshold_range"` // that threshold over the first unit's
	Rate           Range   `json:"rate"`            // of any unit at its threshold, and of the first at full drive, Hz
	CoV            float64 `json:"cov"`             // coefficient of variation of the intervals
	Refractory     float64 `json:"refractory"`      // the shortest interval, ms
}

func (f Firing) validate() error {
	return cmp.Or(
		settings.Within("the last unit's threshold (%)", f.LastThreshold, 1, 99),
		settings.Within("the range of thresholds", f.ThresholdRange, 1, 1000),
		f.Rate.CheckWithin("the firing rate (Hz)", 1, 200),
		settings.Within("the intervals' coefficient of variation", f.CoV, 0, 0.5),
		settings.Within("the refractory time (ms)", f.Refractory, 1, 1000/f.Rate.High),
	)
}

func (f Firing) firstThreshold() float64 { return f.LastThreshold / f.ThresholdRange }

// rate returns the mean rate in Hz of a unit with that threshold, which is 0 until it is recruited.
func (f Firing) rate(threshold, drive float64) float64 {
	if drive < threshold {
		return 0
	}
	return f.Rate.At(min((drive-threshold)/(100-f.firstThreshold()), 1))
}

// Discharges draws the times, in seconds and in order, at which a unit with that
// threshold fires between two times. drive gives the drive at a time.
//
// From its threshold on, the mean rate r rises linearly with the drive. With z a standard normal draw, an interval is
//
//	max((1 + CoV·z)/r, Refractory)
func (f Firing) Discharges(
	threshold float64, drive func(time float64) float64, from, to float64, rng *rand.Rand,
) (times []float64) {
	const poll = 0.002 // s between looks at the drive while the unit is silent
	time := from
	if rate := f.rate(threshold, drive(from)); rate > 0 {
		time += rng.Float64() / rate // it was firing already, out of step with the others
	}
	for time < to {
		rate := f.rate(threshold, drive(time))
		if rate == 0 {
			time += poll * (0.5 + rng.Float64())
			continue
		}
		times = append(times, time)
		time += max((1+f.CoV*rng.NormFloat64())/rate, f.Refractory/1000)
	}
	return times
}

// fusionRate is the rate, in Hz, at which a fibre gives 63% of its greatest force.
const fusionRate = 20

// Force returns the steady force at a drive, as the section in mm² of fibres
// that would give it if their twitches were fused.
func (p *Pool) Force(drive float64) (force float64) {
	for _, unit := range p.Units {
		var area float64
		for _, f := range unit.Fibres {
			area += math.Pi / 4 * f.Diameter() * f.Diameter()
		}
		force += area * -math.Expm1(-p.Muscle.Firing.rate(unit.Threshold, drive)/fusionRate)
	}
	return force
}

// Drive returns the least drive that gives a force, or 100 if the muscle is too weak for it.
func (p *Pool) Drive(force float64) float64 {
	if force <= 0 {
		return 0
	}
	drive := Range{0, 100}
	for drive.High-drive.Low > 1e-3 {
		if middle := drive.At(0.5); p.Force(middle) < force {
			drive.Low = middle
		} else {
			drive.High = middle
		}
	}
	return drive.High
}
