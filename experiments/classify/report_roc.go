package classify

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/integrate"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/internal/report"
)

// A trialScore is what one model made of one entry that it was tested on.
type trialScore struct {
	truth  int       // among the tally's classes
	scores []float64 // for each of those, the mean over the entry's windows
}

// scoreOf gives 0 to a class that the model does not know.
func (t *tally) scoreOf(label string, known []string, v verdict) trialScore {
	s := trialScore{slices.Index(t.classes, label), make([]float64, len(t.classes))}
	for i, class := range known {
		s.scores[slices.Index(t.classes, class)] = v.means[i]
	}
	return s
}

// A curve is the receiver operating characteristic of one class against the rest.
type curve struct {
	class                 string
	falseRates, trueRates []float64
	area                  float64
}

// curvesOf leaves out a class that none of the entries has, or all of them.
func curvesOf(classes []string, trials []trialScore) (curves []curve) {
	for class, name := range classes {
		scores, isClass := make([]float64, len(trials)), make([]bool, len(trials))
		for i, trial := range trials {
			scores[i], isClass[i] = trial.scores[class], trial.truth == class
		}
		if !slices.Contains(isClass, true) || !slices.Contains(isClass, false) {
			continue
		}
		stat.SortWeightedLabeled(scores, isClass, nil)
		trueRates, falseRates, _ := stat.ROC(nil, scores, isClass, nil)
		curves = append(curves, curve{name, falseRates, trueRates, integrate.Trapezoidal(falseRates, trueRates)})
	}
	return curves
}

// addCurves shows what another threshold would trade.
func (e *Evaluation) addCurves(page *report.Page) {
	const mostCurves = 7 // as there are colours
	if len(e.curves) == 0 {
		return
	}
	caption := "Each class against the rest, as a threshold on a recording's mean score for that class moves. " +
		"The scores of all tests are pooled. The area under a curve (AUC) is 1 at best, and 0.5 for guessing."
	shown := e.curves
	if len(shown) > mostCurves {
		byArea := func(a, b curve) int { return cmp.Compare(a.area, b.area) }
		shown = slices.SortedStableFunc(slices.Values(shown), byArea)[:mostCurves]
		caption += fmt.Sprintf(" These are the %d of %d classes with the least area.", mostCurves, len(e.curves))
	}
	const margin = 0.02 // so that a perfect curve does not lie on the axes
	plot := report.Plot{
		X:      report.Axis{Label: "1 − specificity", Min: -margin, Max: 1 + margin},
		Y:      report.Axis{Label: "Sensitivity", Min: -margin, Max: 1 + margin},
		Layers: []report.Layer{report.Line{X: []float64{0, 1}, Y: []float64{0, 1}, Dashed: true, Colour: report.Grey}},
		Square: true,
	}
	for _, c := range shown {
		name := fmt.Sprintf("%s (AUC %s)", c.class, report.Fixed(c.area, 3))
		plot.Layers = append(plot.Layers, report.Line{Name: name, X: c.falseRates, Y: c.trueRates})
	}
	page.Add("ROC curves", report.Figure{Name: "roc", Caption: caption, Columns: 2, Plots: []report.Plot{plot}})
}
