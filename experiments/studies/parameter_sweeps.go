package studies

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments/sweep"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
)

var (
	bothShapes     = []electrode.Shape{electrode.Concentric, electrode.Point}
	twentyFeatures = features.ProfileSet.Features()
)

// parameterSweeps holds a sweep of each parameter, for each electrode.
type parameterSweeps map[electrode.Shape][]*sweep.Result

// withShape returns a setup with another electrode.
func withShape(setup electrode.Setup, shape electrode.Shape) electrode.Setup {
	setup.Shape = shape
	if shape == electrode.Point {
		setup.Cannula = 0
	}
	return setup
}

func sweepParameters(ctx context.Context, o Options) (parameterSweeps, error) {
	sweeps := parameterSweeps{}
	for _, shape := range bothShapes {
		for _, p := range model.Parameters() {
			axis, err := sweep.ParseAxis(p.String())
			if err != nil {
				return nil, err
			}
			plan := sweep.Plan{
				Setup: withShape(o.Setup, shape), Features: features.ProfileSet, Unit: model.DefaultUnit(),
				Vary: []sweep.Axis{axis}, Repeats: o.size(sweepRepeats), Seed: o.subSeed("sweep", int(p)),
			}
			result, err := sweep.Run(ctx, plan, sweep.Options{
				Workers: o.Workers, Progress: o.stage(fmt.Sprintf("%v, %s", p, shape)),
			})
			if err != nil {
				return nil, err
			}
			sweeps[shape] = append(sweeps[shape], result)
		}
	}
	return sweeps, nil
}

// effect is zero for a feature that is constant.
func (s parameterSweeps) effect(shape electrode.Shape, p model.Parameter, feature string) sweep.Effect {
	for _, response := range s[shape][p].Features {
		if response.Feature == feature {
			return response.Effects[0]
		}
	}
	return sweep.Effect{}
}

// parameterAxis labels an axis with a parameter and its unit, or its meaning if it has no unit.
func parameterAxis(p model.Parameter) report.Axis {
	if p == model.N0 {
		return report.Axis{Label: "n0 (fibres)"}
	}
	return report.Axis{Label: report.Label(p.String(), p.Unit())}
}

// meanLine returns the mean of the sum of some features at each value of a parameter, with its 95% confidence band.
func (s parameterSweeps) meanLine(shape electrode.Shape, p model.Parameter, names []string) report.Line {
	result := s[shape][p]
	sums := result.Groups(names[0])
	for _, name := range names[1:] {
		for level, group := range result.Groups(name) {
			floats.Add(sums[level], group)
		}
	}
	line := report.Line{Name: string(shape), X: result.Plan.Vary[0].Values, Markers: true}
	for _, group := range sums {
		mean, deviation := stat.MeanStdDev(group, nil)
		margin := 1.96 * deviation / math.Sqrt(float64(len(group)))
		line.Y = append(line.Y, mean)
		line.Low = append(line.Low, mean-margin)
		line.High = append(line.High, mean+margin)
	}
	return line
}

func (s parameterSweeps) meanPlot(label string, p model.Parameter, names []string) report.Plot {
	plot := report.Plot{X: parameterAxis(p), Y: report.Axis{Label: label, Zero: true}}
	for _, shape := range bothShapes {
		plot.Layers = append(plot.Layers, s.meanLine(shape, p, names))
	}
	return plot
}

func (s parameterSweeps) boxPlot(name string, p model.Parameter) report.Plot {
	plot := report.Plot{X: parameterAxis(p)}
	for _, feature := range twentyFeatures {
		if feature.Name == name {
			plot.Y.Label = report.Label(name, feature.Unit)
		}
	}
	for _, shape := range bothShapes {
		result := s[shape][p]
		plot.Layers = append(plot.Layers, report.Boxes{
			Name: string(shape), X: result.Plan.Vary[0].Values, Groups: result.Groups(name),
		})
	}
	return plot
}

func (s parameterSweeps) boxFigure(name, caption, feature string, parameters ...model.Parameter) report.Figure {
	figure := report.Figure{Name: name, Columns: 2, Caption: caption + ". " + report.BoxesLegend}
	for _, p := range parameters {
		figure.Plots = append(figure.Plots, s.boxPlot(feature, p))
	}
	return figure
}

func (s parameterSweeps) correlationFigure(shape electrode.Shape) report.Figure {
	var plot report.Plot
	heat := report.Heat{Label: "Rank correlation", Min: -1, Max: 1, Diverging: true}
	for _, p := range model.Parameters() {
		plot.X.Categories = append(plot.X.Categories, p.String())
	}
	for _, feature := range twentyFeatures {
		var row []float64
		for _, p := range model.Parameters() {
			row = append(row, s.effect(shape, p, feature.Name).Correlation)
		}
		plot.Y.Categories, heat.Values = append(plot.Y.Categories, feature.Name), append(heat.Values, row)
	}
	plot.Layers = []report.Layer{heat.WithText(2)}
	return report.Figure{Name: "correlations-" + string(shape), Plots: []report.Plot{plot},
		Caption: fmt.Sprintf("Spearman's rank correlation of each feature with each parameter, for the %s electrode. "+
			"A constant feature counts as 0.", shape)}
}

// tabulate adds effects.csv, and units.csv with a row for each scan.
func (s parameterSweeps) tabulate(r *Result) {
	header := []string{"electrode", "parameter", "value"}
	for _, feature := range twentyFeatures {
		header = append(header, feature.Name)
	}
	effects := r.table("effects", "electrode", "parameter", "feature", "rank_correlation", "variance_explained")
	units := r.table("units", header...)
	for _, shape := range bothShapes {
		for _, p := range model.Parameters() {
			result := s[shape][p]
			var groups [][][]float64 // by feature, level and repeat
			for _, feature := range twentyFeatures {
				effect := s.effect(shape, p, feature.Name)
				effects.add([]string{string(shape), p.String(), feature.Name}, effect.Correlation, effect.Explained)
				groups = append(groups, result.Groups(feature.Name))
			}
			for unit := range result.Rows {
				level, repeat := unit/result.Plan.Repeats, unit%result.Plan.Repeats
				row := []float64{result.Plan.Vary[0].Values[level]}
				for _, feature := range groups {
					row = append(row, feature[level][repeat])
				}
				units.add([]string{string(shape), p.String()}, row...)
			}
		}
	}
}
