package studies

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments/internal/results"
	"github.com/scanemg/scanemg/internal/report"
)

// A Finding is a claim, and what the study measured of it.
type Finding struct {
	Claim      string `json:"claim"`
	Measured   string `json:"measured"`
	Reproduced bool   `json:"reproduced"`
	// Inconclusive says that the data can neither bear the claim out nor refute it. Reproduced is then false.
	Inconclusive bool   `json:"inconclusive"`
	Rule         string `json:"rule,omitempty"`  // by which the verdict is computed
	Cause        string `json:"cause,omitempty"` // of a claim that is not reproduced, if it is known
	Doubt        string `json:"doubt,omitempty"` // why a finding is inconclusive
}

// provided makes the finding inconclusive, for the reason given, unless the data can tell. The first doubt is kept.
func (f Finding) provided(canTell bool, doubt string) Finding {
	if !canTell && !f.Inconclusive {
		f.Reproduced, f.Inconclusive, f.Cause, f.Doubt = false, true, "", doubt
	}
	return f
}

// because gives the cause to show if the claim is not reproduced.
func (f Finding) because(cause string) Finding {
	f.Cause = cause
	return f
}

// A Result is what a study found.
type Result struct {
	Study    string           `json:"study"`
	Source   string           `json:"source,omitempty"`
	Seed     uint64           `json:"seed"`
	Sizes    map[string]int   `json:"sizes,omitempty"`
	Setup    *electrode.Setup `json:"setup,omitempty"` // of a study of scans
	Method   string           `json:"method"`          // the set-up, in a paragraph
	Findings []Finding        `json:"findings"`
	Warnings []string         `json:"warnings,omitempty"` // reasons to doubt the findings

	study    Study
	inputs   []string // files that it read, beside those that the caller named
	sections []report.Section
	tables   []*results.Table
}

// find adds a finding. Its cause is kept only if the data go against the claim.
func (r *Result) find(finding Finding) {
	if finding.Reproduced || finding.Inconclusive {
		finding.Cause = ""
	}
	r.Findings = append(r.Findings, finding)
}

// allProvided puts the same condition on every finding so far.
func (r *Result) allProvided(canTell bool, doubt string) {
	for i, finding := range r.Findings {
		r.Findings[i] = finding.provided(canTell, doubt)
	}
}

// section adds a section to the report, after the findings and the method.
func (r *Result) section(title string, blocks ...report.Block) {
	r.sections = append(r.sections, report.Section{Title: title, Blocks: blocks})
}

// A table is saved as NAME.csv.
type table struct{ rows *results.Table }

// table adds an empty table to the result, and returns it to be filled.
func (r *Result) table(name string, header ...string) *table {
	r.tables = append(r.tables, &results.Table{Name: name, Header: header})
	return &table{r.tables[len(r.tables)-1]}
}

// add adds a row: its labels, and then its numbers. A NaN gives an empty cell.
func (t *table) add(labels []string, numbers ...float64) { t.rows.Add(labels, numbers...) }

// Verdict words the verdict on one of the result's findings.
func (r *Result) Verdict(f Finding) string {
	if f.Inconclusive {
		return "inconclusive"
	}
	verdict := "reproduced"
	if r.Source == "" {
		verdict = "confirmed"
	}
	if !f.Reproduced {
		return "not " + verdict
	}
	return verdict
}

// Summary counts the verdicts, in a sentence.
func (r *Result) Summary() string {
	count, inconclusive := 0, 0
	for _, finding := range r.Findings {
		if finding.Reproduced {
			count++
		}
		if finding.Inconclusive {
			inconclusive++
		}
	}
	summary := fmt.Sprintf("Reproduced: %d of %d findings of %s.", count, len(r.Findings), r.Source)
	if r.Source == "" {
		summary = fmt.Sprintf("Confirmed: %d of %d expectations.", count, len(r.Findings))
	}
	if inconclusive > 0 {
		summary += fmt.Sprintf(" Inconclusive: %d.", inconclusive)
	}
	return summary
}

func (r *Result) page() report.Page {
	page := report.Page{Title: r.study.Summary, Finding: r.Summary()}
	var findings report.Verdicts
	for _, f := range r.Findings {
		findings = append(findings, report.Verdict{
			Claim: f.Claim, Measured: f.Measured, Rule: f.Rule, Cause: f.Cause, Doubt: f.Doubt,
			Holds: f.Reproduced, Word: r.Verdict(f),
		})
	}
	var blocks []report.Block
	for _, warning := range r.Warnings {
		blocks = append(blocks, report.Warning(warning))
	}
	page.Add("", append(blocks, findings)...)

	settings := fmt.Sprintf("Study %s, with seed %d", r.Study, r.Seed)
	for _, size := range r.study.Sizes {
		settings += ", " + size.Name + " " + strconv.Itoa(r.Sizes[size.Name])
	}
	if r.Setup != nil {
		settings += ". " + r.describeSetup()
	}
	page.Add("Method", report.Text(r.Method), report.Text(settings+"."))
	page.Sections = append(page.Sections, r.sections...)
	return page
}

// Files says where a result is saved: Folder, and optionally Report, Figures and FigureFormat.
// Its method Check finds, before the work, files that cannot be written.
type Files = results.Files

// Save writes the report, findings.json and the tables: all or none, and never in place of one of the inputs.
func (r *Result) Save(files Files, inputs ...string) error {
	bundle := results.Bundle[*Result]{Page: r.page(), Summary: r, SummaryName: "findings.json", Tables: r.tables}
	return bundle.Save(files, slices.Concat(inputs, r.inputs)...)
}
