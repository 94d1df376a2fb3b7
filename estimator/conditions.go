package estimator

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// Conditions say how the scans of a table were simulated. They are read from
// the table's settings, where experiments.Simulation puts them.
type Conditions struct {
	Setup     electrode.Setup  `json:"setup"`
	Ranges    model.Ranges     `json:"ranges"`
	Features  features.ScanSet `json:"features"`
	NoiseBand float64          `json:"noise_band,omitempty"` // the factor by which the noise varies, either way
	Trigger   bool             `json:"trigger,omitempty"`    // time zero is not the end plates' firing
	// Spreads holds what else each unit drew for itself. It is the zero value in the ideal world.
	Spreads  scene.Conditions `json:"conditions,omitzero"`
	Clinical bool             `json:"clinical,omitempty"` // the units were full-size
}

// Spread returns how a condition was drawn, or its one value.
func (c Conditions) Spread(of scene.Condition) scene.Spread {
	spread := c.Spreads.SpreadIn(scene.Scene{Setup: c.Setup}, of)
	if of == scene.Noise && c.NoiseBand > 1 {
		spread.Low, spread.High = spread.Low/c.NoiseBand, spread.High*c.NoiseBand
	}
	return spread
}

// World returns "ideal" if every unit had the same gain, tissue and amplifier, and otherwise "realistic".
func (c Conditions) World() string {
	if c.Spreads.Ideal() {
		return "ideal"
	}
	return "realistic"
}

// Noise returns the range of the scans' noise, in µV RMS.
func (c Conditions) Noise() model.Range { return c.Spread(scene.Noise).Range }

// conditionsOf returns nil for a table that does not give its conditions.
func conditionsOf(schema datasets.Schema) *Conditions {
	var c Conditions
	if json.Unmarshal(schema.Settings, &c) != nil || c.validate() != nil {
		return nil
	}
	return &c
}

func (c Conditions) validate() error {
	_, err := features.ParseScanSet(string(c.Features))
	return cmp.Or(err, c.Setup.Validate(), c.Ranges.Validate(), c.Spreads.Validate(c.Setup, c.Ranges))
}

// A difference is one setting on which two tables, or a table and a model, disagree.
type difference struct{ setting, first, second string }

// differ compares two values as they print.
func differ[T any](setting string, first, second T) difference {
	if a, b := fmt.Sprint(first), fmt.Sprint(second); a != b {
		return difference{setting, a, b}
	}
	return difference{}
}

func (d difference) found() bool { return d != difference{} }

// rigDifference returns the first after which a feature no longer means the same.
func (c Conditions) rigDifference(other Conditions) difference {
	if a, b := c.Setup.Grid, other.Setup.Grid; !a.Matches(b) {
		return difference{"grid", a.String(), b.String()}
	}
	return differ("electrode", c.Setup.Shape, other.Setup.Shape)
}

// differences returns every other way in which the scans or their units were made differently.
func (c Conditions) differences(other Conditions) []difference {
	a, b := c.Setup, other.Setup
	all := []difference{
		differ("tissue", a.Tissue, b.Tissue),
		differ("needle's x (mm)", a.X, b.X),
		differ("needle's z (mm)", a.Z, b.Z),
		differ("time origin", c.timeOrigin(), other.timeOrigin()),
		differ("converter's step (µV)", a.Artefacts.Resolution, b.Artefacts.Resolution),
		differ("noise (µV)", c.noiseText(), other.noiseText()),
	}
	for _, p := range model.Parameters() {
		all = append(all, differ("range of "+p.String(), c.Ranges[p], other.Ranges[p]))
	}
	for _, of := range scene.All() {
		if of != scene.Noise {
			all = append(all, differ(conditionLabel(of), c.Spread(of), other.Spread(of)))
		}
	}
	all = append(all, differ("use of full-size units", c.Clinical, other.Clinical))
	return slices.DeleteFunc(all, func(d difference) bool { return !d.found() })
}

func conditionLabel(of scene.Condition) string {
	if of.Unit() == "" {
		return of.String()
	}
	return fmt.Sprintf("%v (%s)", of, of.Unit())
}

// holds reports whether each condition that the other's units drew is one that these could have drawn.
func (c Conditions) holds(other Conditions) bool {
	same := other
	same.Spreads, same.NoiseBand = c.Spreads, c.NoiseBand
	given := scene.Scene{Setup: other.Setup}
	for _, of := range scene.All() {
		ours, theirs := c.Spread(of), other.Spread(of)
		within := func(value float64) bool { return ours.Contains(value) || value == 0 && ours.None > 0 }
		if !within(theirs.Low) || !within(theirs.High) || theirs.None > 0 && !within(0) {
			return false
		}
		given.Set(of, scene.Scene{Setup: c.Setup}.Get(of))
	}
	same.Setup = given.Setup
	return len(c.differences(same)) == 0
}

func (c Conditions) timeOrigin() string {
	if c.Trigger {
		return "trigger"
	}
	return "firing"
}

func (c Conditions) noiseText() string {
	if noise := c.Noise(); noise.Low < noise.High {
		return fmt.Sprintf("%.3g to %.3g", noise.Low, noise.High)
	}
	return fmt.Sprint(c.Noise().Low)
}
