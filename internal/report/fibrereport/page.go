// Package fibrereport builds the report of fibres that are reconstructed from scans.
package fibrereport

import (
	"fmt"
	"math"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
	"github.com/scanemg/scanemg/reconstruct"
	"github.com/scanemg/scanemg/scene"
)

// An Entry is a scan, and the fibres that were found in it.
type Entry struct {
	File string `json:"file"`
	reconstruct.Result
	Cleaned profile.Cleaning `json:"cleaned"` // how other units were removed first

	Scan  *electrode.Scan `json:"-"` // nil leaves its pictures out of the report
	Setup electrode.Setup `json:"-"`
	Truth []model.Fibre   `json:"-"` // the true fibres, if they are known
}

// Page returns the report of one or more scans.
func Page(entries []Entry) report.Page {
	page := report.Page{Title: "Single fibres from a scan"}
	if len(entries) == 1 {
		page.Finding = "The scan is " + entries[0].Summary() + "."
	} else {
		page.Title, page.Finding = "Single fibres from scans", finding(entries)
		table := report.Table{Header: []string{"Scan", "Explained", "Residual", "Fibres", "Resolved"}}
		for _, e := range entries {
			table.Add(e.File, yesNo(e.Explained), report.Fixed(e.Residual, 2),
				fmt.Sprint(len(e.Fibres)), fmt.Sprint(e.resolved()))
		}
		page.Add("", table)
	}
	for i, e := range entries {
		var blocks []report.Block
		for _, warning := range e.Warnings {
			sentence := strings.ToUpper(warning[:1]) + strings.ReplaceAll(warning[1:], "\n", "; ") + "."
			blocks = append(blocks, report.Warning(sentence))
		}
		if e.Cleaned != profile.CleanOff {
			blocks = append(blocks, report.Text("Other units were first removed by "+e.Cleaned.Describe()+"."))
		}
		if e.Scan != nil {
			blocks = append(blocks, e.fibresFigure(i+1), e.fitFigure(i+1))
		}
		for _, table := range []report.Table{e.FibreTable(), e.EstimateTable(), e.ConditionTable()} {
			if len(table.Rows) > 0 {
				blocks = append(blocks, table)
			}
		}
		page.Sections = append(page.Sections, report.Section{Title: e.File, Blocks: blocks, Folded: i > 0})
	}
	page.Add("Limits", report.Text("Only a resolved fibre is a finding. The others stand for the part of the unit "+
		"that the scan does not pin down: they may not exist, and their intervals do not hold. "+
		"The method has been tested on simulated scans only."))
	return page
}

func finding(entries []Entry) string {
	var explained, resolved int
	for _, e := range entries {
		resolved += e.resolved()
		if e.Explained {
			explained++
		}
	}
	return fmt.Sprintf("Scans that are explained: %d of %d. Fibres that are resolved in them: %d.",
		explained, len(entries), resolved)
}

func (e Entry) resolved() (n int) {
	for _, f := range e.Fibres {
		if f.Resolved {
			n++
		}
	}
	return n
}

// Summary gives the verdict in a few words.
func (e Entry) Summary() string {
	residual := report.Fixed(e.Residual, 2)
	if !e.Explained {
		return fmt.Sprintf("NOT EXPLAINED (residual %s), so none of its fibres is a finding", residual)
	}
	return fmt.Sprintf("explained (residual %s); fitted fibres: %d, resolved: %d",
		residual, len(e.Fibres), e.resolved())
}

func yesNo(yes bool) string {
	if yes {
		return "yes"
	}
	return "no"
}

// FibreTable lists the fibres. It gives the intervals of only those that are resolved.
func (e Entry) FibreTable() report.Table {
	table := report.Table{
		Caption: "The fibres, nearest first. Those that are resolved have the reach of their 90% intervals.",
		Header:  []string{"Fibre", "Resolved", "x (mm)", "y (mm)", "End plate z (mm)", "Velocity (m/s)"},
	}
	for i, f := range e.Fibres {
		row, x := []string{fmt.Sprint(i + 1), yesNo(f.Resolved)}, f.X
		if f.Resolved && f.EitherSide {
			row[1] = "yes, on either side"
			farthest := x.High - e.Setup.X - math.Abs(x.Value-e.Setup.X)
			x.Low, x.High = x.Value-farthest, x.Value+farthest
		}
		for j, value := range []estimator.Estimate{x, f.Y, f.Z, f.V} {
			decimals := [...]int{3, 3, 1, 2}[j]
			text := report.Fixed(value.Value, decimals-1)
			if f.Resolved {
				text = withReach(value, decimals)
			}
			row = append(row, text)
		}
		table.Add(row...)
	}
	return table
}

// withReach gives a value and the longer arm of its interval, rounded up.
func withReach(e estimator.Estimate, decimals int) string {
	scale := math.Pow10(decimals)
	reach := math.Ceil(max(e.High-e.Value, e.Value-e.Low)*scale) / scale
	return report.Fixed(e.Value, decimals) + " ± " + report.Fixed(reach, decimals)
}

func addEstimate(table *report.Table, label string, e estimator.Estimate) {
	table.Add(label, report.Number(e.Value), report.Number(e.Low)+" to "+report.Number(e.High))
}

// EstimateTable lists the unit's parameters, if the scan is explained.
func (e Entry) EstimateTable() report.Table {
	table := report.Table{
		Caption: "The motor unit, from its fibres and the estimator together.",
		Header:  []string{"Unit", "Estimate", "90% interval"},
	}
	for _, p := range model.Parameters() {
		if estimate, ok := e.Estimates[p.String()]; ok && e.Explained && len(e.Fibres) > 0 {
			addEstimate(&table, report.Label(p.String()+", "+p.Meaning(), p.Unit()), estimate)
		}
	}
	return table
}

// ConditionTable lists the conditions that were fitted, if the scan is explained.
func (e Entry) ConditionTable() report.Table {
	table := report.Table{
		Caption: "The conditions that were fitted or measured.",
		Header:  []string{"Condition", "Estimate", "90% interval"},
	}
	for _, c := range scene.All() {
		if estimate := e.Conditions[c.String()]; estimate.Low < estimate.High && e.Explained && len(e.Fibres) > 0 {
			addEstimate(&table, report.Label(c.String(), c.Unit()), estimate)
		}
	}
	if len(table.Rows) > 1 {
		table.Caption += " An upper edge at half the sampling rate stands for none, as does a cannula of 100 mm."
	}
	return table
}
