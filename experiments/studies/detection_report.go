package studies

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/internal/report"
)

var detectionMeasures = []string{detectionSpecificity: "Specificity (%)", detectionSensitivity: "Sensitivity (%)"}

func detectionResult(paper, square []detectionTrial) *Result {
	r := &Result{Method: "Each signal is Gaussian noise at 250 Hz, 10.8 dB stronger in a burst, after a 20 Hz " +
		"high-pass. The paper's signals last 28 s, are half active, and have bursts that rise from rest and fall " +
		"back in a tenth of their length. The square ones last 60 s, and their shorter phase about 1.5 s. Scores " +
		"count samples, and are means over signals."}
	r.find(paperDetector(paper, detectorRuns, "", true))
	r.find(paperDetector(paper, detectorRMS,
		"A quarter of the envelope's mean lies below the level of rest, so all of the signal is called active.", false))
	r.find(paperDetector(paper, detectorRand, "Ours holds each integral for its five samples. "+
		"The paper may have thresholded the integral while it was still rising.", false))
	r.find(paperDetector(paper, detectorBonato,
		"The paper leaves open the second threshold and the whitening; ours needs one pair of the five.", false))
	r.find(runsIsBalanced(paper))

	r.section("The paper's signals", detectionTable(paper), detectionBoxes(paper))
	r.section("Beyond the paper: more rest, or more activity",
		report.Text(hmmAgainstRuns(square)), detectionByDuty(square), detectionTable(square))
	scores := r.table("scores", "signals", "method", "signal", "specificity",
		"sensitivity", "hits", "misses", "extras", "onset_error_s")
	for _, trial := range slices.Concat(paper, square) {
		for d, detector := range detectors() {
			for i, signal := range trial.scores {
				s := signal[d]
				scores.add([]string{trial.name, detector.name, strconv.Itoa(i + 1)}, s.Specificity,
					s.Sensitivity, float64(s.Hits), float64(s.Misses), float64(s.Extras), s.OnsetError)
			}
		}
	}
	return r
}

func detectionPair(scores [2]float64) string { return fmt.Sprintf("%.2f / %.2f", scores[0], scores[1]) }

// paperDetector checks one row of the published table.
func paperDetector(paper []detectionTrial, d int, cause string, orAbove bool) Finding {
	const margin = 2
	detector := detectors()[d]
	finding := Finding{
		Claim: fmt.Sprintf("Specificity / sensitivity of %s are %s%% with short phases, and %s%% with long ones.",
			detector.name, detectionPair(detector.published[0]), detectionPair(detector.published[1])),
		Measured: fmt.Sprintf("%s%% and %s%%.", detectionPair(paper[0].means(d)), detectionPair(paper[1].means(d))),
		Rule:     "Each within 2 points.", Cause: cause, Reproduced: true,
	}
	if orAbove {
		finding.Rule = "Each within 2 points, or above."
	}
	for i, trial := range paper {
		for measure, mean := range trial.means(d) {
			if excess := mean - detector.published[i][measure]; excess < -margin || excess > margin && !orAbove {
				finding.Reproduced = false
			}
		}
	}
	return finding
}

// worstScore returns the least of a detector's mean scores.
func worstScore(trials []detectionTrial, detector int) float64 {
	worst := math.Inf(1)
	for _, trial := range trials {
		means := trial.means(detector)
		worst = min(worst, slices.Min(means[:]))
	}
	return worst
}

func runsIsBalanced(paper []detectionTrial) Finding {
	var measured []string
	// A guess's specificity and sensitivity add up to 100%, so the lower is at most 50%.
	const aboveGuess = 60
	best, highest := true, 0.0
	for _, d := range []int{detectorRuns, detectorRMS, detectorRand, detectorBonato} {
		measured = append(measured, fmt.Sprintf("%s %.1f%%", detectors()[d].name, worstScore(paper, d)))
		best = best && worstScore(paper, d) <= worstScore(paper, detectorRuns)
		highest = max(highest, worstScore(paper, d))
	}
	return Finding{
		Claim:    "Of the four methods, runs has the best balance of specificity and sensitivity.",
		Measured: "The lowest of each method's four scores: " + strings.Join(measured, ", ") + ".",
		Rule:     "That of runs is the highest.", Reproduced: best,
	}.provided(highest >= aboveGuess, "No method does much better than a guess, so these signals cannot rank them.")
}

func hmmAgainstRuns(square []detectionTrial) string {
	return fmt.Sprintf("The runs criterion leans toward calling half of a signal active. From 10%% to 90%% "+
		"of activity its lowest score is %.1f%%, and that of hmm, the default of scanemg detect, is %.1f%%.",
		worstScore(square, detectorRuns), worstScore(square, detectorHMM))
}

func detectionTable(trials []detectionTrial) report.Table {
	table := report.Table{Caption: "Specificity / sensitivity, in %.", Header: []string{"Method"}}
	for _, trial := range trials {
		table.Header = append(table.Header, strings.TrimPrefix(trial.name, "square, "))
	}
	for d, detector := range detectors() {
		row := []string{detector.name}
		for _, trial := range trials {
			row = append(row, detectionPair(trial.means(d)))
		}
		table.Add(row...)
	}
	return table
}

func detectionBoxes(paper []detectionTrial) report.Figure {
	figure := report.Figure{
		Name:    "published",
		Columns: 2,
		Caption: "The score of each signal, and the published mean. " + report.BoxesLegend,
	}
	for i, trial := range paper {
		for measure, label := range detectionMeasures {
			plot := report.Plot{Title: trial.name, Y: report.Axis{Label: label}, Height: 130}
			measured, published := report.Boxes{Name: "measured"}, report.Points{Name: "published"}
			for d, detector := range detectors() {
				plot.X.Categories = append(plot.X.Categories, detector.name)
				measured.Groups = append(measured.Groups, trial.percentages(d, measure))
				if detector.published != nil {
					published.X = append(published.X, float64(d))
					published.Y = append(published.Y, detector.published[i][measure])
				}
			}
			plot.Layers = []report.Layer{measured, published}
			figure.Plots = append(figure.Plots, plot)
		}
	}
	return figure
}

func detectionByDuty(square []detectionTrial) report.Figure {
	figure := report.Figure{
		Name: "duty", Columns: 2, Caption: "Mean scores on square bursts, by the share of the time that is active.",
	}
	for measure, label := range detectionMeasures {
		plot := report.Plot{X: report.Axis{Label: "Activity (%)"}, Y: report.Axis{Label: label}}
		for _, d := range []int{detectorHMM, detectorRuns, detectorRand, detectorBonato} {
			line := report.Line{Name: detectors()[d].name, Markers: true}
			for _, trial := range square {
				line.X, line.Y = append(line.X, 100*trial.bursts.Duty), append(line.Y, trial.means(d)[measure])
			}
			plot.Layers = append(plot.Layers, line)
		}
		figure.Plots = append(figure.Plots, plot)
	}
	return figure
}
