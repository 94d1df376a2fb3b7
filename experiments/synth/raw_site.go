package synth

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// A site is what a trigger needle sees beside one fibre of the scanned unit.
type site struct {
	spike, rest waveform   // of that fibre, and of the unit's others
	others      []waveform // of each other unit; empty for one that is silent
	// second is that of a fibre a little further off, for a unit that has none near the corridor.
	second waveform
	// clarity is the spike's size over that of the largest other potential.
	clarity float64
}

// findSite tries the unit's fibres in turn, as an examiner moves the trigger needle until one spike stands clear.
func findSite(c scanning) (best site, err error) {
	const attempts, clear = 20, 2.5
	for nearest := range min(len(c.unit.Fibres), attempts) {
		s, err := siteAt(c, nearest)
		if err != nil {
			return s, err
		}
		if s.clarity > best.clarity || nearest == 0 {
			best = s
		}
		if best.clarity >= clear {
			break
		}
	}
	return best, nil
}

// siteAt puts a single-fibre needle beside the scanned unit's fibre of that index.
func siteAt(c scanning, nearest int) (s site, err error) {
	const (
		apart     = 20   // mm from the scanning needle
		leastPath = 5    // mm from the fibre's end plate
		nearness  = 0.05 // mm from the fibre
	)
	fibre, setup := c.unit.Fibres[nearest], c.setup
	setup.Shape, setup.Cannula, setup.Clearance = electrode.Point, 0, 0
	setup.X, setup.Z = fibre.X+nearness, min(max(setup.Z-apart, fibre.Z+leastPath), setup.FibreLength)
	setup.Grid.First, setup.Grid.Positions = fibre.Y, 1
	solver, err := wholeSolver(setup, c.unit.Fibres)
	if err != nil {
		return s, err
	}
	// A single-fibre needle is used with a high-pass filter, which leaves little of distant fibres.
	const order, edge = 2, 500 // Hz
	filter, err := dsp.Butterworth(order, dsp.Band{Low: edge}, setup.Grid.Rate)
	if err != nil {
		return s, err
	}
	potential := func(fibres ...model.Fibre) waveform {
		values := solver.Scan(nil, fibres).Trace(nil, 0)
		return waveform{values: filter.Causal(values, values)}
	}
	s.spike, s.rest = potential(fibre), potential(slices.Delete(slices.Clone(c.unit.Fibres), nearest, nearest+1)...)
	rival := s.rest.peak()
	s.others = make([]waveform, len(c.others))
	for i, other := range c.others {
		if len(other.Discharges) > 0 {
			s.others[i] = potential(other.Fibres...)
			rival = max(rival, s.others[i].peak())
		}
	}
	s.clarity = s.spike.peak() / rival
	fibre.X -= nearness
	s.second = potential(fibre)
	return s, nil
}

// peak returns the largest absolute value.
func (w waveform) peak() float64 { return floats.Norm(w.values, math.Inf(1)) }
