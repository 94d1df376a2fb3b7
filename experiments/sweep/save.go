package sweep

import (
	"fmt"
	"math"
	"strings"

	"github.com/scanemg/scanemg/experiments/internal/results"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/scene"
)

// Files says where a result is saved: Folder, and optionally Report, Figures and FigureFormat.
// Its method Check finds, before the work, files that cannot be written.
type Files = results.Files

// Save writes the report, effects.json, effects.csv and, unless its name is empty, the table
// of units, as Arrow or CSV by that name's extension. No file replaces one of the inputs.
func (r *Result) Save(files Files, tableName string, inputs ...string) error {
	bundle := results.Bundle[*Result]{
		Page: r.page(), Summary: r, SummaryName: "effects.json", Tables: []*results.Table{r.effectsTable()},
	}
	if tableName != "" {
		bundle.Data, bundle.DataName = r.table, tableName
	}
	return bundle.Save(files, inputs...)
}

func (r *Result) effectsTable() *results.Table {
	table := &results.Table{
		Name: "effects", Header: []string{"feature", "setting", "rank_correlation", "variance_explained"},
	}
	if r.Plan.Global != nil {
		table.Header = []string{
			"feature", "parameter", "first_order", "first_order_low",
			"first_order_high", "total", "total_low", "total_high",
		}
	}
	none := math.NaN()
	for _, f := range r.Features {
		for _, e := range f.Effects {
			table.Add([]string{f.Feature, e.Setting}, e.Correlation, e.Explained)
		}
		if f.Interaction != nil {
			table.Add([]string{f.Feature, "interaction"}, none, *f.Interaction)
		}
		for _, i := range f.Indices {
			table.Add([]string{f.Feature, i.Parameter}, i.First.Value, i.First.Low,
				i.First.High, i.Total.Value, i.Total.Low, i.Total.High)
		}
		if c := f.Chance; c != nil {
			table.Add([]string{f.Feature, "chance"}, none, none, none, c.Value, c.Low, c.High)
		}
	}
	return table
}

// shownFeatures is the most features in a figure that lists them.
const shownFeatures = 20

func (r *Result) page() report.Page {
	page := report.Page{Title: "Sobol indices of a scan's features", Finding: r.Summary()}
	if r.Plan.Global == nil {
		page.Title = "Sweep of " + r.variedNames()
	}
	for _, warning := range r.Warnings {
		page.Add("", report.Warning(warning))
	}
	switch {
	case len(r.Features) == 0:
	case r.Plan.Global != nil:
		r.addIndices(&page)
	default:
		r.addEffects(&page)
	}
	page.Add("Settings", r.settingsTable())
	return page
}

func (r *Result) variedNames() string {
	var names []string
	for _, s := range r.Plan.varied() {
		names = append(names, s.name)
	}
	return strings.Join(names, " and ")
}

// notable is the share of a feature's variance from which an effect counts as a response:
// Cohen's medium effect.
const notable = 0.06

// responding returns how many of the features respond.
func (r *Result) responding() (count int) {
	for count < len(r.Features) && r.Features[count].explained() >= notable {
		count++
	}
	return count
}

// Summary gives the main finding, in a sentence or two.
func (r *Result) Summary() string {
	all := len(r.Features) + len(r.Constant)
	switch {
	case len(r.Features) == 0:
		return "No feature varies: every unit gave the same values."
	case r.Plan.Global != nil:
		return r.summariseIndices()
	case r.responding() == 0:
		return fmt.Sprintf("None of the %d features responds to %s: "+
			"less than %.0f%% of the variance of each is explained.", all, r.variedNames(), 100*notable)
	}
	top := r.Features[0]
	return fmt.Sprintf("%s responds most to %s, with %.0f%% of its variance explained. "+
		"The share is %.0f%% or more for %d of the %d features.",
		top.Feature, r.variedNames(), 100*top.explained(), 100*notable, r.responding(), all)
}

func (r *Result) settingsTable() report.Table {
	p := r.Plan
	var table report.Table
	varies := map[string]bool{}
	for i, s := range p.varied() {
		varies[s.name] = true
		if p.Global != nil {
			span := p.Global.Ranges[*s.parameter]
			table.Add(s.name, fmt.Sprintf("%s: uniform from %g to %g %s", s.meaning, span.Low, span.High, s.unit))
		} else {
			axis := p.Vary[i]
			table.Add(s.name, fmt.Sprintf("%s: %s %s", s.meaning, axis.describe(), s.unit))
		}
	}
	var fixed []string
	for _, s := range settings {
		follows := varies["tissue"] && strings.HasPrefix(s.name, "tissue-")
		if !varies[s.name] && !follows && s.name != "tissue" && !s.drawnBy(p.Conditions) {
			fixed = append(fixed,
				strings.TrimSpace(s.name+" "+s.text(situation{p.Unit, p.Setup, p.Conditions})+" "+s.unit))
		}
	}
	table.Add("Fixed", strings.Join(fixed, ", "))
	if p.Conditions != (scene.Conditions{}) {
		table.Add("Conditions, but for those that vary", p.Conditions.String())
	}
	if !varies["step"] && !varies["rate"] {
		table.Add("Scan", p.Setup.Grid.String())
	}
	units := fmt.Sprintf("%d in all: %d for each box or cell", r.Rows, p.Repeats)
	if p.Global != nil {
		units = fmt.Sprintf("%d in all, for %d samples", r.Rows, p.Global.Samples)
	}
	table.Add("Units", fmt.Sprintf("%s; seed %d", units, r.Seed))
	if len(r.Constant) > 0 {
		table.Add("Constant features", strings.Join(r.Constant, ", "))
	}
	return table
}
