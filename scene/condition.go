package scene

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/model"
)

// A Condition is a named quantity of a scene, other than the unit's eight parameters.
type Condition int

// The conditions, in the order of a data set's columns.
const (
	Gain Condition = iota
	Tau
	TauExponent
	Anisotropy
	FibreLength
	TailShare
	TailTime
	Jitter
	BandLow
	BandHigh
	Cannula
	Noise
	Clearance
	Branches
	BranchSpread
	Background
	Hum
	Wander
	conditionCount
)

// A definition is all that there is to know of a condition.
type definition struct {
	name, unit, meaning string
	low, high           float64 // the limits of a physical meaning
	logarithmic         bool    // its ranges are drawn uniformly in the logarithm
	// One of these is where a scene keeps it.
	number func(*Scene) *float64
	count  func(*Scene) *int
}

var definitions = [conditionCount]definition{
	Gain: {name: "gain", meaning: "factor on every potential", low: 1e-6, high: 1e6, logarithmic: true,
		number: func(s *Scene) *float64 { return &s.Setup.Gain }},
	Tau: {name: "tau", unit: "ms", meaning: "time constant of the action potential", low: 0.02, high: 5,
		logarithmic: true, number: func(s *Scene) *float64 { return &s.Setup.Tissue.Tau }},
	TauExponent: {name: "tau_exponent", meaning: "power of 3.7/v0 by which tau is multiplied", high: 2,
		number: func(s *Scene) *float64 { return &s.TauExponent }},
	Anisotropy: {name: "anisotropy", meaning: "conductivity along the fibres over that across", low: 0.1, high: 100,
		number: func(s *Scene) *float64 { return &s.Setup.Tissue.K }},
	FibreLength: {name: "fibre_length", unit: "mm", meaning: "distance between the tendons", low: 0.001, high: 1000,
		number: func(s *Scene) *float64 { return &s.Setup.FibreLength }},
	TailShare: {name: "tail", meaning: "share of the action potential's area in its slow tail", high: 0.95,
		number: func(s *Scene) *float64 { return &s.Setup.Tail.Share }},
	// A data set has a feature called tail_time.
	TailTime: {name: "tail_decay", unit: "ms", meaning: "time constant of that tail", low: 0.1, high: 20,
		number: func(s *Scene) *float64 { return &s.Setup.Tail.Time }},
	Jitter: {name: "jitter", unit: "ms", meaning: "deviation of an end plate's delay between discharges", high: 0.8,
		number: func(s *Scene) *float64 { return &s.Setup.Jitter }},
	BandLow: {name: "band_low", unit: "Hz", meaning: "lower edge of the amplifier's band", high: 5e5,
		number: func(s *Scene) *float64 { return &s.Setup.Band.Low }},
	BandHigh: {name: "band_high", unit: "Hz", meaning: "upper edge of the amplifier's band", high: 5e5,
		number: func(s *Scene) *float64 { return &s.Setup.Band.High }},
	Cannula: {name: "cannula", unit: "mm", meaning: "length of the cannula", high: 100,
		number: func(s *Scene) *float64 { return &s.Setup.Cannula }},
	Noise: {name: "noise", unit: "µV", meaning: "RMS of the noise", high: 1e6, logarithmic: true,
		number: func(s *Scene) *float64 { return &s.Setup.Noise }},
	Clearance: {name: "clearance", unit: "mm", meaning: "how far the needle pushes fibres aside", high: 1,
		number: func(s *Scene) *float64 { return &s.Setup.Clearance }},
	Branches: {name: "branches", meaning: "number of the axon's branches", low: 1, high: model.MaxBranches,
		count: func(s *Scene) *int { return &s.Unit.Branches }},
	BranchSpread: {name: "branch_spread", unit: "mm", meaning: "deviation between the branches' end plates", high: 100,
		number: func(s *Scene) *float64 { return &s.Unit.BranchSpread }},
	Background: {name: "background", meaning: "number of other units that fire", high: 200,
		count: func(s *Scene) *int { return &s.Background }},
	Hum: {name: "hum", unit: "µV", meaning: "amplitude of the mains' hum", high: 1e6,
		number: func(s *Scene) *float64 { return &s.Setup.Artefacts.Hum }},
	Wander: {name: "wander", unit: "µV", meaning: "RMS of the baseline's drift", high: 1e6,
		number: func(s *Scene) *float64 { return &s.Setup.Artefacts.Wander }},
}

// All returns every condition, in order.
func All() (all []Condition) {
	for c := range conditionCount {
		all = append(all, c)
	}
	return all
}

// ParseCondition returns the condition with a name such as "band_low" or "band-low".
func ParseCondition(name string) (Condition, error) {
	var names []string
	for c := range conditionCount {
		if strings.EqualFold(strings.ReplaceAll(name, "-", "_"), c.String()) {
			return c, nil
		}
		names = append(names, c.String())
	}
	return 0, suggest.Unknown("condition", name, names)
}

// String returns the condition's name, such as "gain".
func (c Condition) String() string { return definitions[c].name }

// Unit returns its unit, or "" if it has none.
func (c Condition) Unit() string { return definitions[c].unit }

// Meaning returns a few words on what it is.
func (c Condition) Meaning() string { return definitions[c].meaning }

// Limits returns the values that have a physical meaning.
func (c Condition) Limits() model.Range {
	return model.Range{Low: definitions[c].low, High: definitions[c].high}
}

// Whole reports whether it is a count.
func (c Condition) Whole() bool { return definitions[c].count != nil }

// Check reports a value that has no physical meaning.
func (c Condition) Check(value float64) error {
	if limits := c.Limits(); !limits.Contains(value) {
		allowed := strings.TrimSpace(fmt.Sprintf("%g to %g %s", limits.Low, limits.High, c.Unit()))
		return fmt.Errorf("%v (%s) must be %s, not %g", c, c.Meaning(), allowed, value)
	}
	if c.Whole() && value != math.Trunc(value) {
		return fmt.Errorf("%v (%s) must be a whole number, not %g", c, c.Meaning(), value)
	}
	return nil
}

// usualTailTime is that of a tail for which only a share is given, in ms.
const usualTailTime = 3

// Get returns one condition. Zero stands for an open edge of the band, and for no cannula.
func (s Scene) Get(c Condition) float64 {
	switch d := definitions[c]; {
	case c == Gain:
		return cmp.Or(s.Setup.Gain, 1)
	case c == TailTime:
		return cmp.Or(s.Setup.Tail.Time, usualTailTime)
	case c.Whole():
		return max(float64(*d.count(&s)), d.low)
	default:
		return *d.number(&s)
	}
}

// Set changes one condition. A count is rounded.
func (s *Scene) Set(c Condition, value float64) {
	if c.Whole() {
		*definitions[c].count(s) = int(math.Round(value))
		return
	}
	*definitions[c].number(s) = value
	if c == TailShare {
		s.Setup.Tail.Time = s.Get(TailTime)
	}
}
