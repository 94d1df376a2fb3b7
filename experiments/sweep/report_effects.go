package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/internal/report"
)

// leadingPlots is how many features are plotted in the open; up to shownFeatures more are folded away.
const leadingPlots = 6

func (r *Result) addEffects(page *report.Page) {
	listed := r.listedEffects()
	leading := min(len(listed), leadingPlots)
	page.Add("The features that respond most", r.responseFigure("responses", listed[:leading]))
	page.Add("Effect sizes", r.effectsFigure(slices.SortedStableFunc(slices.Values(listed), byResponse)))
	r.addExamples(page)
	if rest := listed[leading:]; len(rest) > 0 {
		page.Sections = append(page.Sections, report.Section{
			Title: "Further features", Folded: true, Blocks: []report.Block{r.responseFigure("other-responses", rest)},
		})
	}
}

// listedEffects picks the features to show. The settings take turns, so that a strong one does not hide the other.
func (r *Result) listedEffects() (listed []Response) {
	rest := slices.Clone(r.Features)
	for len(listed) < shownFeatures && len(rest) > 0 {
		axis, best := len(listed)%len(r.Plan.Vary), 0
		for i, response := range rest {
			share := response.Effects[axis].Explained
			if share >= notable && share > rest[best].Effects[axis].Explained {
				best = i
			}
		}
		listed = append(listed, rest[best])
		rest = slices.Delete(rest, best, best+1)
	}
	return listed
}

func (r *Result) effectsFigure(responses []Response) report.Figure {
	names := report.Axis{}
	for _, response := range responses {
		names.Categories = append(names.Categories, response.Feature)
	}
	each := func(value func(Response) float64) (values []float64) {
		for _, response := range responses {
			values = append(values, value(response))
		}
		return values
	}
	height := float64(len(responses) * (8 + 5*len(r.Plan.Vary)))
	shares := report.Plot{X: report.Axis{Label: "Variance explained (%)", Max: 100}, Y: names, Height: height}
	correlations := report.Plot{
		X: report.Axis{Label: "Rank correlation with the setting", Min: -1, Max: 1}, Y: names, Height: height,
	}
	caption := "The share of each feature's variance that a setting explains, " +
		"linearly or not (ε²), and Spearman's rank correlation with it."
	for i, axis := range r.Plan.Vary {
		shares.Layers = append(shares.Layers, report.Bars{
			Name: axis.Setting, Values: each(func(f Response) float64 { return 100 * f.Effects[i].Explained }),
		})
		correlations.Layers = append(correlations.Layers, report.Bars{
			Name: axis.Setting, Values: each(func(f Response) float64 { return f.Effects[i].Correlation }),
		})
		if axis.Names != nil {
			caption += fmt.Sprintf(" For %s, a positive correlation means more with %s than with %s.",
				axis.Setting, axis.Names[1], axis.Names[0])
		}
	}
	if responses[0].Interaction != nil {
		shares.Layers = append(shares.Layers, report.Bars{
			Name: "their interaction", Values: each(func(f Response) float64 { return 100 * *f.Interaction }),
		})
	}
	if len(responses) < len(r.Features) {
		caption += fmt.Sprintf(" These are %d of %d features; effects.csv has all.", len(responses), len(r.Features))
	}
	return report.Figure{Name: "effects", Caption: caption, Plots: []report.Plot{shares, correlations}}
}

// responseFigure shows features against one setting as boxes, or against two as maps.
// A second setting that has names makes two sets of boxes, which are easier to compare than two rows of a map.
func (r *Result) responseFigure(name string, responses []Response) report.Figure {
	figure := report.Figure{Name: name, Columns: 3}
	vary := r.Plan.Vary
	across := max(0, slices.IndexFunc(vary, func(a Axis) bool { return a.Values != nil }))
	isMap := len(vary) > 1 && vary[0].Values != nil && vary[1].Values != nil
	for _, response := range responses {
		plot := report.Plot{
			Title: fmt.Sprintf("%.0f%% explained", 100*response.explained()), X: vary[across].plotAxis(),
		}
		values := r.values(response.Feature)
		if isMap {
			plot.X, plot.Y, plot.Height = vary[0].mapAxis(), vary[1].mapAxis(), 110
			plot.Y.Reversed = plot.Y.Categories != nil // so that its values rise upward
			plot.Title = response.Feature + ": " + plot.Title
			plot.Layers = []report.Layer{r.heat(response, values)}
		} else {
			plot.Y, plot.Layers = report.Axis{Label: response.label()}, r.boxes(values, across)
		}
		figure.Plots = append(figure.Plots, plot)
	}
	figure.Caption = fmt.Sprintf("Features against %s, with n = %d at each value. Amplitudes are negative up. ",
		r.variedNames(), r.Plan.Repeats)
	switch {
	case isMap:
		figure.Columns = 2
		figure.Caption = fmt.Sprintf("The median at each pair of %s, with n = %d. Amplitudes are negative up.",
			r.variedNames(), r.Plan.Repeats)
	case vary[across].levels() > mostBoxes:
		figure.Caption += "The line is the median, and the band lies between the quartiles."
	default:
		figure.Caption += report.BoxesLegend
	}
	return figure
}

// mostBoxes is as many as can be told apart in one plot.
const mostBoxes = 25

// boxes returns a layer along one axis, for each value of the other.
func (r *Result) boxes(values []float64, across int) (layers []report.Layer) {
	g, axis, names := r.Plan.grid(), r.Plan.Vary[across], []string{""}
	if len(g.levels) > 1 {
		names = r.Plan.Vary[1-across].Names
	}
	for set, name := range names {
		groups := make([][]float64, axis.levels())
		for row := 0; row < len(values); row += g.repeats {
			if len(names) == 1 || g.level(row, 1-across) == set {
				groups[g.level(row, across)] = values[row : row+g.repeats]
			}
		}
		switch {
		case axis.levels() > mostBoxes:
			line := report.MedianLine(axis.Values, groups)
			line.Name = name
			layers = append(layers, line)
		case axis.even():
			layers = append(layers, report.Boxes{Name: name, X: axis.Values, Groups: groups})
		default:
			layers = append(layers, report.Boxes{Name: name, Groups: groups})
		}
	}
	return layers
}

func (r *Result) heat(response Response, values []float64) report.Heat {
	g := r.Plan.grid()
	medians := report.MedianLine(nil, slices.Collect(slices.Chunk(values, g.repeats))).Y
	heat := report.Heat{Label: report.Label("Median", response.Unit), Values: make([][]float64, g.levels[1])}
	if x := r.Plan.Vary[0]; x.mapAxis().Categories == nil {
		heat.X = x.Values
	}
	if y := r.Plan.Vary[1]; y.mapAxis().Categories == nil {
		heat.Y = y.Values
	}
	for cell, median := range medians {
		row := cell % g.levels[1]
		heat.Values[row] = append(heat.Values[row], median)
	}
	return heat
}

// even reports whether an axis has numbers at equal steps.
func (a Axis) even() bool {
	for i := 2; i < len(a.Values); i++ {
		if step := a.Values[1] - a.Values[0]; math.Abs(a.Values[i]-a.Values[i-1]-step) > step/100 {
			return false
		}
	}
	return a.Values != nil
}

// plotAxis is to scale, unless boxes stand at names or at uneven steps.
func (a Axis) plotAxis() report.Axis {
	if a.even() || a.levels() > mostBoxes {
		return report.Axis{Label: a.setting().label()}
	}
	return a.cellAxis()
}

// mapAxis labels each of a few values, and is to scale for many at even steps.
func (a Axis) mapAxis() report.Axis {
	const mostLabels = 8
	if a.even() && a.levels() > mostLabels {
		return report.Axis{Label: a.setting().label()}
	}
	return a.cellAxis()
}

// cellAxis gives each value the same room.
func (a Axis) cellAxis() report.Axis {
	axis := report.Axis{Label: a.setting().label()}
	for _, text := range a.texts() {
		axis.Categories = append(axis.Categories, strings.Replace(text, "-", "−", 1))
	}
	return axis
}
