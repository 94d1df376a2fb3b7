package potentials

import (
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
)

// mostEarly is the share of a unit's intervals that may be too short.
const mostEarly = 0.12

// sure reports whether a train is one motor unit, with few discharges that are not its own.
func (s *search) sure(t *train) bool {
	r := t.rhythm()
	// Of few intervals, or of long ones, many lie near each other by chance.
	steady := r.regular >= 0.6 && len(t.discharges) >= 20 && r.interval < 250*ticksPerMs
	// A unit near its threshold fires now and then, and is known by its shape alone.
	distinct := s.prominent(t) && t.misfit < 0.1*energy(t.template)
	if r.early > mostEarly || !steady && !distinct || s.followsMains(t) {
		return false
	}
	// A satellite is a part of its unit's potential.
	return !slices.ContainsFunc(s.trains, func(other *train) bool {
		return other.weight() > t.weight() && lockedShare(t, other, 30*ticksPerMs) > 0.5
	})
}

// followsMains reports whether a train's shape comes again one cycle of the mains later, as the pulses of a dimmer do.
func (s *search) followsMains(t *train) bool {
	some, sweep := thinned(t.discharges, 20), make([]float32, templateLength)
	for _, mains := range []float64{50, 60} {
		var echo float64
		for _, d := range some {
			s.sharp.read(sweep, float64(d.tick)/ticksPerSample-templateCentre+workRate/mains)
			echo += dot(core(sweep), core(t.template)) / float64(len(some))
		}
		if echo > 0.6*energy(core(t.template)) {
			return true
		}
	}
	return false
}

// prominent reports whether a template stands far enough out of the background to be trusted in a dense
// recording. In synthetic ones, each such train was at least 90% right, and half of the others were not.
func (s *search) prominent(t *train) bool { return energy(t.template) > 300*s.noise }

const (
	explainedAbove = 500 // Hz
	// smallestPotential, in µV from peak to peak, is the least that clinical practice counts.
	smallestPotential = 50
	// mostLeftOver is the share of the time for which a residual may hold potentials of that size.
	mostLeftOver = 0.15
	// crowded is the share from which a unit that is not prominent is often mixed up with those left over.
	crowded = 0.3
)

// judge says how much of the recording the units account for.
func (d *Decomposition) judge() {
	signal := d.within(dsp.Band{Low: explainedAbove}, d.Signal)
	residual := d.within(dsp.Band{Low: explainedAbove}, d.Residual)
	if whole := floats.Dot(signal, signal); len(d.Units) > 0 && whole > 0 {
		d.Explained = max(1-floats.Dot(residual, residual)/whole, 0)
	}
	d.warnOfNoisyAverages()
	d.LeftOver = d.leftOver()
	d.TooDense = d.LeftOver > mostLeftOver
	switch {
	case d.TooDense && len(d.Units) == 0:
		d.warn(
			"no unit: the recording is too dense to decompose, or is noise; a slighter effort gives single potentials")
	case d.TooDense:
		d.warn("the recording is too dense to decompose whole: activity above %d µV is left for %.0f%% of the time; "+
			"only the units that are sure are given, and they tend to be the largest",
			smallestPotential, 100*d.LeftOver)
	case len(d.Units) == 0:
		d.warn("no unit: no potential recurs as a motor unit's does")
	case d.Explained < 0.5:
		d.warn("the units explain only %.0f%% of the energy above %d Hz; the rest is noise, or potentials "+
			"that are too rare or too unsteady to follow", 100*d.Explained, explainedAbove)
	}
}

func (d *Decomposition) warnOfNoisyAverages() {
	var noisy []string
	for _, unit := range d.Units {
		if unit.Baseline > 2*widestBaseline {
			noisy = append(noisy, strconv.Itoa(unit.ID))
		}
	}
	if len(noisy) > 0 {
		d.warn("the baseline is too noisy to measure on, so the duration, area and size index come out too small, "+
			"in unit %s", strings.Join(noisy, ", "))
	}
}

// leftOver is the share of the residual's stretches of 10 ms that hold something as large as a potential,
// beyond what the units there may leave by differing from one discharge to the next.
func (d *Decomposition) leftOver() float64 {
	const variation = 0.2
	band, length := dsp.Band{Low: 100, High: 2000}, int(d.SamplingRate/100)
	residual, fitted := d.within(band, d.Residual), d.within(band, d.Signal)
	floats.Sub(fitted, residual)
	height := func(x []float64) float64 { return floats.Max(x) - floats.Min(x) }
	var busy, all float64
	for at := 0; at+length <= len(residual); at += length {
		all++
		if height(residual[at:][:length]) > max(smallestPotential, variation*height(fitted[at:][:length])) {
			busy++
		}
	}
	return busy / all
}

func (d *Decomposition) within(band dsp.Band, x []float64) []float64 {
	filter, _ := dsp.Butterworth(2, band.Fit(d.SamplingRate), d.SamplingRate) // a fitted band is sound
	stream := filter.NewStream()
	stream.Settle(x[0])
	return stream.Process(nil, x)
}
