package studies

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strconv"

	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/textable"
)

// A Finding is a claim, and what the study measured of it.
type Finding struct {
	Claim      string `json:"claim"`
	Measured   string `json:"measured"`
	Reproduced bool   `json:"reproduced"`
	Rule       string `json:"rule,omitempty"`  // by which the verdict is computed
	Cause      string `json:"cause,omitempty"` // of a claim that is not reproduced, if it is known
}

// A Result is what a study found.
type Result struct {
	Study    string         `json:"study"`
	Source   string         `json:"source,omitempty"`
	Seed     uint64         `json:"seed"`
	Sizes    map[string]int `json:"sizes,omitempty"`
	Method   string         `json:"method"` // the set-up, in a paragraph
	Findings []Finding      `json:"findings"`
	Warnings []string       `json:"warnings,omitempty"` // reasons to doubt the findings

	study    Study
	sections []report.Section
	tables   []*table
}

// find adds a finding. Its cause is kept only if the claim is not reproduced.
func (r *Result) find(finding Finding) {
	if finding.Reproduced {
		finding.Cause = ""
	}
	r.Findings = append(r.Findings, finding)
}

// section adds a section to the report, after the findings and the method.
func (r *Result) section(title string, blocks ...report.Block) {
	r.sections = append(r.sections, report.Section{Title: title, Blocks: blocks})
}

// A table is saved as NAME.csv. Each row has its labels first, and then its numbers.
type table struct {
	name    string
	header  []string
	labels  [][]string
	numbers [][]float64
}

// table adds an empty table to the result, and returns it to be filled.
func (r *Result) table(name string, header ...string) *table {
	t := &table{name: name, header: header}
	r.tables = append(r.tables, t)
	return t
}

// add adds a row. A NaN gives an empty cell.
func (t *table) add(labels []string, numbers ...float64) {
	t.labels, t.numbers = append(t.labels, labels), append(t.numbers, numbers)
}

func (t *table) write(w io.Writer) error {
	out := textable.NewWriter(w)
	out.Text(t.header...)
	if err := out.EndRow(); err != nil {
		return err
	}
	for row, labels := range t.labels {
		out.Text(labels...)
		for _, number := range t.numbers[row] {
			if math.IsNaN(number) {
				out.Text("")
			} else {
				out.Float32(float32(number)) // further digits are rounding
			}
		}
		if err := out.EndRow(); err != nil {
			return err
		}
	}
	return out.Flush()
}

// Verdict words the verdict on one of the result's findings.
func (r *Result) Verdict(f Finding) string {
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
	count := 0
	for _, finding := range r.Findings {
		if finding.Reproduced {
			count++
		}
	}
	if r.Source == "" {
		return fmt.Sprintf("Confirmed: %d of %d expectations.", count, len(r.Findings))
	}
	return fmt.Sprintf("Reproduced: %d of %d findings of %s.", count, len(r.Findings), r.Source)
}

func (r *Result) page() report.Page {
	page := report.Page{Title: r.study.Summary, Finding: r.Summary()}
	var findings report.Verdicts
	for _, f := range r.Findings {
		findings = append(findings, report.Verdict{Claim: f.Claim, Measured: f.Measured, Rule: f.Rule, Cause: f.Cause, Holds: f.Reproduced, Word: r.Verdict(f)})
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
	page.Add("Method", report.Text(r.Method), report.Text(settings+"."))
	page.Sections = append(page.Sections, r.sections...)
	return page
}

// Files says where a result is saved.
type Files struct {
	Folder       string // for findings.json and a CSV file for each table
	Report       string // empty for report.html in Folder
	Figures      string // a folder for the report's figures; empty for none
	FigureFormat string // "svg", which is the default, or "png"
}

const findingsFile = "findings.json"

func (f Files) outputs() report.Outputs {
	if f.Report == "" {
		f.Report = filepath.Join(f.Folder, "report.html")
	}
	return report.Outputs{HTML: f.Report, Figures: f.Figures, Format: report.Format(f.FigureFormat)}
}

// Check reports, before the work, files that cannot be written.
func (f Files) Check() error {
	var probe atomicfile.Set
	defer probe.Discard()
	if err := probe.Folder(f.Folder); err != nil {
		return err
	}
	if err := atomicfile.Check(filepath.Join(f.Folder, findingsFile)); err != nil {
		return err
	}
	return f.outputs().Check()
}

// Save writes all of the result's files or none, and never in place of one of
// the inputs. It returns the path of the report.
func (r *Result) Save(files Files, inputs ...string) (string, error) {
	var set atomicfile.Set
	defer set.Discard()
	if err := set.Folder(files.Folder); err != nil {
		return "", err
	}
	for _, t := range r.tables {
		path := filepath.Join(files.Folder, t.name+".csv")
		if err := atomicfile.Check(path, inputs...); err != nil {
			return "", err
		}
		if err := set.Write(path, t.write); err != nil {
			return "", err
		}
	}
	if err := files.outputs().Add(&set, r.page()); err != nil {
		return "", err
	}
	err := set.Write(filepath.Join(files.Folder, findingsFile), func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		encoder.SetEscapeHTML(false)
		return encoder.Encode(r)
	})
	if err != nil {
		return "", err
	}
	return files.outputs().HTML, set.Commit()
}
