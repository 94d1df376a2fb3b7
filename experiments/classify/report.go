package classify

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/reports"
	"github.com/scanemg/scanemg/internal/report"
)

// reportRows is the most mistakes or features that a report lists.
const reportRows = 25

// Report returns the scores, with their figures.
func (e *Evaluation) Report() reports.Report {
	return reports.Report(report.Seal(e.page()))
}

// Page returns the report as a type that other modules cannot name.
//
// Deprecated: Use [Evaluation.Report].
func (e *Evaluation) Page() report.Page { return e.page() }

func (e *Evaluation) page() report.Page {
	page := report.Page{
		Title: "Classification with the recipe " + e.Recipe.Name,
		Finding: fmt.Sprintf("%s of recordings get the right label (95%% interval %.1f to %.1f). "+
			"The balanced accuracy is %s, where guessing among %d classes gives %s.",
			report.Percent(e.Accuracy), 100*e.AccuracyInterval[0], 100*e.AccuracyInterval[1],
			report.Percent(e.BalancedAccuracy), len(e.Classes), report.Percent(1/float64(len(e.Classes)))),
	}
	var lead []report.Block
	for _, warning := range append([]string{e.Recipe.Notice}, e.Warnings...) {
		if warning != "" {
			lead = append(lead,
				report.Warning(strings.ToUpper(warning[:1])+strings.ReplaceAll(warning[1:], "\n", "; ")))
		}
	}
	page.Add("", append(lead, tableOf(e.accuracyTable(), "Split: "+e.Testing()+"."))...)
	page.Add("Which classes are confused", e.confusionFigure(),
		tableOf(classTable(e.ClassificationScores),
			"Each class against the rest, counting recordings. PPV and NPV hold for this mix of classes only."))
	if len(e.Sources) > 0 {
		page.Add("Each source", tableOf(e.sourceTable(), ""))
	}
	if len(e.Parts) > 0 {
		page.Add("Each "+e.Split.Within, e.partFigure(), tableOf(e.partTable(), ""))
	}
	e.addCurves(&page)
	e.addContrasts(&page)
	if len(e.Mistakes) > 0 {
		table := report.Table{
			Caption: fmt.Sprintf("Labelled wrongly at least once: %s, the worst first. "+
				"One that is always wrong may be mislabelled.", count(len(e.Mistakes), "recording")),
			Header: []string{"recording", "label", "given", "wrong", "tested"},
		}
		for _, m := range e.Mistakes[:min(len(e.Mistakes), reportRows)] {
			table.Add(m.Entry, m.Label, cmp.Or(m.Given, "(rejected)"), fmt.Sprint(m.Wrong), fmt.Sprint(m.Tested))
		}
		page.Sections = append(page.Sections, report.Section{
			Title: "Mistakes", Blocks: []report.Block{table}, Folded: true,
		})
	}
	if e.Selected != nil {
		page.Sections = append(page.Sections, report.Section{
			Title: "Selected features", Blocks: []report.Block{e.selectedTable()}, Folded: true,
		})
	}
	page.Add("Method", e.methodTable())
	return page
}

func tableOf(rows [][]string, caption string) report.Table {
	return report.Table{Caption: caption, Header: rows[0], Rows: rows[1:]}
}

func (e *Evaluation) confusionFigure() report.Figure {
	figure := report.Figure{
		Name:    "confusion",
		Caption: "Decisions, summed over all splits. Each cell is shaded by its share of its row.",
		Columns: 2,
	}
	add := func(title string, s evaluate.ClassificationScores) {
		var names []string
		for _, class := range s.Classes {
			names = append(names, class.Name)
		}
		plot := report.Confusion(names, s.Confusion)
		plot.Title = title
		figure.Plots = append(figure.Plots, plot)
	}
	if e.Subjects != nil {
		add("Subjects", *e.Subjects)
	}
	add("Recordings", e.ClassificationScores)
	if e.Data.Windows > e.Data.Entries {
		add("Windows", e.Windows)
	}
	if n := len(e.Classes); n > 7 || n > 4 && e.Windows.Decisions >= 1000*n { // the counts need the room
		figure.Columns = 1
	}
	return figure
}

func (e *Evaluation) partFigure() report.Figure {
	plot := report.Plot{X: report.Axis{Label: "Accuracy (%)"}}
	entries, windows := report.Estimates{Name: "recordings"}, report.Estimates{Name: "windows"}
	for _, part := range e.Parts {
		plot.Y.Categories = append(plot.Y.Categories, part.Name)
		entries.Values = append(entries.Values, 100*part.Accuracy)
		windows.Values = append(windows.Values, 100*part.WindowAccuracy)
	}
	plot.Layers = append(plot.Layers, entries)
	if e.Data.Windows > e.Data.Entries {
		plot.Layers = append(plot.Layers, windows)
	}
	return report.Figure{
		Name:    "parts",
		Caption: "Each " + e.Split.Within + " has models of its own, and counts equally in the overall scores.",
		Plots:   []report.Plot{plot},
	}
}

func (e *Evaluation) selectedTable() report.Table {
	names := slices.Sorted(maps.Keys(e.Selected))
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(e.Selected[b], e.Selected[a]) })
	table := report.Table{
		Caption: "The features that were selected most often. Selection saw only the training side of each split.",
		Header:  []string{"feature", "share of models"},
	}
	for _, name := range names[:min(len(names), reportRows)] {
		table.Add(name, report.Percent(e.Selected[name]))
	}
	return table
}

func (e *Evaluation) methodTable() report.Table {
	var table report.Table
	r := e.Recipe
	table.Add("Data", e.Data.String())
	if r.Scan != nil {
		table.Add("Features", r.Scan.String())
	} else if e.Signal.Channels > 0 {
		table.Add("Signal", e.Signal.String())
		table.Add("Conditioning", inWords(r.Conditioning))
		if len(r.Conditioning) > 0 {
			table.Add("Filters", map[bool]string{true: "causal", false: "zero phase"}[r.Causal])
		}
		if r.Decomposition.method != nil {
			table.Add("Decomposition", inWords(r.Decomposition))
		}
		table.Add("Windows", r.Windows.String())
		table.Add("Features", inWords(r.Features))
	}
	table.Add("Selection", r.Selection.Method)
	table.Add("Projection", r.Projection.Method)
	if r.Rule.Method == "svm" {
		r.Rule.Method += ", " + r.Rule.Kernel + " kernel"
	}
	if e.Columns != nil {
		used, leftOut := e.Columns.Summary()
		table.Add("Columns used", used)
		table.Add("Columns left out", cmp.Or(leftOut, "none"))
	}
	table.Add("Classifier", r.Rule.Method)
	table.Add("Vote", r.Vote.Rule)
	table.Add("Split", e.Testing())
	return table
}

// inWords gives the settings of one or more stages as "notch (frequency 50, width 2); …", less those that are zero.
func inWords(stages json.Marshaler) string {
	data, _ := stages.MarshalJSON() // a valid recipe holds only finite numbers
	var objects []map[string]json.RawMessage
	if json.Unmarshal(data, &objects) != nil {
		_ = json.Unmarshal(fmt.Appendf(nil, "[%s]", data), &objects)
	}
	plain := strings.NewReplacer(`"`, "", ",", " ", "[", "", "]", "")
	var phrases []string
	for _, members := range objects {
		var kind string
		var settings []string
		for _, key := range slices.Sorted(maps.Keys(members)) {
			switch value := plain.Replace(string(members[key])); {
			case key == "step" || key == "family" || key == "method":
				kind = value
			case value == "true":
				settings = append(settings, key)
			case !slices.Contains([]string{"", "0", "false", "null"}, value):
				settings = append(settings, key+" "+value)
			}
		}
		if len(settings) > 0 {
			kind += " (" + strings.Join(settings, ", ") + ")"
		}
		phrases = append(phrases, kind)
	}
	return cmp.Or(strings.Join(phrases, "; "), "none")
}
