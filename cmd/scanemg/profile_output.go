package main

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/report/scanfigure"
	"github.com/scanemg/scanemg/profile"
)

// maxProfilesShown is the number of scans that a report draws.
const maxProfilesShown = 6

func profileSummary(p profile.Profile) string {
	trajectories := counted(len(p.Trajectories), "trajectory")
	return trajectories + " and " + counted(len(p.Fractions), "fraction")
}

func (p profiled) write(w io.Writer) {
	fmt.Fprintf(w, "%s; noise %s µV; amplitudes are negative up\n", profileSummary(p.Profile), report.Number(p.Noise))
	for _, table := range p.tables() {
		fmt.Fprintln(w)
		writeTable(w, table)
	}
}

func writeTable(w io.Writer, table report.Table) {
	fmt.Fprintln(w, strings.Join(table.Header, "\t"))
	for _, row := range table.Rows {
		fmt.Fprintln(w, strings.Join(row, "\t"))
	}
}

func profilesPage(results []profiled) report.Page {
	if len(results) == 1 {
		return results[0].page()
	}
	shown := results[:min(len(results), maxProfilesShown)]
	page := report.Page{
		Title:   "Profiles of " + counted(len(results), "scan"),
		Finding: fmt.Sprintf("The table has a row for each scan. The first %d are drawn below it.", len(shown)),
	}
	page.Add("", profilesSummary(results))
	for i, p := range shown {
		title := fmt.Sprintf("%d %s", i+1, filepath.Base(p.File))
		page.Sections = append(page.Sections, scanfigure.MarkedSection(title, p.scan, p.Profile, p.Layout))
	}
	return page
}

func (p profiled) page() report.Page {
	page := report.Page{
		Title: "Profile of " + filepath.Base(p.File),
		Finding: fmt.Sprintf("The scan has %s. Its main spike reaches %s µV, over noise of %s µV.",
			profileSummary(p.Profile), report.Number(p.Highest.Amplitude), report.Number(p.Noise)),
		Sections: []report.Section{scanfigure.MarkedSection("Scan", p.scan, p.Profile, p.Layout)},
	}
	if len(p.Fractions) > 0 {
		page.Finding += fmt.Sprintf(" The unit's cross-section is %s mm long.", p.lengthText())
	}
	if p.Median > 1 {
		page.Finding += fmt.Sprintf(" A median over %d positions has removed other units.", p.Median)
	} else if p.Cleaned != profile.CleanOff {
		page.Finding += fmt.Sprintf(" Other units were removed by %s.", p.Cleaned.Describe())
	}
	for _, table := range p.tables() {
		title := table.Caption
		table.Caption = ""
		page.Add(title, table)
	}
	return page
}

func (p profiled) lengthText() string {
	if p.Cut {
		return "at least " + report.Number(p.Length)
	}
	return report.Number(p.Length)
}

// macroTexts returns the macro potential's amplitude and area.
func (p profiled) macroTexts() (amplitude, area string) {
	if p.Macro == nil {
		return "none", "none"
	}
	return report.Number(p.Macro.Amplitude), report.Number(p.Macro.Area)
}

// tables returns those that have rows.
func (p profiled) tables() []report.Table {
	number := report.Number
	trajectories := report.Table{
		Caption: "Trajectories",
		Header:  []string{"trajectory", "sign", "from (mm)", "to (mm)", "peak (µV)", "at (mm)", "at (ms)"},
	}
	for i, t := range p.Trajectories {
		peak := t.Points[0]
		for _, point := range t.Points {
			if float64(t.Sign)*(point.Amplitude-peak.Amplitude) > 0 {
				peak = point
			}
		}
		trajectories.Add(fmt.Sprint(i+1), fmt.Sprintf("%+d", t.Sign), number(t.Points[0].Position),
			number(t.Points[len(t.Points)-1].Position), number(peak.Amplitude),
			number(peak.Position), number(peak.Time))
	}
	fractions := report.Table{
		Caption: "Fractions",
		Header:  []string{"fraction", "from (mm)", "to (mm)", "peak (µV)", "at (ms)", "delay (ms)"},
	}
	for i, f := range p.Fractions {
		fractions.Add(fmt.Sprint(i+1), number(f.From), number(f.To),
			number(f.Peak.Amplitude), number(f.Peak.Time), number(f.Delay))
	}

	stretches := report.Table{
		Caption: "Along the corridor", Header: []string{"stretch", "from (mm)", "to (mm)", "length (mm)"},
	}
	add := func(name string, list ...profile.Stretch) {
		for _, s := range list {
			stretches.Add(name, number(s.From), number(s.To), number(s.Length()))
		}
	}
	if len(p.Fractions) > 0 {
		stretches.Add("cross-section", number(p.CrossSection.From), number(p.CrossSection.To), p.lengthText())
	}
	add("silent area", p.SilentAreas...)
	add("polyphasic", p.Polyphasic...)
	macro := report.Table{Caption: "Macro potential", Header: []string{"macro potential", "value"}}
	if p.Macro != nil {
		add("cannula only", p.Macro.Stretch)
		macro.Add("amplitude (µV)", number(p.Macro.Amplitude))
		macro.Add("area (µV·ms)", number(p.Macro.Area))
	}

	twenty := report.Table{Caption: "Features", Header: []string{"feature", "value"}}
	for _, feature := range features.ProfileSet.Features() {
		twenty.Add(report.Label(feature.Name, feature.Unit), number(p.Features[feature.Name]))
	}
	tables := []report.Table{trajectories, fractions, stretches, macro, twenty}
	return slices.DeleteFunc(tables, func(table report.Table) bool { return len(table.Rows) == 0 })
}

// profilesSummary returns the chief measures of each scan.
func profilesSummary(results []profiled) report.Table {
	table := report.Table{Header: []string{
		"scan", "length (mm)", "fractions", "silent", "polyphasic", "peak (µV)", "macro (µV)", "area (µV·ms)",
	}}
	for _, p := range results {
		amplitude, area := p.macroTexts()
		table.Add(printable(p.File), p.lengthText(), fmt.Sprint(len(p.Fractions)), fmt.Sprint(len(p.SilentAreas)),
			fmt.Sprint(len(p.Polyphasic)), report.Number(p.Highest.Amplitude), amplitude, area)
	}
	return table
}

// profilesTable returns every measure, with a row for each scan. A macro potential that was not seen is missing.
func profilesTable(results []profiled) *datasets.Table {
	type textColumn struct {
		name string
		role datasets.Role
		cell func(profiled) string
	}
	// Under the name file, a CSV table would pass for a manifest.
	texts := slices.DeleteFunc([]textColumn{
		{"scan", datasets.Group, func(p profiled) string { return p.File }},
		{"label", datasets.Label, func(p profiled) string { return p.Label }},
		{"subject", datasets.Group, func(p profiled) string { return p.Subject }},
		{"cleaned", datasets.Group, func(p profiled) string { return string(p.Cleaned) }},
		{"cross_section_cut", datasets.Group, func(p profiled) string { return fmt.Sprint(p.Cut) }},
	}, func(c textColumn) bool {
		return !slices.ContainsFunc(results, func(p profiled) bool { return c.cell(p) != "" })
	})
	schema := datasets.Schema{Kind: "profile"}
	for _, c := range texts {
		schema.Columns = append(schema.Columns, datasets.Column{Name: c.name, Role: c.role, Type: datasets.Text})
	}
	measures := append(features.LayoutFeatures(), features.ProfileSet.Features()...)
	for _, f := range measures {
		schema.Columns = append(schema.Columns, datasets.Column{
			Name: f.Name, Unit: f.Unit, Role: datasets.Feature, Type: datasets.Float32,
		})
	}

	table := datasets.NewTable(schema, len(results))
	for row, p := range results {
		for i, c := range texts {
			table.Texts(i)[row] = c.cell(p)
		}
		twenty := features.OfProfile(p.Profile)
		for i, value := range append(features.OfLayout(p.Profile, p.Layout), twenty[:]...) {
			if p.Macro == nil && strings.HasPrefix(measures[i].Name, "macro_") {
				value = math.NaN()
			}
			table.Float32s(len(texts) + i)[row] = float32(value)
		}
	}
	return table
}
