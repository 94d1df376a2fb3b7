package classify

import (
	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/evaluate"
)

// Vote says how the decisions on windows make one for their recording.
type Vote struct {
	// Rule is "majority", in which the windows' mean scores settle a tie, or "mean", in which they decide.
	Rule string `json:"rule"`
	// Subjects also gives each subject a label, by the mean scores of the subject's recordings.
	Subjects bool `json:"subjects"`
}

// A verdict is a model's decision on one entry. Classes are numbered as in the model.
type verdict struct {
	class   int // or evaluate.Rejected, when every window was
	scores  []float64
	windows []int
	means   []float64 // of the windows' scores, whatever the rule
}

func (v Vote) decide(model *classifier.Model, rows [][]float32) verdict {
	means, shares := make([]float64, len(model.Classes)), make([]float64, len(model.Classes))
	windows := make([]int, len(rows))
	for i, row := range rows {
		scores := model.Scores(row)
		floats.Add(means, scores)
		windows[i] = classifier.Best(scores)
		if windows[i] != evaluate.Rejected {
			shares[windows[i]]++
		}
	}
	for class := range means {
		means[class] /= float64(len(rows))
		shares[class] /= float64(len(rows))
	}
	if v.Rule == "mean" {
		return verdict{classifier.Best(means), means, windows, means}
	}
	// Scaled so, a mean score counts for less than one window's vote.
	votes := floats.AddScaledTo(make([]float64, len(means)), shares, 0.5/float64(len(rows)), means)
	return verdict{classifier.Best(votes), shares, windows, means}
}

// bySubject returns the class of each subject among some entries, from the entries' verdicts.
func bySubject(entries []entry, verdicts []verdict) map[string]int {
	sums := map[string][]float64{}
	for i, e := range entries {
		subject := e.fields[subjectColumn]
		if sums[subject] == nil {
			sums[subject] = make([]float64, len(verdicts[i].scores))
		}
		floats.Add(sums[subject], verdicts[i].scores)
	}
	classes := map[string]int{}
	for subject, sum := range sums {
		if subject != "" {
			classes[subject] = classifier.Best(sum)
		}
	}
	return classes
}
