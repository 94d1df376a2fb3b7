package experiments

import (
	"fmt"
	"maps"

	"github.com/scanemg/scanemg/acquire"
	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// An Estimated is a scan, and what an estimator made of it.
type Estimated struct {
	File string `json:"file"`
	// Row is the number, from 1, of the row of features that stood for the scan. It is 0 for a scan.
	Row int `json:"row,omitempty"`
	estimator.Result
	// Notes say what was done to the scan first.
	Notes []string `json:"notes,omitempty"`

	// Scan is as the estimator was given it, but with its own positions and times.
	// Nil leaves its pictures out of the report.
	Scan      *electrode.Scan      `json:"-"`
	Estimator *estimator.Estimator `json:"-"`
	Known     map[string]float64   `json:"-"`
	// Shift is how far the scan's positions lie above those of the estimator's grid, in mm.
	Shift float64 `json:"-"`
}

// Name returns the file, and the row if it is a table.
func (s Estimated) Name() string {
	if s.Row > 0 {
		return fmt.Sprintf("%s, row %d", s.File, s.Row)
	}
	return s.File
}

// EstimateOptions say what is known of a scan, and how it is prepared.
type EstimateOptions struct {
	Known map[string]float64 // a value for each quantity that the estimator takes as known
	Clean profile.Cleaning   // how other units are removed; by default only if there are any
}

// EstimateFile does all that a user's scan needs. It removes other units, puts the scan on the estimator's
// grid, and estimates. It says what it did, and what the estimator assumes that the scan may not bear out.
func EstimateFile(e *estimator.Estimator, file *scans.File, options EstimateOptions) (Estimated, error) {
	r := Estimated{Estimator: e, Known: options.Known}
	c, described := e.Conditions()
	if !described {
		_, err := e.Estimate(file.Scan, options.Known) // it words the refusal
		return r, err
	}
	scan, way := profile.Clean(file.Scan, options.Clean)
	if way != profile.CleanOff {
		r.Notes = append(r.Notes, "other units were removed by "+way.Describe())
	}
	fitted, err := acquire.Fit(scan, c.Setup.Grid, acquire.FitOptions{Trigger: c.Trigger, Filled: file.Notes.Filled})
	if err != nil {
		return r, err
	}
	known := maps.Clone(options.Known)
	if y0, given := known[model.Y0.String()]; given {
		known[model.Y0.String()] = y0 - fitted.Shift // it is given in the scan's own positions
	}
	r.Result, err = e.Estimate(fitted.Scan, known)
	if err != nil {
		return r, err
	}
	if fitted.Changes != "" {
		r.Notes = append(r.Notes, "to fit the model's grid, the scan was "+fitted.Changes)
	}
	if y0, estimated := r.Estimates[model.Y0.String()]; estimated {
		y0.Value, y0.Low, y0.High = y0.Value+fitted.Shift, y0.Low+fitted.Shift, y0.High+fitted.Shift
		r.Estimates[model.Y0.String()] = y0
	}
	r.Scan, r.Shift = moved(fitted.Scan, fitted.Shift, fitted.Delay), fitted.Shift
	r.checkNotes(c, file.Notes)
	return r, nil
}

// moved returns the scan with its positions so many mm on, and its times so many ms later.
func moved(scan *electrode.Scan, shift, delay float64) *electrode.Scan {
	grid := scan.Grid()
	grid.First, grid.Start = grid.First+shift, grid.Start+delay
	if grid == scan.Grid() || grid.Validate() != nil {
		return scan
	}
	other := electrode.NewScan(grid)
	to, _ := other.Raw()
	from, _ := scan.Raw()
	copy(to, from)
	return other
}

// checkNotes sets what a scan's file says against what the estimator assumes.
func (r *Estimated) checkNotes(c estimator.Conditions, notes scans.Notes) {
	if notes.Trigger && !c.Trigger && !r.OutOfRange {
		r.OutOfRange, r.Cause = true, estimator.TimeOrigin
		const fault = "out of range: the scan's time zero is a trigger, " +
			"and the model takes it for the end plates' firing"
		r.Warnings = append([]string{fault + "\nuse a model that was trained for a trigger"}, r.Warnings...)
	}
	usual := Simulation{Setup: c.Setup, Conditions: c.Spreads}.Usual()
	if c.Spreads.Ideal() && !(notes.Ideal && usual) {
		r.Warnings = append(r.Warnings, fmt.Sprint(
			"the model was trained under ideal conditions, "+
				"and its intervals assume them: exactly its gain, tissue and amplifier\n",
			"for a recorded scan, use a model of realistic conditions"))
	}
}
