package studies

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
)

// The thesis judged its estimates by eye. These bounds on R² stand for its words.
const (
	goodR2       = 0.7
	unrelatedR2  = 0.1
	noticeableR2 = 0.02 // a gain
)

// A trial is one estimator's answers on one set of fresh units.
type trial struct {
	name     string
	targets  []string
	outcomes map[string]estimator.Outcome
	scores   map[string]estimator.Scores
}

func newTrial(name string, outcomes []estimator.Outcome) trial {
	t := trial{name: name, outcomes: map[string]estimator.Outcome{}, scores: map[string]estimator.Scores{}}
	for _, o := range outcomes {
		t.targets, t.outcomes[o.Name], t.scores[o.Name] = append(t.targets, o.Name), o, o.Scores()
	}
	return t
}

// r2 is NaN for a target that the trial does not have.
func (t trial) r2(target string) float64 {
	if scores, ok := t.scores[target]; ok {
		return scores.R2
	}
	return math.NaN()
}

// unit is that of a target, for an axis.
func (t trial) unit(target string) string {
	if target == model.N0.String() {
		return "fibres"
	}
	return t.outcomes[target].Unit
}

func (t trial) meanR2() float64 { return stat.Mean(forTargets(t.targets, t.r2), nil) }

// slope is that of the estimates against the truth: 1 if they follow it, and 0 if they are flat.
func (t trial) slope(target string) float64 {
	_, slope := stat.LinearRegression(t.outcomes[target].Truth, t.outcomes[target].Value, nil, false)
	return slope
}

func forTargets(targets []string, value func(target string) float64) (values []float64) {
	for _, target := range targets {
		values = append(values, value(target))
	}
	return values
}

// listTargets words a value of each target, as in "n0 0.91, v0 0.95"; or several, as in "n0 0.91 → 0.93".
func listTargets(targets []string, values ...func(target string) float64) string {
	var parts []string
	for _, target := range targets {
		var numbers []string
		for _, value := range values {
			numbers = append(numbers, report.Fixed(value(target), 2))
		}
		parts = append(parts, target+" "+strings.Join(numbers, " → "))
	}
	return strings.Join(parts, ", ")
}

// r2Gains returns how much the R² of each target rises from one trial to another.
func r2Gains(targets []string, from, to trial) []float64 {
	return floats.SubTo(make([]float64, len(targets)), forTargets(targets, to.r2), forTargets(targets, from.r2))
}

// unrelated judges a claim that the estimates of some targets do not depend on the truth.
func (t trial) unrelated(claim string, targets ...string) Finding {
	return Finding{
		Claim:      claim,
		Measured:   "R²: " + listTargets(targets, t.r2) + ".",
		Cause:      "Not known. The thesis judged box plots by eye, and gives no scores.",
		Rule:       fmt.Sprintf("Each R² is below %g.", unrelatedR2),
		Reproduced: slices.Max(forTargets(targets, t.r2)) < unrelatedR2,
	}
}

// truthBins deals a target's estimates into bins of equal width by their true value,
// and returns each bin's mean truth too.
func (t trial) truthBins(target string, bins int) (truths []float64, estimates [][]float64) {
	o := t.outcomes[target]
	low, high := slices.Min(o.Truth), slices.Max(o.Truth)
	truths, estimates = make([]float64, bins), make([][]float64, bins)
	for i, truth := range o.Truth {
		bin := min(bins-1, int(float64(bins)*(truth-low)/(high-low)))
		truths[bin], estimates[bin] = truths[bin]+truth, append(estimates[bin], o.Value[i])
	}
	for bin := range truths {
		truths[bin] /= float64(len(estimates[bin]))
	}
	return truths, estimates
}

// estimatesFigure shows the estimates of trials on the same units against the truth.
func estimatesFigure(name, caption string, targets []string, trials ...trial) report.Figure {
	figure := report.Figure{
		Name: name, Columns: 3, Caption: caption + " Units are binned by their true value. " + report.BoxesLegend,
	}
	for _, target := range targets {
		unit := trials[0].unit(target)
		plot := report.Plot{
			X:      report.Axis{Label: report.Label("True "+target, unit)},
			Y:      report.Axis{Label: report.Label("Estimated "+target, unit)},
			Square: true,
		}
		var scores []string
		for _, t := range trials {
			boxes := report.Boxes{Name: t.name}
			boxes.X, boxes.Groups = t.truthBins(target, 4+6/len(trials))
			plot.Layers, scores = append(plot.Layers, boxes), append(scores, report.Fixed(t.r2(target), 2))
		}
		plot.Title = target + ": R² " + strings.Join(scores, " and ")
		plot.Layers = append(plot.Layers, report.Guide{Name: "the truth", Direction: report.Diagonal})
		figure.Plots = append(figure.Plots, plot)
	}
	return figure
}

// r2Figure sets the trials' scores side by side.
func r2Figure(name, caption string, targets []string, trials ...trial) report.Figure {
	plot := report.Plot{
		X:      report.Axis{Label: "Target", Categories: targets},
		Y:      report.Axis{Label: "R² on fresh units", Max: 1},
		Height: 130,
	}
	for _, t := range trials {
		values := forTargets(targets, t.r2)
		plot.Layers = append(plot.Layers, report.Bars{Name: t.name, Values: values})
		for _, r2 := range values {
			if r2 < plot.Y.Min {
				plot.Y.Min = max(r2, -1)
			}
		}
	}
	return report.Figure{Name: name, Caption: caption, Plots: []report.Plot{plot}}
}

// tabulateTrials adds scores.csv, and a section with every R².
func tabulateTrials(r *Result, trials ...trial) {
	scores := r.table("scores", "trial", "target", "r2", "mae",
		"rmse", "bias", "error_p25", "error_p50", "error_p75", "slope")
	var targets []string
	for _, t := range trials {
		for _, target := range t.targets {
			s := t.scores[target]
			scores.add([]string{t.name, target}, s.R2, s.MAE, s.RMSE, s.Bias, s.P25, s.P50, s.P75, t.slope(target))
			if !slices.Contains(targets, target) {
				targets = append(targets, target)
			}
		}
	}
	table := report.Table{Caption: "R² on fresh units.", Header: append([]string{"Trial"}, targets...)}
	for _, t := range trials {
		row := []string{t.name}
		for _, target := range targets {
			row = append(row, report.Fixed(t.r2(target), 3))
		}
		table.Add(row...)
	}
	r.section("Scores", table)
}
