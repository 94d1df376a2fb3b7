package classify

import (
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/internal/report"
)

// Testing says in words how the scores were come by.
func (e *Evaluation) Testing() string {
	if e.Split == nil {
		return "none: a trained model on all of the data"
	}
	return e.Split.String()
}

// Tables returns the accuracies, the scores of each class, the confusion matrix
// and the scores of any parts, as rows of text under a row of headings.
func (e *Evaluation) Tables() [][][]string {
	tables := [][][]string{
		e.accuracyTable(), classTable(e.ClassificationScores), confusionTable(e.ClassificationScores),
	}
	if len(e.Parts) > 0 {
		tables = append(tables, e.partTable())
	}
	if len(e.Sources) > 0 {
		tables = append(tables, e.sourceTable())
	}
	return tables
}

func (e *Evaluation) accuracyTable() [][]string {
	rows := [][]string{{"decisions on", "accuracy (95% interval)", "balanced accuracy (95% interval)"}}
	add := func(level string, s evaluate.ClassificationScores) {
		rows = append(rows, []string{
			level, withInterval(s.Accuracy, s.AccuracyInterval),
			withInterval(s.BalancedAccuracy, s.BalancedAccuracyInterval),
		})
	}
	if e.Subjects != nil {
		add("subjects", *e.Subjects)
	}
	add("recordings", e.ClassificationScores)
	if e.Data.Windows > e.Data.Entries {
		add("windows", e.Windows)
	}
	return rows
}

func withInterval(share float64, interval [2]float64) string {
	return fmt.Sprintf("%s (%.1f to %.1f)", report.Percent(share), 100*interval[0], 100*interval[1])
}

func classTable(s evaluate.ClassificationScores) [][]string {
	rows := [][]string{{"class", "decisions", "sensitivity", "specificity", "PPV", "NPV"}}
	for _, c := range s.Classes {
		row := []string{c.Name, fmt.Sprint(c.Decisions)}
		for _, share := range []*float64{c.Sensitivity, c.Specificity, c.PPV, c.NPV} {
			if share == nil {
				row = append(row, "–")
			} else {
				row = append(row, report.Percent(*share))
			}
		}
		rows = append(rows, row)
	}
	return rows
}

// confusionTable numbers its columns, as the names of many classes would not fit a line.
func confusionTable(s evaluate.ClassificationScores) [][]string {
	rejects := slices.ContainsFunc(s.Classes, func(c evaluate.ClassScores) bool { return c.Rejected > 0 })
	rows := [][]string{{`true \ given`}}
	for class, c := range s.Classes {
		rows[0] = append(rows[0], fmt.Sprintf("(%d)", class+1))
		row := []string{fmt.Sprintf("(%d) %s", class+1, c.Name)}
		for _, n := range s.Confusion[class] {
			row = append(row, fmt.Sprint(n))
		}
		if rejects {
			row = append(row, fmt.Sprint(c.Rejected))
		}
		rows = append(rows, row)
	}
	if rejects {
		rows[0] = append(rows[0], "rejected")
	}
	return rows
}

func (e *Evaluation) sourceTable() [][]string {
	rows := [][]string{{sourceColumn, "accuracy", "balanced accuracy"}}
	for _, s := range e.Sources {
		rows = append(rows, []string{s.Name, report.Percent(s.Accuracy), report.Percent(s.BalancedAccuracy)})
	}
	return rows
}

func (e *Evaluation) partTable() [][]string {
	rows := [][]string{{e.Split.Within, "accuracy", "balanced accuracy", "window accuracy"}}
	for _, p := range e.Parts {
		rows = append(rows, []string{
			p.Name, report.Percent(p.Accuracy), report.Percent(p.BalancedAccuracy), report.Percent(p.WindowAccuracy),
		})
	}
	return rows
}
