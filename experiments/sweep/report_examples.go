package sweep

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// An example is one scan at one cell of a sweep.
type example struct {
	title string
	scan  *electrode.Scan
}

// addExamples shows what the swept settings do to a scan.
func (r *Result) addExamples(page *report.Page) {
	const title = "Example scans"
	examples, columns, err := r.examples()
	if err != nil {
		page.Add(title, report.Warning("No example could be simulated: "+err.Error()))
		return
	}
	window := model.Range{Low: math.Inf(1), High: math.Inf(-1)}
	var peaks []float64
	for _, e := range examples {
		own := scanfigure.Window(e.scan.Grid(), profile.Extract(e.scan, profile.Settings{}))
		window.Low, window.High = min(window.Low, own.Low), max(window.High, own.High)
		peaks = append(peaks, e.scan.Peak())
	}
	const widestRatio = 20 // past it the weakest scan would be blank
	highest := slices.Max(peaks)
	shared := highest < widestRatio*slices.Min(peaks)

	figure := report.Figure{Name: "examples", Columns: columns}
	for _, e := range examples {
		plot := scanfigure.Map(e.scan, profile.Profile{}, window)
		plot.Title, plot.Height, plot.Y.Label = e.title, 100, "Position (mm)"
		heat := plot.Layers[0].(report.Heat)
		heat.Label = "µV"
		if shared {
			heat.Min, heat.Max = -highest, highest
		}
		plot.Layers[0] = heat
		figure.Plots = append(figure.Plots, plot)
	}
	figure.Caption = fmt.Sprintf("One unit at several values of %s, with the same random draws for its fibres. "+
		"Negative is up: red is a negative potential. ", r.variedNames())
	if shared {
		figure.Caption += "The maps share one scale."
	} else {
		figure.Caption += "Their sizes differ so much that each map has its own scale."
	}
	page.Add(title, figure)
}

// examples returns up to six scans, row by row: along one setting, or along the first at both ends of the second.
func (r *Result) examples() (examples []example, columns int, err error) {
	const mostColumns = 3
	p, g := r.Plan, r.Plan.grid()
	cells := spread(g.levels[0], 2*mostColumns)
	columns = min(len(cells), mostColumns)
	if len(cells) == 4 {
		columns = 2
	}
	if len(g.levels) > 1 {
		across := spread(g.levels[0], mostColumns)
		cells, columns = nil, len(across)
		for _, second := range spread(g.levels[1], 2) {
			for _, first := range across {
				cells = append(cells, first*g.levels[1]+second)
			}
		}
	}
	for _, cell := range cells {
		row := cell * g.repeats
		s, _ := p.situation(row)
		simulation := experiments.Simulation{Setup: s.setup, Conditions: s.drawn, Trigger: p.Trigger}
		sample, err := simulation.RecordUnit(s.unit, r.Seed)
		if err != nil {
			return nil, 0, err
		}
		var values []string
		for i, axis := range p.Vary {
			value := fmt.Sprintf("%s %s %s", axis.Setting, axis.text(g.level(row, i)), axis.setting().unit)
			values = append(values, strings.TrimSpace(value))
		}
		examples = append(examples, example{strings.Join(values, ", "), sample.Scan})
	}
	return examples, max(columns, 2), nil
}

// spread returns at most so many of n levels, evenly from the first to the last.
func spread(n, most int) (levels []int) {
	count := min(n, most)
	for i := range count {
		levels = append(levels, int(math.Round(float64(i*(n-1))/float64(max(count-1, 1)))))
	}
	return levels
}
