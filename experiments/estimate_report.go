package experiments

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments/reports"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// EstimatesReport returns the estimates of one or more scans, with their figures.
func EstimatesReport(scans []Estimated) reports.Report {
	return reports.Report(report.Seal(estimatesPage(scans)))
}

// EstimatesPage returns the report as a type that other modules cannot name.
//
// Deprecated: Use [EstimatesReport].
func EstimatesPage(scans []Estimated) report.Page { return estimatesPage(scans) }

func estimatesPage(scans []Estimated) report.Page {
	page := report.Page{Title: "A motor unit estimated from its scan", Finding: estimatesFinding(scans)}
	if len(scans) > 1 {
		page.Title = "Motor units estimated from their scans"
	}
	var estimators []*estimator.Estimator
	for i, s := range scans {
		var blocks []report.Block
		for _, warning := range s.Warnings {
			blocks = append(blocks, asWarning(warning))
		}
		for _, note := range s.Notes {
			blocks = append(blocks, report.Text(asWarning(note)))
		}
		page.Add(s.Name(), append(blocks, s.table(), s.figure(i+1))...)
		if s.Scan != nil {
			page.Sections = append(page.Sections, s.pictures(i+1, len(scans) > 1)...)
		}
		if !slices.Contains(estimators, s.Estimator) {
			estimators = append(estimators, s.Estimator)
		}
	}
	for _, e := range estimators {
		section := modelSection(e)
		section.Blocks = append(section.Blocks, report.Text(simulatedOnly))
		if len(estimators) > 1 {
			section.Title += " of " + filesOf(scans, func(s Estimated) bool { return s.Estimator == e })
		}
		page.Sections = append(page.Sections, section)
	}
	return page
}

// pictures returns the sections that need the scan. Those of one scan among several are folded, and numbered.
func (s Estimated) pictures(number int, several bool) []report.Section {
	p := profile.Extract(s.Scan, profile.Settings{})
	unit := report.Section{Title: "The unit that the estimates describe", Folded: several}
	if _, described := s.Estimator.Conditions(); described {
		unit.Blocks = []report.Block{s.territoryFigure(number), s.likenessBlock(number, p)}
	}
	scan := scanfigure.Section(fmt.Sprintf("Scan %d and its profile", number), s.Scan, p)
	scan.Folded = several
	if several {
		unit.Title = fmt.Sprintf("The unit of scan %d", number)
	} else {
		scan.Title = "The scan and its profile"
	}
	return []report.Section{unit, scan}
}

func filesOf(scans []Estimated, chosen func(Estimated) bool) string {
	var files []string
	for _, s := range scans {
		if chosen(s) {
			files = append(files, s.Name())
		}
	}
	return strings.Join(files, ", ")
}

func estimatesFinding(scans []Estimated) string {
	if flagged := filesOf(scans, func(s Estimated) bool { return s.OutOfRange }); flagged != "" {
		return "Out of range: " + flagged +
			". The estimates and intervals of a scan that is unlike those of training do not hold."
	}
	if len(scans) != 1 {
		return fmt.Sprintf("All %d scans are like those that the estimator was trained on.", len(scans))
	}
	var parts []string
	targets := scans[0].Estimator.Targets()
	for _, q := range targets[:min(3, len(targets))] {
		value, low, high := q.Format(scans[0].Estimates[q.Name])
		parts = append(parts,
			fmt.Sprintf("%s %s (%s to %s)", meaning(q.Name), strings.TrimSpace(value+" "+q.Unit), low, high))
	}
	return "With 90% intervals: " + strings.Join(parts, ", ") + "."
}

func (s Estimated) table() report.Table {
	table := report.Table{Header: []string{"Target", "Meaning", "Estimate", "90% interval"}}
	for _, q := range s.Estimator.Targets() {
		value, low, high := q.Format(s.Estimates[q.Name])
		table.Add(report.Label(q.Name, q.Unit), meaning(q.Name), value, low+" to "+high)
	}
	for _, name := range s.NotIdentifiable {
		table.Add(name, meaning(name), "", "not identifiable")
	}
	return table
}

func (s Estimated) figure(number int) report.Figure {
	figure := report.Figure{
		Name: fmt.Sprint("estimates-", number), Columns: 2,
		Caption: "Each estimate with its 90% interval. " +
			"An axis spans the range of training, so an interval that fills it tells nothing.",
	}
	for _, q := range s.Estimator.Targets() {
		e, margin := s.Estimates[q.Name], (q.Range.High-q.Range.Low)/50
		if q.Name == model.Y0.String() {
			q.Range.Low, q.Range.High = q.Range.Low+s.Shift, q.Range.High+s.Shift
		}
		figure.Plots = append(figure.Plots, report.Plot{
			X: report.Axis{
				Label: report.Label(strings.TrimSuffix(q.Name+", "+meaning(q.Name), ", "), q.Unit),
				Min:   q.Range.Low - margin,
				Max:   q.Range.High + margin,
			},
			Y:      report.Axis{Categories: []string{""}},
			Height: 18, Unruled: true,
			Layers: []report.Layer{
				report.Estimates{Values: []float64{e.Value}, Low: []float64{e.Low}, High: []float64{e.High}},
			},
		})
	}
	return figure
}
