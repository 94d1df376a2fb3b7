package potentials

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/dsp"
)

// A Decomposition holds the units of a recording that are sure.
type Decomposition struct {
	// Explained is the share of the signal's energy above 500 Hz that the units account for.
	Explained float64 `json:"explained"`
	// LeftOver is the share of the time for which the residual holds activity as large as a potential.
	LeftOver float64 `json:"left_over"`
	// TooDense tells that much is left over, so that the units are only some of those present.
	TooDense bool     `json:"too_dense"`
	Warnings []string `json:"warnings"`
	Units    []Unit   `json:"units"` // the largest first

	// Signal is the recording less its mean and its hum, and Residual is that less the units' potentials, in µV.
	Signal, Residual []float64 `json:"-"`
	SamplingRate     float64   `json:"-"` // Hz
}

// A Unit is one motor unit. Its discharges are timed at the sharpest part of its potential.
type Unit struct {
	Train
	// Rate, in Hz, and IntervalCoV, the deviation of the intervals over their mean, leave out pauses and doublets.
	Rate        float64 `json:"rate"`
	IntervalCoV float64 `json:"interval_cov"`
	Measures
	// Potential is the median of its sweeps, in µV at the recording's rate. The discharge lies at sample Centre.
	Potential []float64 `json:"-"`
	Centre    int       `json:"-"`

	prominent bool
}

// ShortestRecording is the least that Decompose takes, in seconds.
const ShortestRecording = 1

const (
	slowestRate   = 2000   // Hz
	soundRate     = 10_000 // Hz, from which the measures are those of the potential and not of the sampling
	fastestRate   = 1e6    // Hz
	largestSample = 1e9    // µV
	// smallestUnit, in µV, leaves out distant units, which hardly leave the baseline and so cannot be
	// measured. It keeps those that the median has blunted to just under the clinical limit.
	smallestUnit = 0.8 * smallestPotential
)

// Decompose finds the motor units in a recording, given in µV at a rate in Hz. A NaN is a missing sample.
// Time and memory grow in proportion to the length, which must be at least a second.
func Decompose(ctx context.Context, samples []float64, rate float64) (*Decomposition, error) {
	d, err := prepare(samples, rate)
	if err != nil {
		return nil, err
	}
	if !d.admit() {
		return d, nil
	}
	working := d.Signal
	if rate != workRate {
		working, err = dsp.Resample(d.Signal, rate, workRate)
		if err != nil {
			return nil, err
		}
	}
	s := newSearch(traceOf(working, workMargin), min(highestSharp, 0.42*rate))
	for _, p := range []patience{brisk, thorough} {
		if err := s.run(ctx, p); err != nil {
			return nil, err
		}
		d.adopt(s)
		// More search would bring only units that cannot be trusted in such a background.
		if d.leftOver() > crowded {
			d.drop(func(u Unit) bool { return !u.prominent })
			break
		}
	}
	slices.SortStableFunc(d.Units, func(a, b Unit) int { return cmp.Compare(b.Amplitude, a.Amplitude) })
	for i := range d.Units {
		d.Units[i].ID = i + 1
	}
	d.judge()
	return d, nil
}

// adopt makes the units those of a search's trains that are sure, and large enough to measure.
func (d *Decomposition) adopt(s *search) {
	d.Units = d.Units[:0]
	for _, t := range s.trains {
		if s.sure(t) {
			u := newUnit(t, float64(len(d.Signal))/d.SamplingRate)
			u.prominent = s.prominent(t)
			d.Units = append(d.Units, u)
		}
	}
	d.averagePotentials()
	d.drop(func(u Unit) bool { return u.Amplitude < smallestUnit })
}

// Describe is Decompose for a recording whose discharges are known, as from an expert's annotation.
// The units keep their numbers. A train with fewer than three discharges in the recording is left out.
func Describe(samples []float64, rate float64, trains []Train) (*Decomposition, error) {
	d, err := prepare(samples, rate)
	if err != nil || !d.admit() {
		return d, err
	}
	outside := func(time float64) bool { return !(time >= 0 && time < float64(len(samples))/rate) }
	for _, given := range trains {
		u := Unit{Train: Train{ID: given.ID, Discharges: slices.DeleteFunc(slices.Clone(given.Discharges), outside)}}
		slices.Sort(u.Discharges)
		u.Discharges = slices.Compact(u.Discharges)
		if len(u.Discharges) < 3 {
			d.warn("unit %d is left out: it has fewer than 3 discharges in the recording", u.ID)
			continue
		}
		var t train
		for _, time := range u.Discharges {
			t.discharges = append(t.discharges, discharge{tick: int(time * tickRate)})
		}
		u.Rate, u.IntervalCoV = t.firing()
		d.Units = append(d.Units, u)
	}
	d.averagePotentials()
	d.judge()
	return d, nil
}

func prepare(samples []float64, rate float64) (*Decomposition, error) {
	if !(rate > 0 && rate <= fastestRate) {
		return nil, fmt.Errorf("the sampling rate is %g Hz\nit must be above 0, and at most 1 MHz", rate)
	}
	if length := float64(len(samples)) / rate; length < ShortestRecording {
		return nil, fmt.Errorf("the recording lasts %.3g s\na unit is known by its train of discharges, "+
			"which takes at least %d s", length, ShortestRecording)
	}
	if i := slices.IndexFunc(samples, func(v float64) bool { return math.Abs(v) > largestSample }); i >= 0 {
		return nil, fmt.Errorf("sample %d is %g µV, which no muscle gives\ncheck the unit", i+1, samples[i])
	}
	d := &Decomposition{Warnings: []string{}, Units: []Unit{}, SamplingRate: rate}
	if err := d.clean(samples); err != nil {
		return nil, err
	}
	d.Residual = slices.Clone(d.Signal)
	return d, nil
}

// Trains returns the units' discharges.
func (d *Decomposition) Trains() []Train {
	trains := make([]Train, len(d.Units))
	for i, unit := range d.Units {
		trains[i] = unit.Train
	}
	return trains
}

func (d *Decomposition) warn(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

// newUnit times a train's discharges, within a recording of so many seconds, and describes its firing.
func newUnit(t *train, length float64) (u Unit) {
	sharpest := 0
	for i, value := range t.template {
		if value*value > t.template[sharpest]*t.template[sharpest] {
			sharpest = i
		}
	}
	for _, d := range t.discharges {
		time := float64(d.tick+(sharpest-templateCentre)*ticksPerSample) / tickRate
		if time >= 0 && time < length {
			u.Discharges = append(u.Discharges, time)
		}
	}
	u.Rate, u.IntervalCoV = t.firing()
	return u
}
