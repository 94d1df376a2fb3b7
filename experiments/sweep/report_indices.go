package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
)

func (r Response) indicesOf(p model.Parameter) Indices {
	return r.Indices[slices.IndexFunc(r.Indices, func(i Indices) bool { return i.Parameter == p.String() })]
}

// bestFor returns the feature of which a parameter alone explains most.
func (r *Result) bestFor(p model.Parameter) Response {
	best := r.Features[0]
	for _, response := range r.Features {
		if response.indicesOf(p).First.Value > best.indicesOf(p).First.Value {
			best = response
		}
	}
	return best
}

func (r *Result) summariseIndices() string {
	const quarter = 0.25
	var seen, unseen []string
	for _, p := range model.Parameters() {
		if span := r.Plan.Global.Ranges[p]; span.Low == span.High {
			continue
		}
		if best := r.bestFor(p); best.indicesOf(p).First.Value >= quarter {
			seen = append(seen, fmt.Sprintf("%v (%.0f%% of %s)", p, 100*best.indicesOf(p).First.Value, best.Feature))
		} else {
			unseen = append(unseen, p.String())
		}
	}
	if seen == nil {
		return "No parameter alone explains a quarter of any feature's variance."
	}
	summary := "A quarter or more of some feature's variance is explained by " + strings.Join(seen, ", ") + "."
	if unseen != nil {
		summary += " No feature depends that much on " + strings.Join(unseen, ", ") + " alone."
	}
	return summary
}

// listedIndices returns the features to show: the best one for each parameter, and then those
// that are least left to chance. Those led by the same parameter stand together.
func (r *Result) listedIndices() (listed []Response) {
	var candidates []Response
	for _, p := range model.Parameters() {
		candidates = append(candidates, r.bestFor(p))
	}
	for _, response := range append(candidates, r.Features...) {
		if len(listed) < shownFeatures &&
			!slices.ContainsFunc(listed, func(f Response) bool { return f.Feature == response.Feature }) {
			listed = append(listed, response)
		}
	}
	slices.SortStableFunc(listed, func(a, b Response) int {
		one, other := a.Indices[0], b.Indices[0]
		return cmp.Or(
			slices.Index(Settings(), one.Parameter)-slices.Index(Settings(), other.Parameter),
			cmp.Compare(other.Total.Value, one.Total.Value),
		)
	})
	return listed
}

func (r *Result) addIndices(page *report.Page) {
	listed := r.listedIndices()
	some := ""
	if len(listed) < len(r.Features) {
		some = fmt.Sprintf(" These are %d of %d features; effects.csv has all.", len(listed), len(r.Features))
	}
	page.Add("Which parameter moves which feature",
		report.Figure{
			Name:  "total-indices",
			Plots: []report.Plot{indexMap(listed, "Total index (%)", func(i Indices) Index { return i.Total })},
			Caption: "Total Sobol indices: " +
				"the share of each feature's variance in which a parameter has a part, alone or with others. " +
				"Chance is the share left to the random placing of fibres, and to noise. " +
				"Features are grouped by their leading parameter." + some,
		},
		report.Figure{
			Name:  "first-order-indices",
			Plots: []report.Plot{indexMap(listed, "First-order index (%)", func(i Indices) Index { return i.First })},
			Caption: "First-order Sobol indices: the share that a parameter explains alone. " +
				"What a row lacks of 100% is due to interactions.",
		})

	var leading, rest []Response
	for _, response := range listed {
		if len(leading) == 0 || leading[len(leading)-1].Indices[0].Parameter != response.Indices[0].Parameter {
			leading = append(leading, response)
		} else {
			rest = append(rest, response)
		}
	}
	page.Add("The parameters, ranked",
		rankingFigure("rankings", "For each parameter that leads a feature, the feature that it moves most.", leading))
	if len(rest) > 0 {
		page.Sections = append(page.Sections, report.Section{
			Title:  fmt.Sprintf("The other %d features", len(rest)),
			Folded: true,
			Blocks: []report.Block{rankingFigure("other-rankings", "The other features.", rest)},
		})
	}
}

func indexMap(responses []Response, label string, pick func(Indices) Index) report.Plot {
	plot := report.Plot{X: report.Axis{Categories: append(Settings()[:len(model.Parameters())], "chance")}}
	heat := report.Heat{Label: label, Max: 100}
	for _, response := range responses {
		var row []float64
		for _, p := range model.Parameters() {
			row = append(row, 100*pick(response.indicesOf(p)).Value)
		}
		plot.Y.Categories = append(plot.Y.Categories, response.Feature)
		heat.Values = append(heat.Values, append(row, 100*response.Chance.Value))
	}
	plot.Layers = []report.Layer{heat.WithText(0)}
	return plot
}

func rankingFigure(name, caption string, responses []Response) report.Figure {
	figure := report.Figure{Name: name, Caption: caption + " Bars are 95% confidence intervals."}
	add := func(to *report.Estimates, index Index) {
		to.Values = append(to.Values, 100*index.Value)
		to.Low = append(to.Low, 100*index.Low)
		to.High = append(to.High, 100*index.High)
	}
	if len(responses) == 1 {
		figure.Columns = 2
	}
	for _, response := range responses {
		plot := report.Plot{
			Title: response.Feature, X: report.Axis{Label: "Share of the variance (%)", Min: -3, Max: 103},
		}
		first, total := report.Estimates{Name: "first-order index"}, report.Estimates{Name: "total index"}
		for _, indices := range response.Indices {
			plot.Y.Categories = append(plot.Y.Categories, indices.Parameter)
			add(&first, indices.First)
			add(&total, indices.Total)
		}
		plot.Y.Categories = append(plot.Y.Categories, "chance")
		add(&total, *response.Chance)
		plot.Layers = []report.Layer{first, total}
		figure.Plots = append(figure.Plots, plot)
	}
	return figure
}
