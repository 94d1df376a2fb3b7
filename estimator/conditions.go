package estimator

import (
	"cmp"
	"encoding/json"
	"fmt"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
)

// Conditions say how the scans of a table were simulated. They are read from
// the table's settings, where experiments.Simulation puts them.
type Conditions struct {
	Setup     electrode.Setup  `json:"setup"`
	Ranges    model.Ranges     `json:"ranges"`
	Features  features.ScanSet `json:"features"`
	NoiseBand float64          `json:"noise_band,omitempty"` // the factor by which the noise varies, either way
	Trigger   bool             `json:"trigger,omitempty"`    // time zero is not the end plates' firing
}

// Noise returns the range of the scans' noise, in µV RMS.
func (c Conditions) Noise() model.Range {
	band := max(c.NoiseBand, 1)
	return model.Range{Low: c.Setup.Noise / band, High: c.Setup.Noise * band}
}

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
	return cmp.Or(err, c.Setup.Validate(), c.Ranges.Validate())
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

// rigDifference returns the first difference after which a feature no longer means the same.
func (c Conditions) rigDifference(other Conditions) difference {
	a, b := c.Setup, other.Setup
	if !a.Grid.Matches(b.Grid) {
		return difference{"grid", a.Grid.String(), b.Grid.String()}
	}
	band := func(b electrode.Band) model.Range { return model.Range(b) }
	return cmp.Or(
		differ("electrode", a.Shape, b.Shape),
		differ("tissue", a.Tissue, b.Tissue),
		differ("cannula (mm)", a.Cannula, b.Cannula),
		differ("band (Hz)", band(a.Band), band(b.Band)),
		differ("needle's x (mm)", a.X, b.X),
		differ("needle's z (mm)", a.Z, b.Z),
		differ("fibre length (mm)", a.FibreLength, b.FibreLength),
		differ("time origin", c.timeOrigin(), other.timeOrigin()))
}

// sampleDifference returns the first difference in the units and the noise that are drawn.
func (c Conditions) sampleDifference(other Conditions) difference {
	d := differ("noise (µV)", c.noiseText(), other.noiseText())
	for _, p := range model.Parameters() {
		d = cmp.Or(d, differ("range of "+p.String(), c.Ranges[p], other.Ranges[p]))
	}
	return d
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
	return fmt.Sprint(c.Setup.Noise)
}
