package estimator

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/advice"
	"github.com/scanemg/scanemg/model"
)

// A Result is what an estimator makes of one scan.
type Result struct {
	Estimates map[string]Estimate `json:"estimates"` // by the targets' names
	// Conditions is "ideal" if the intervals assume one exact gain, tissue and amplifier, and otherwise "realistic".
	Conditions string `json:"conditions"`
	// NotIdentifiable names the parameters that no scan of this kind can tell.
	NotIdentifiable []string `json:"not_identifiable,omitempty"`
	// OutOfRange says that the scan is unlike those of training, so that neither the
	// estimates nor their intervals hold. The first warning then explains Cause.
	OutOfRange bool     `json:"out_of_range"`
	Cause      Cause    `json:"cause,omitempty"`
	Warnings   []string `json:"warnings"`
}

// Estimate recovers a unit's parameters from its scan, which must lie on the grid of
// training. Known gives a value for each of [Estimator.Known], and may otherwise be nil.
//
// A scan with less noise than those of training gets the rest added, always the
// same, as the network has learnt nothing of cleaner ones.
func (e *Estimator) Estimate(scan *electrode.Scan, known map[string]float64) (Result, error) {
	if err := errors.Join(e.checkScan(scan), e.CheckKnown(known)); err != nil {
		return Result{}, err
	}
	x, err := e.examine(scan, known)
	if err != nil {
		return Result{}, err
	}
	result := Result{Estimates: map[string]Estimate{}, Conditions: e.header.Conditions.World(), Warnings: []string{}}
	for target, q := range e.header.Targets {
		result.Estimates[q.Name] = e.estimate(target, x.guesses[target], x.featurePeak)
	}
	if cause, explanation := e.diagnose(x); cause != "" {
		result.OutOfRange, result.Cause = true, cause
		result.Warnings = append(result.Warnings, "out of range: "+explanation)
	} else if x.noiseAdded {
		result.Warnings = append(result.Warnings, fmt.Sprintf(
			"the scan has %.2g µV of noise, and the model was trained on %s µV, so noise was added\n"+
				"a model for the scan's own noise would tell more",
			x.profile.Noise, e.header.Conditions.noiseText()))
	}
	if !result.OutOfRange {
		result.Warnings = append(result.Warnings, e.atEdge(result.Estimates)...)
	}
	if _, given := known[model.Z0.String()]; e.header.Conditions.Trigger && !given {
		result.NotIdentifiable = []string{model.Z0.String()}
	}
	return result, nil
}

// maxMicrovolts keeps the features' sums of squares within single precision.
const maxMicrovolts = 1e12

func (e *Estimator) checkScan(scan *electrode.Scan) error {
	c, grid := e.header.Conditions, scan.Grid()
	if c == nil {
		return e.TakesScans()
	}
	if !grid.Matches(c.Setup.Grid) {
		return advice.TrainForGeometry.Errorf("the scan has %v, and the model takes %v", grid, c.Setup.Grid)
	}
	for sample := range grid.Samples {
		for position, value := range scan.Row(sample) {
			if !(value >= -maxMicrovolts && value <= maxMicrovolts) {
				return fmt.Errorf("the scan holds %v at %g ms and %g mm\n"+
					"a scan needs a potential in µV at each time and position",
					value, grid.Time(sample), grid.Position(position))
			}
		}
	}
	return nil
}

// CheckKnown reports known values that are missing, not wanted, or not finite.
func (e *Estimator) CheckKnown(known map[string]float64) error {
	for _, q := range e.header.Known {
		if value, given := known[q.Name]; !given || math.IsNaN(value) || math.IsInf(value, 0) {
			return advice.GiveKnown.Before(q.Name+"=VALUE").Errorf("the model takes %s as known, and no value is given",
				q.Name)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(known)) {
		if !slices.Contains(names(e.header.Known), name) {
			return advice.TrainWithKnown.Before(name).Errorf("the model does not take %s as known", name)
		}
	}
	return nil
}
