package classify

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/rank"
	"github.com/scanemg/scanemg/internal/report"
)

// A contrast is how one feature differs between the classes.
type contrast struct {
	feature features.Feature
	classes []string
	groups  [][]float64 // for each class, each entry's mean over its windows
	// share is that of the ranks' variance which the class explains: ε², or Kruskal and Wallis's H over n − 1.
	share float64
}

// contrasts returns the features that differ most between the classes, the best first.
func (d *Data) contrasts() (best []contrast) {
	const most = 6
	classes := d.classes()
	var truths []int
	var means [][]float64
	for _, e := range d.entries {
		class := slices.Index(classes, e.label)
		if class >= 0 && len(e.rows) > 0 {
			truths, means = append(truths, class), append(means, meanRow(e.rows))
		}
	}
	values := make([]float64, len(means))
	for f, feature := range d.features {
		c := contrast{feature: feature, classes: classes, groups: make([][]float64, len(classes))}
		for i, mean := range means {
			values[i] = mean[f]
			c.groups[truths[i]] = append(c.groups[truths[i]], mean[f])
		}
		c.share = shareOfRanks(values, truths, len(classes))
		if c.share > 0 {
			best = append(best, c)
			slices.SortStableFunc(best, func(a, b contrast) int { return cmp.Compare(b.share, a.share) })
			best = best[:min(len(best), most)]
		}
	}
	return best
}

func meanRow(rows [][]float32) []float64 {
	mean := make([]float64, len(rows[0]))
	for _, row := range rows {
		for f, value := range row {
			mean[f] += float64(value)
		}
	}
	for f := range mean {
		mean[f] /= float64(len(rows))
	}
	return mean
}

// shareOfRanks returns 0 for values that are all equal.
func shareOfRanks(values []float64, truths []int, classes int) float64 {
	sums, counts := make([]float64, classes), make([]float64, classes)
	middle := float64(len(values)+1) / 2
	var between, total float64
	for i, r := range rank.Of(values) {
		sums[truths[i]] += r - middle
		counts[truths[i]]++
		total += (r - middle) * (r - middle)
	}
	for class, sum := range sums {
		between += sum * sum / max(counts[class], 1)
	}
	return between / cmp.Or(total, 1)
}

// addContrasts shows the best features by class.
func (e *Evaluation) addContrasts(page *report.Page) {
	if len(e.contrasts) == 0 {
		return
	}
	figure := report.Figure{
		Name: "best-features", Columns: 2,
		Caption: "The features whose ranks the class explains most (ε²), with one value for each recording: " +
			"its mean over its windows. They are picked from all the data, so they look better than they would " +
			"on new data; no model is told of them. " + report.BoxesLegend,
	}
	for _, c := range e.contrasts {
		values := slices.Concat(c.groups...)
		const wide = 100 // a ratio past which the small values would be a line
		least := slices.Min(values)
		figure.Plots = append(figure.Plots, report.Plot{
			Title: fmt.Sprintf("%.0f%% explained", 100*c.share), Height: 110,
			X: report.Axis{Categories: c.classes},
			Y: report.Axis{
				Label: report.Label(c.feature.Name, c.feature.Unit), Log: least > 0 && slices.Max(values) > wide*least,
			},
			Layers: []report.Layer{report.Boxes{Groups: c.groups}},
		})
	}
	if len(e.Classes) > 10 {
		figure.Columns = 1
	}
	page.Add("The features that differ most", figure)
}
