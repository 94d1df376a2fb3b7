package experiments

import (
	"context"
	"fmt"

	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// A departure is one way in which a real scan can lie outside a simulation. Each leaves a gap
// between itself and the simulation's range, in which a scan's answer is still about right.
type departure struct {
	cause         estimator.Cause
	fault, remedy string
	// apply changes the simulation, and reports whether the departure makes sense for it.
	apply func(s *Simulation) bool
}

// costliestStranger is the most fibres that a stranger has. Its cost grows with them.
const costliestStranger = 400

var departures = []departure{
	{estimator.LargerUnit, "the unit seems to have more fibres than any in training",
		"use wider ranges: extended, clinical, or one for n0",
		func(s *Simulation) bool {
			s.Ranges[model.N0] = model.Range{Low: 2 * s.Ranges[model.N0].High, High: 6 * s.Ranges[model.N0].High}
			return s.Ranges[model.N0].High <= costliestStranger
		}},
	{estimator.LargerUnit, "the unit seems to have a wider territory than any in training",
		"use wider ranges: extended, clinical, or one for r0",
		func(s *Simulation) bool {
			if n0 := &s.Ranges[model.N0]; 5*n0.High <= costliestStranger {
				n0.Low, n0.High = n0.High, 5*n0.High
			}
			return s.scale(model.R0, 1.6, 3.5)
		}},
	{estimator.SmallerUnit, "the unit seems to be far smaller than any in training",
		"use the standard or the extended ranges",
		func(s *Simulation) bool {
			n0, r0, usual := s.Ranges[model.N0], s.Ranges[model.R0], model.StandardRanges()
			s.Ranges[model.N0], s.Ranges[model.R0] = usual[model.N0], model.Range{Low: 0.1, High: 0.65 * r0.Low}
			s.Ranges[model.X0] = usual[model.X0]
			return n0.Low >= usual[model.N0].High/2 && r0.Low >= usual[model.R0].High
		}},
	{estimator.OutsideRanges, "the unit seems to lie farther from the needle than any in training",
		"widen the range of x0, or record nearer to the unit",
		func(s *Simulation) bool {
			edge := s.Ranges[model.X0].High + s.Ranges[model.R0].High
			s.Ranges[model.X0] = model.Range{Low: edge, High: 2 * edge}
			return true
		}},
	{estimator.OutsideRanges, "the unit seems to lie off the middle of the corridor, farther than any in training",
		"widen the range of y0",
		func(s *Simulation) bool {
			gap := 0.6 * s.Ranges[model.R0].High
			s.Ranges[model.Y0] = model.Range{Low: s.Ranges[model.Y0].High + gap, High: s.Ranges[model.Y0].High + 3*gap}
			return true
		}},
	{estimator.OutsideRanges, "the unit seems to lie off the middle of the corridor, farther than any in training",
		"widen the range of y0",
		func(s *Simulation) bool {
			gap := 0.6 * s.Ranges[model.R0].High
			s.Ranges[model.Y0] = model.Range{Low: s.Ranges[model.Y0].Low - 3*gap, High: s.Ranges[model.Y0].Low - gap}
			return true
		}},
	{estimator.OutsideRanges, "the fibres seem to be faster than any in training", "widen the range of v0",
		func(s *Simulation) bool { return s.scale(model.V0, 1.25, 1.7) }},
	{estimator.OutsideRanges, "the fibres' spikes are spread over a longer time than those of any unit in training",
		"widen the ranges of dz and cov, or give the axon branches",
		func(s *Simulation) bool { return s.scale(model.DZ, 2, 3.5) }},
	{estimator.TimeOrigin,
		"the potential comes too early or too late for its velocity, so time zero may not be the end plates' firing, " +
			"or they may lie at another distance",
		"take time zero for a trigger, or widen the range of z0",
		func(s *Simulation) bool {
			s.Trigger = !s.Trigger
			return s.Trigger
		}},
	{
		estimator.Inverted,
		"the scan is far more like a motor unit's with its sign reversed, so its polarity is probably inverted",
		"reverse its sign",
		func(s *Simulation) bool {
			s.inverted = true
			return true
		},
	},
	{estimator.NoiseOnly, "no unit fires in step with the scan, which probably holds other units only",
		"check the trigger",
		func(s *Simulation) bool {
			s.Ranges[model.N0], s.Ranges[model.X0] = model.Range{Low: 1, High: 1}, model.Range{Low: 90, High: 90}
			return s.spread(scene.Background).High > 0 &&
				s.beyond(scene.Background, 3, s.spread(scene.Background).High+3)
		}},
	{estimator.OutsideConditions, "the potentials seem too large for the gains of training",
		"check the scan's unit, or widen the range of gain",
		func(s *Simulation) bool {
			return s.beyond(scene.Gain, 2.5*s.spread(scene.Gain).High, 30*s.spread(scene.Gain).High)
		}},
	{estimator.OutsideConditions, "the potentials seem too small for the gains of training",
		"check the scan's unit, or widen the range of gain",
		func(s *Simulation) bool {
			return s.beyond(scene.Gain, s.spread(scene.Gain).Low/10, s.spread(scene.Gain).Low/2.5)
		}},
	{estimator.OutsideConditions, "the amplifier seems to cut more of the low frequencies than any in training",
		"give its band",
		func(s *Simulation) bool {
			edge := max(3*s.spread(scene.BandLow).High, 60)
			return s.beyond(scene.BandLow, edge, 7*edge)
		}},
	{estimator.OutsideConditions, "the amplifier seems to cut more of the high frequencies than any in training",
		"give its band",
		func(s *Simulation) bool {
			edge := min(0.6*s.spread(scene.BandHigh).Low, s.Setup.Grid.Rate/4)
			if edge == 0 {
				edge = min(2500, s.Setup.Grid.Rate/4)
			}
			return s.beyond(scene.BandHigh, edge/4, edge)
		}},
	{estimator.OutsideConditions, "the spikes seem to jitter more than any in training",
		"widen the range of jitter",
		func(s *Simulation) bool {
			jitter := 2*s.spread(scene.Jitter).High + 0.01
			return s.beyond(scene.Jitter, jitter, min(3*jitter, 0.4))
		}},
	{estimator.OutsideConditions, "the action potential seems to last longer than any in training",
		"check the tissue, or widen the range of tau",
		func(s *Simulation) bool {
			return s.beyond(scene.Tau, 1.8*s.spread(scene.Tau).High, 4*s.spread(scene.Tau).High)
		}},
}

func (s *Simulation) spread(of scene.Condition) scene.Spread {
	return s.Conditions.SpreadIn(scene.Scene{Setup: s.Setup}, of)
}

// scale makes a parameter's range two multiples of its top.
func (s *Simulation) scale(p model.Parameter, low, high float64) bool {
	top := s.Ranges[p].High
	s.Ranges[p] = model.Range{Low: low * top, High: high * top}
	return top > 0
}

func (s *Simulation) beyond(of scene.Condition, low, high float64) bool {
	s.Conditions.Set(of, scene.Spread{Range: model.Range{Low: low, High: high}})
	return true
}

// Each departure gets this share of the training units as examples, up to a limit. With too few it teaches nothing.
const (
	strangerShare                 = 1.0 / 80
	leastStrangers, mostStrangers = 100, 1800
)

// withStrangers returns the options with examples of each departure from a simulation of so many units. An estimator
// of the ideal world gets none: its scans are so alike that their features' distance tells a stranger.
func withStrangers(ctx context.Context, o estimator.Options, s Simulation, units int) (estimator.Options, error) {
	each := min(int(strangerShare*float64(units)), mostStrangers)
	if s.Conditions.Ideal() && !s.Clinical || each < leastStrangers || o.Strangers != nil {
		return o, nil
	}
	s.Scans = false
	for i, d := range departures {
		g := Generation{
			Simulation: s, Seed: random.Stream(o.Seed, "strangers", i).Uint64(), Units: each, Workers: o.Workers,
		}
		if !d.apply(&g.Simulation) || g.Validate() != nil {
			continue
		}
		if g.Simulation.Ranges[model.N0].High < s.Ranges[model.N0].High/10 { // they cost little
			g.Units = min(4*each, mostStrangers)
		}
		if o.Progress != nil {
			g.Progress = func(_ string, done, total int) {
				o.Progress("simulating what is out of range", i*each+done*each/total, len(departures)*each)
			}
		}
		examples, err := GenerateTable(ctx, g)
		if err != nil {
			return o, err
		}
		explanation := fmt.Sprint(d.fault, "\n", d.remedy)
		o.Strangers = append(o.Strangers, estimator.Stranger{
			Cause: d.cause, Explanation: explanation, Examples: examples,
		})
	}
	return o, nil
}
