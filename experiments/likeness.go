package experiments

import (
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// Unit returns the unit of the estimates. A parameter that is neither
// estimated nor known takes the middle of its range in training.
func (r Estimated) Unit() (unit model.Unit) {
	c, _ := r.Estimator.Conditions()
	for _, p := range model.Parameters() {
		value := c.Ranges[p].At(0.5)
		if p == model.Y0 {
			value += r.Shift
		}
		if known, given := r.Known[p.String()]; given {
			value = known
		}
		if estimate, given := r.Estimates[p.String()]; given {
			value = estimate.Value
		}
		unit.Set(p, value)
	}
	return unit
}

// Likeness simulates a scan from the estimates, on the grid of r.Scan. The estimates describe a distribution of
// fibres and leave the conditions open, so it draws several and returns the one most like the scan.
// Where the estimator knows neither the gain nor time zero, it takes those from the scan.
func (r Estimated) Likeness() (Sample, error) {
	const draws = 24
	c, _ := r.Estimator.Conditions()
	c.Setup.Grid = r.Scan.Grid()
	if _, drawn := c.Spreads.Spread(scene.Background); drawn {
		c.Spreads.Fix(scene.Background, 0)
	}
	for _, of := range c.Spreads.Given() {
		if value, known := r.Known[of.String()]; known {
			c.Spreads.Fix(of, value)
		}
	}
	recorder, err := scene.NewRecorder(c.Setup)
	if err != nil {
		return Sample{}, err
	}
	wanted := outlineOf(r.Scan)
	best, leastMiss := Sample{}, math.Inf(1)
	for draw := range draws {
		rng := random.Stream(0, "likeness", draw)
		s := c.Spreads.Draw(scene.Scene{Unit: r.Unit(), Setup: c.Setup}, rng)
		s.Setup.Noise = c.Noise().Low
		if err := s.Validate(); err != nil {
			return Sample{}, err
		}
		fibres := s.Fibres(nil, rng)
		if c.Trigger {
			delay(fibres, wanted.time-math.Abs(s.Setup.Z-s.Unit.Z0)/s.Unit.V0)
		}
		scan, err := recorder.Clean(nil, s, fibres)
		if err != nil {
			return Sample{}, err
		}
		first := outlineOf(scan)
		if c.Trigger {
			delay(fibres, wanted.time-first.time)
		}
		if !c.Spread(scene.Gain).Fixed() && first.size > 0 && wanted.size > 0 {
			limits := scene.Gain.Limits()
			s.Setup.Gain = min(max(s.Get(scene.Gain)*wanted.size/first.size, limits.Low), limits.High)
		}
		scan, err = recorder.Record(scan, s, fibres, rng)
		if err != nil {
			return Sample{}, err
		}
		if miss := distance(scan, r.Scan); miss < leastMiss || best.Scan == nil {
			best, leastMiss = Sample{Unit: s.Unit, Fibres: fibres, Scan: scan, Scene: s}, miss
		}
	}
	return best, nil
}

func delay(fibres []model.Fibre, time float64) {
	for i := range fibres {
		fibres[i].Delay += time
	}
}

// An outline is the size of a scan's potential, in µV, and the time of its middle, in ms.
type outline struct{ size, time float64 }

// outlineOf weighs by the fourth power, so that the noise hardly counts.
func outlineOf(scan *electrode.Scan) outline {
	var sum, moment float64
	for sample := range scan.Grid().Samples {
		var weight float64
		for _, value := range scan.Row(sample) {
			square := float64(value) * float64(value)
			weight += square * square
		}
		sum, moment = sum+weight, moment+weight*scan.Grid().Time(sample)
	}
	if sum == 0 {
		return outline{}
	}
	return outline{math.Sqrt(math.Sqrt(sum)), moment / sum}
}

// distance returns the sum of the absolute differences between two scans on one grid.
func distance(a, b *electrode.Scan) (sum float64) {
	for sample := range a.Grid().Samples {
		other := b.Row(sample)
		for position, value := range a.Row(sample) {
			sum += math.Abs(float64(value - other[position]))
		}
	}
	return sum
}
