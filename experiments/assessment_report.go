package experiments

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/internal/baseline"
	"github.com/scanemg/scanemg/experiments/reports"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

const simulatedOnly = "The estimator has been tested on simulated scans only. " +
	"Its intervals hold as far as a scan is like the simulated ones."

// Report returns the scores, with their figures.
func (a *Assessment) Report() reports.Report {
	return reports.Report(report.Seal(a.page()))
}

// Page returns the report as a type that other modules cannot name.
//
// Deprecated: Use [Assessment.Report].
func (a *Assessment) Page() report.Page { return a.page() }

func (a *Assessment) page() report.Page {
	page := report.Page{Title: "Motor units estimated from their scans", Finding: a.finding()}
	var lead []report.Block
	for _, warning := range a.Warnings {
		lead = append(lead, asWarning(warning))
	}
	page.Add("", slices.Concat(lead, []report.Block{a.scoreTable(), report.Text(simulatedOnly)}, a.columnBlocks())...)
	page.Add("Estimates against the truth", a.scatter())
	if a.Baselines != nil {
		page.Add("Beside simpler methods", a.baselineBlocks()...)
	}
	page.Add("Calibration", a.calibration())
	page.Add("Learning curve", a.learningCurve())
	page.Sections = append(page.Sections, modelSection(a.Estimator))
	return page
}

// columnBlocks say what became of the columns and rows of tables that another program had saved.
func (a *Assessment) columnBlocks() (blocks []report.Block) {
	if a.SetAside {
		blocks = append(blocks, report.Text("The test units are rows that were set aside before training."))
	}
	if a.Columns != nil {
		used, leftOut := a.Columns.Summary()
		blocks = append(blocks, report.Text(fmt.Sprintf("Features: %s. Left out: %s.", used, cmp.Or(leftOut, "none"))))
	}
	return blocks
}

// asWarning runs a message's fault and remedy together.
func asWarning(message string) report.Warning {
	return report.Warning(strings.ToUpper(message[:1]) + strings.ReplaceAll(message[1:], "\n", "; ") + ".")
}

func (a *Assessment) finding() string {
	targets := a.Estimator.Targets()
	slices.SortStableFunc(targets, func(p, q estimator.Quantity) int {
		return cmp.Compare(a.Targets[q.Name].R2, a.Targets[p.Name].R2)
	})
	var scores []string
	least, most := 1.0, 0.0
	for _, q := range targets {
		s := a.Targets[q.Name]
		scores = append(scores, report.Fixed(s.R2, 2)+" for "+q.Name)
		least, most = min(least, s.Coverage), max(most, s.Coverage)
	}
	held := strings.Join(slices.Compact([]string{report.Percent(least), report.Percent(most)}), " to ")
	return fmt.Sprintf("On %d simulated units, R² is %s. The 90%% intervals hold the truth for %s of them.",
		a.TestUnits, strings.Join(scores, ", "), held)
}

// meaning returns a few words on what a target is.
func meaning(name string) string {
	if p, err := model.ParseParameter(name); err == nil {
		return p.Meaning()
	}
	if c, err := scene.ParseCondition(name); err == nil {
		return c.Meaning()
	}
	return map[string]string{
		"density": "fibres per area of the territory", "nearest": "corridor to nearest fibre",
	}[name]
}

func (a *Assessment) scoreTable() report.Table {
	table := report.Table{
		Caption: "Errors are in each target's unit. P25, P50 and P75 are the quartiles of the absolute error; " +
			"coverage and mean width are those of the 90% intervals.",
		Header: []string{"Target", "R²", "MAE", "RMSE", "Bias", "P25", "P50", "P75", "Coverage", "Width"},
	}
	for _, q := range a.Estimator.Targets() {
		s := a.Targets[q.Name]
		row := []string{report.Label(q.Name, q.Unit), report.Fixed(s.R2, 3)}
		// a thousandth of the range shows
		decimals := max(3-int(math.Floor(math.Log10(q.Range.High-q.Range.Low)+0.3)), 0)
		for _, value := range []float64{s.MAE, s.RMSE, s.Bias, s.P25, s.P50, s.P75} {
			row = append(row, report.Fixed(value, decimals))
		}
		table.Add(append(row, report.Percent(s.Coverage), report.Fixed(s.Width, decimals))...)
	}
	return table
}

func (a *Assessment) scatter() report.Figure {
	figure := report.Figure{Name: "estimates", Columns: min(max(len(a.Targets), 2), 4)}
	var meanings []string
	for _, o := range a.Evaluation.Outcomes {
		low, high := min(o.Range.Low, slices.Min(o.Truth)), max(o.Range.High, slices.Max(o.Truth))
		axis := func(kind string) report.Axis {
			return report.Axis{
				Label: report.Label(kind+" "+o.Name, o.Unit), Min: low - (high-low)/25, Max: high + (high-low)/25,
			}
		}
		figure.Plots = append(figure.Plots, report.Plot{
			Title:  fmt.Sprintf("%s: R² %s", o.Name, report.Fixed(a.Targets[o.Name].R2, 3)),
			X:      axis("True"),
			Y:      axis("Estimated"),
			Square: true,
			Layers: []report.Layer{report.Points{X: o.Truth, Y: o.Value}, report.Guide{Direction: report.Diagonal}},
		})
		meanings = append(meanings, o.Name+": "+meaning(o.Name))
	}
	figure.Caption = "Each point is a test unit, and an exact estimate lies on the dashed line. " +
		strings.Join(meanings, "; ") + "."
	return figure
}

func (a *Assessment) targetAxis() report.Axis {
	var axis report.Axis
	for _, q := range a.Estimator.Targets() {
		axis.Categories = append(axis.Categories, q.Name)
	}
	return axis
}

func (a *Assessment) baselineBlocks() []report.Block {
	plot := report.Plot{X: a.targetAxis(), Y: report.Axis{Label: "R²", Min: 0, Max: 1}}
	table := report.Table{
		Caption: "R² on the same test units.", Header: append([]string{"Method"}, plot.X.Categories...),
	}
	add := func(name string, drawn bool, r2 func(target string) float64) {
		bars, row := report.Bars{Name: name}, []string{name}
		for _, target := range plot.X.Categories {
			bars.Values, row = append(bars.Values, max(r2(target), 0)), append(row, report.Fixed(r2(target), 3))
		}
		table.Add(row...)
		if drawn {
			plot.Layers = append(plot.Layers, bars)
		}
	}
	add("Network", true, func(target string) float64 { return a.Targets[target].R2 })
	for _, method := range [][2]string{
		{baseline.Linear, "Linear regression"}, {baseline.CART, "CART"}, {baseline.Mean, "Mean"},
	} {
		add(method[1], method[0] != baseline.Mean, func(target string) float64 {
			return a.Baselines[method[0]][target].R2
		})
	}
	caption := fmt.Sprintf("The mean, whose R² is about 0, and the regression are fitted to up to %d training units. "+
		"The tree, %d deep, is fitted to up to %d, on the %d inputs that correlate best with its target.",
		baseline.SampleRows, baseline.TreeDepth, baseline.TreeRows, baseline.TreeInputs)
	return []report.Block{report.Figure{Name: "baselines", Caption: caption, Plots: []report.Plot{plot}}, table}
}

// calibration shows the intervals of the weakest, the middle and the strongest third of the scans.
func (a *Assessment) calibration() report.Figure {
	peaks := a.Evaluation.Peaks
	coverage := report.Plot{X: a.targetAxis(), Y: report.Axis{Label: "Coverage (%)", Min: 80, Max: 100}}
	width := report.Plot{X: a.targetAxis(), Y: report.Axis{Label: "Width (% of the range)", Zero: true}}
	for third, rows := range thirds(peaks) {
		if len(rows) == 0 {
			continue
		}
		name := fmt.Sprintf("%s: peak %s to %s µV", [...]string{"Weak", "Middle", "Strong"}[third],
			report.Number(peaks[rows[0]]), report.Number(peaks[rows[len(rows)-1]]))
		held, widths := report.Estimates{Name: name}, report.Bars{Name: name}
		for _, o := range a.Evaluation.Outcomes {
			s := evaluate.Intervals(pick(o.Truth, rows), pick(o.Low, rows), pick(o.High, rows))
			held.Values = append(held.Values, 100*s.Coverage)
			widths.Values = append(widths.Values, 100*s.Width/(o.Range.High-o.Range.Low))
			coverage.Y.Min = min(coverage.Y.Min, 100*s.Coverage-2)
		}
		coverage.Layers, width.Layers = append(coverage.Layers, held), append(width.Layers, widths)
	}
	coverage.Layers = append(coverage.Layers, report.Guide{At: 100 * estimator.Level})
	return report.Figure{
		Name: "calibration", Columns: 2, Plots: []report.Plot{coverage, width},
		Caption: "How often the 90% intervals hold the truth, and their mean width, " +
			"for each third of the scans by peak amplitude. Calibrated intervals lie near the dashed line.",
	}
}

// thirds returns the indices of the least, the middle and the greatest values, each in rising order.
func thirds(values []float64) [3][]int {
	n, order := len(values), make([]int, len(values))
	floats.ArgsortStable(slices.Clone(values), order)
	return [3][]int{order[:n/3], order[n/3 : 2*n/3], order[2*n/3:]}
}

func pick(values []float64, indices []int) (picked []float64) {
	for _, i := range indices {
		picked = append(picked, values[i])
	}
	return picked
}

func (a *Assessment) learningCurve() report.Figure {
	t := a.Training
	few := len(t.Loss) <= 30
	return report.Figure{
		Name: "learning",
		Caption: fmt.Sprintf("The loss is the typical error, as a share of the targets' standard deviation. "+
			"The weights of epoch %d were kept. The training loss is gathered while each epoch runs.", t.Best),
		Plots: []report.Plot{{
			X: report.Axis{Label: "Epoch"}, Y: report.Axis{Label: "Loss"},
			Layers: []report.Layer{
				report.Line{Name: fmt.Sprintf("%d training units", t.Units), Y: t.Loss, Start: 1, Markers: few},
				report.Line{
					Name: fmt.Sprintf("%d held-out units", t.HeldOut), Y: t.HeldOutLoss, Start: 1, Markers: few,
				},
			},
		}},
	}
}

// modelSection says what an estimator assumes.
func modelSection(e *estimator.Estimator) report.Section {
	var table report.Table
	for _, fact := range e.Describe() {
		table.Add(fact[0], fact[1])
	}
	return report.Section{Title: "The estimator", Blocks: []report.Block{table}}
}
