package synth

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/internal/tones"
	"github.com/scanemg/scanemg/model"
)

// A Drive is the course of the effort over a recording.
type Drive string

// The drives.
const (
	Constant  Drive = "constant"
	Ramp      Drive = "ramp"      // from nothing at the start to the full effort at the end
	Trapezoid Drive = "trapezoid" // rest, rise, hold, fall and rest, for 1, 2, 4, 2 and 1 tenths of the time
	Bursting  Drive = "bursts"    // a second of rest and a second of effort, by turns
)

// at returns the share of the full effort at a time of a recording, both in seconds.
func (d Drive) at(time, duration float64) float64 {
	share := 1.0
	switch d {
	case Ramp:
		share = time / duration
	case Trapezoid:
		share = (0.4 - math.Abs(time/duration-0.5)) / 0.2
	case Bursting:
		const edge = 0.05 // s
		share = (0.5 - math.Abs(math.Mod(time, 2)-1.5)) / edge
	}
	return min(max(share, 0), 1)
}

// A Contraction says how a muscle is driven while it is recorded.
type Contraction struct {
	Duration float64 `json:"duration"` // s
	Drive    Drive   `json:"drive"`
	// EffortSpread is the deviation between recordings of the logarithm of the effort.
	EffortSpread float64 `json:"effort_spread"`
	// Unsteadiness is the deviation over time of the logarithm of the drive, which wavers at up to 2 Hz.
	Unsteadiness float64 `json:"unsteadiness"`
}

func (c Contraction) validate() error {
	return cmp.Or(
		settings.Within("the duration (s)", c.Duration, 0.1, 3600),
		settings.OneOf("drive", string(c.Drive), string(Constant), string(Ramp), string(Trapezoid), string(Bursting)),
		settings.Within("the spread of the effort", c.EffortSpread, 0, 2),
		settings.Within("the unsteadiness", c.Unsteadiness, 0, 1),
	)
}

// effort draws one recording's effort about a median, in % of the maximum.
func (c Contraction) effort(median float64, rng *rand.Rand) float64 {
	return min(median*logNormal(rng, c.EffortSpread), 100)
}

// leadIn is how long before a recording its units start, in seconds, so that it opens in mid-activity.
const leadIn = 0.1

// courseRate is the number of values of a course in a second.
const courseRate = 1000

// A course is a muscle's drive over one recording, in % of the maximum.
type course []float64

// course draws the drive, which wavers about its plan by the unsteadiness times a factor.
func (c Contraction) course(drive, factor float64, rng *rand.Rand) course {
	values := make(course, int(math.Ceil(c.Duration*courseRate)))
	tones.AddDrift(values, courseRate, 0.1, 2, factor*c.Unsteadiness, rng)
	for i, waver := range values {
		values[i] = min(drive*c.Drive.at(float64(i)/courseRate, c.Duration)*math.Exp(waver), 100)
	}
	return values
}

func (c course) at(time float64) float64 { return c[min(max(int(time*courseRate), 0), len(c)-1)] }

// fire draws the discharges of each of a pool's units.
func (c course) fire(pool *model.Pool, rng *rand.Rand) [][]float64 {
	highest := slices.Max(c)
	trains := make([][]float64, len(pool.Units))
	for i, unit := range pool.Units {
		if unit.Threshold <= highest {
			trains[i] = pool.Muscle.Firing.Discharges(unit.Threshold, c.at, -leadIn, float64(len(c))/courseRate, rng)
		}
	}
	return trains
}

// active returns the stretches in which the drive reaches a threshold.
func (c course) active(threshold float64) []Interval {
	intervals := []Interval{}
	for i, drive := range c {
		if drive < threshold {
			continue
		}
		if i == 0 || c[i-1] < threshold {
			intervals = append(intervals, Interval{Start: float64(i) / courseRate})
		}
		intervals[len(intervals)-1].End = float64(i+1) / courseRate
	}
	return intervals
}
