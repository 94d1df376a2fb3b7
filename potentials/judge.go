package potentials

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
)

// mostEarly is the share of a unit's intervals that may be too short.
const mostEarly = 0.12

// sure reports whether a train is one motor unit, with few discharges that are not its own.
func (s *search) sure(t *train) bool {
	r, own := t.rhythm(), energy(t.template)
	// Of few intervals, or of long ones, many lie near each other by chance.
	steady := r.regular >= 0.6 && len(t.discharges) >= 20 && r.interval < 250*ticksPerMs
	// A unit near its threshold fires now and then, and is known by its shape alone.
	distinct := own > 300*s.noise && t.misfit < 0.1*own
	if r.early > mostEarly || !steady && !distinct {
		return false
	}
	// A satellite is a part of its unit's potential.
	return !slices.ContainsFunc(s.trains, func(other *train) bool {
		return other.weight() > t.weight() && lockedShare(t, other, 30*ticksPerMs) > 0.5
	})
}

const (
	explainedAbove = 500 // Hz
	// smallestPotential, in µV from peak to peak, is the least that clinical practice counts.
	smallestPotential = 50
	// mostLeftOver is the share of the time for which a residual may hold potentials of that size.
	mostLeftOver = 0.15
)

// judge says how much of the recording the units account for.
func (d *Decomposition) judge() error {
	signal, err := d.within(dsp.Band{Low: explainedAbove}, d.Signal)
	if err != nil {
		return err
	}
	residual, err := d.within(dsp.Band{Low: explainedAbove}, d.Residual)
	if err != nil {
		return err
	}
	if whole := floats.Dot(signal, signal); whole > 0 {
		d.Explained = max(1-floats.Dot(residual, residual)/whole, 0)
	}
	busy, err := d.leftOver()
	if err != nil {
		return err
	}
	d.TooDense = busy > mostLeftOver
	switch {
	case d.TooDense && len(d.Units) == 0:
		d.warn("no unit: the recording is too dense to decompose, or is noise; a slighter effort gives single potentials")
	case d.TooDense:
		d.warn("the recording is too dense to decompose whole: activity above %d µV is left for %.0f%% of the time; "+
			"only the units that are sure are given, and they tend to be the largest", smallestPotential, 100*busy)
	case len(d.Units) == 0:
		d.warn("no unit: no potential recurs as a motor unit's does")
	case d.Explained < 0.5:
		d.warn("the units explain only %.0f%% of the energy above %d Hz; the rest is noise, or potentials "+
			"that are too rare or too unsteady to follow", 100*d.Explained, explainedAbove)
	}
	return nil
}

// leftOver is the share of the residual's stretches of 10 ms that hold something as large as a potential.
func (d *Decomposition) leftOver() (float64, error) {
	residual, err := d.within(dsp.Band{Low: 100, High: 2000}, d.Residual)
	var busy, all float64
	for stretch := range slices.Chunk(residual, int(d.SamplingRate/100)) {
		if all++; floats.Max(stretch)-floats.Min(stretch) > smallestPotential {
			busy++
		}
	}
	return busy / all, err
}

func (d *Decomposition) within(band dsp.Band, x []float64) ([]float64, error) {
	filter, err := dsp.Butterworth(2, band.Fit(d.SamplingRate), d.SamplingRate)
	if err != nil {
		return nil, err
	}
	stream := filter.NewStream()
	stream.Settle(x[0])
	return stream.Process(nil, x), nil
}
