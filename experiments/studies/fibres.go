package studies

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/rank"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// The studies of one and two fibres follow the maxima of the positive trajectories while one fibre changes.

var (
	fixedFibre  = model.Fibre{X: 0.3, Z: 70, Velocity: 3.5}
	fibreValues = Size{Name: "values", Usage: "values of each parameter", Default: 200, Min: 10, Max: 10_000}
)

// A fibreParameter is one of a fibre's numbers, and the range through which it is moved.
type fibreParameter struct {
	name, unit string
	from, to   float64
	in         func(*model.Fibre) *float64
}

var (
	fibreV = fibreParameter{"v", "m/s", 2.25, 6, func(f *model.Fibre) *float64 { return &f.Velocity }}
	fibreX = fibreParameter{"x", "mm", 0.05, 1.5, func(f *model.Fibre) *float64 { return &f.X }}
	fibreY = fibreParameter{"y", "mm", -2, 2, func(f *model.Fibre) *float64 { return &f.Y }}
	fibreZ = fibreParameter{"z", "mm", 65, 75, func(f *model.Fibre) *float64 { return &f.Z }}
)

// A pointMeasure is one coordinate of a maximum.
type pointMeasure struct {
	name, unit string
	of         func(profile.Point) float64
	leastSpan  float64 // of a plot's axis, so that a constant does not look like a trend
}

var (
	peakAmplitude = pointMeasure{"amplitude", "µV", func(p profile.Point) float64 { return p.Amplitude }, 0}
	peakTime      = pointMeasure{"time", "ms", func(p profile.Point) float64 { return p.Time }, 1}
	peakPosition  = pointMeasure{"position", "mm", func(p profile.Point) float64 { return p.Position }, 1}
)

// A fibreScan is the profile at one value of the parameter.
type fibreScan struct {
	value   float64
	profile profile.Profile
	ridges  int             // positive trajectories
	maxima  []profile.Point // on them
}

// A fibreSeries is the scans along one parameter.
type fibreSeries struct {
	fibreParameter
	scans []fibreScan
}

// moveFibre scans a copy of the fixed fibre, beside the others, at each value of a parameter.
func moveFibre(ctx context.Context, o Options, parameter fibreParameter, others ...model.Fibre) (fibreSeries, error) {
	values := floats.Span(make([]float64, o.size(fibreValues)), parameter.from, parameter.to)
	series := fibreSeries{fibreParameter: parameter}
	newWorker := func() func(int) (fibreScan, error) {
		solver, invalid := electrode.NewSolver(o.Setup)
		var scan *electrode.Scan
		return func(i int) (fibreScan, error) {
			fibres := append([]model.Fibre{fixedFibre}, others...)
			*parameter.in(&fibres[0]) = values[i]
			if invalid != nil {
				return fibreScan{}, invalid
			}
			scan = solver.Record(scan, fibres, random.Stream(o.Seed, "fibre "+parameter.name, i))
			return newFibreScan(values[i], profile.Extract(scan, profile.Settings{})), nil
		}
	}
	err := parallel.Ordered(ctx, len(values), o.Workers, newWorker, func(i int, scan fibreScan) error {
		series.scans = append(series.scans, scan)
		o.Progress("varying "+parameter.name, i+1, len(values))
		return nil
	})
	return series, err
}

func newFibreScan(value float64, p profile.Profile) fibreScan {
	scan := fibreScan{value: value, profile: p}
	for _, trajectory := range p.Trajectories {
		if trajectory.Sign > 0 {
			scan.ridges++
			scan.maxima = append(scan.maxima, trajectory.Maxima...)
		}
	}
	return scan
}

// points returns a measure of every maximum, beside the parameter's value.
func (s fibreSeries) points(m pointMeasure) (values, measured []float64) {
	for _, scan := range s.scans {
		for _, point := range scan.maxima {
			values, measured = append(values, scan.value), append(measured, m.of(point))
		}
	}
	return values, measured
}

const noMaximum = "Too few scans have a maximum."

// trend judges a claim that a measure rises (1) or falls (−1) with the parameter.
func (s fibreSeries) trend(claim string, m pointMeasure, direction float64) Finding {
	const least = 0.9
	finding := Finding{
		Claim:    claim,
		Measured: noMaximum,
		Rule:     fmt.Sprintf("A rank correlation of %g or stronger, of that sign.", least),
	}
	if values, measured := s.points(m); len(values) > 2 {
		rho, last := rank.Correlation(values, measured), len(values)-1
		finding.Reproduced = direction*rho >= least
		finding.Measured = fmt.Sprintf("From %.3g to %.3g %s as %s goes from %.3g to %.3g %s; rank correlation %.2f.",
			measured[0], measured[last], m.unit, s.name, values[0], values[last], s.unit, rho)
	}
	return finding
}

// steady judges a claim that a measure stays within ± tolerance in each of the series.
func steady(claim string, m pointMeasure, tolerance float64, series ...fibreSeries) Finding {
	finding := Finding{
		Claim: claim, Measured: noMaximum, Rule: fmt.Sprintf("It stays within ±%.3g %s.", tolerance, m.unit),
	}
	widest := 0.0
	for _, s := range series {
		_, measured := s.points(m)
		if len(measured) < 2 {
			return finding
		}
		widest = max(widest, (slices.Max(measured)-slices.Min(measured))/2)
	}
	finding.Measured = fmt.Sprintf("The %s varies by ±%.3f %s.", m.name, widest, m.unit)
	finding.Reproduced = widest <= tolerance
	return finding
}

// plots returns the amplitude, time and position of the maxima, over the given layers.
func (s fibreSeries) plots(behind ...report.Layer) (plots []report.Plot) {
	for _, m := range []pointMeasure{peakAmplitude, peakTime, peakPosition} {
		values, measured := s.points(m)
		y := report.Axis{Label: report.Label("Maximum's "+m.name, m.unit), Zero: m.leastSpan == 0}
		if len(measured) > 0 && slices.Max(measured)-slices.Min(measured) < m.leastSpan {
			middle := math.Round(5*(slices.Max(measured)+slices.Min(measured))) / 10
			y.Min, y.Max = middle-0.6*m.leastSpan, middle+0.6*m.leastSpan
		}
		plots = append(plots, report.Plot{
			X: report.Axis{Label: report.Label(s.name, s.unit), Min: s.from, Max: s.to}, Y: y,
			Layers: append(slices.Clone(behind), report.Points{X: values, Y: measured, Colour: report.Blue}),
		})
	}
	return plots
}

// tabulateMaxima adds maxima.csv, with a row for each maximum.
func tabulateMaxima(r *Result, series ...fibreSeries) {
	table := r.table("maxima", "parameter", "value", "positive_trajectories", "amplitude_uv", "time_ms", "position_mm")
	for _, s := range series {
		for _, scan := range s.scans {
			for _, point := range scan.maxima {
				table.add([]string{s.name}, scan.value, float64(scan.ridges),
					point.Amplitude, point.Time, point.Position)
			}
		}
	}
}
