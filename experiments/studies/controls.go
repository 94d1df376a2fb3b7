package studies

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
)

// A claim such as "this brings no gain" holds on data that hold nothing, and one such as "this is the best" holds by
// luck. So each study has a positive control: a sign that its data carry what it looks for. The functions here return
// the arguments of Finding.provided.

// standsOut is the control of the studies that read a scan's peaks: without noise, the peak of these fibres must
// pass the largest that noise alone gives, which is about 4 deviations among the 36,600 values of the default grid.
func standsOut(setup electrode.Setup, fibres ...model.Fibre) (canTell bool, doubt string) {
	const deviations = 5
	solver, err := electrode.NewSolver(setup)
	if err != nil {
		return false, err.Error()
	}
	peak := solver.Scan(nil, fibres).Peak()
	doubt = fmt.Sprintf("The scans hold too little to tell: a typical peak is %s µV, under %d times the noise.",
		report.Number(peak), deviations)
	return peak >= deviations*setup.Noise, doubt
}

// learnt is the control of the studies of estimators: in each trial, the estimates of some target must explain half
// of its variance. On the thesis's task three targets do.
func learnt(trials ...trial) (canTell bool, doubt string) {
	const least = 0.5
	for _, t := range trials {
		best := slices.Max(forTargets(t.targets, t.r2))
		if !(best >= least) {
			return false, fmt.Sprintf("A network learnt too little to tell: its best R² is %s, under %g (%s).",
				report.Fixed(best, 2), least, t.name)
		}
	}
	return true, ""
}

// beatsChance is the control of the studies of classifiers: the whole 95% interval of the balanced accuracy must lie
// above that of a guess, for one of the scores. As the best of several is flattered, it must do so by a margin.
func beatsChance(scores ...evaluate.ClassificationScores) (canTell bool, doubt string) {
	const margin = 0.05
	var best, chance float64
	for _, s := range scores {
		best, chance = max(best, s.BalancedAccuracyInterval[0]), 1/float64(len(s.Classes))
	}
	doubt = fmt.Sprintf("The classes are told apart too poorly to tell: the balanced accuracy may be as low as %s, "+
		"and a guess has %s.", report.Percent(best), report.Percent(chance))
	return best >= chance+margin, doubt
}

// differ is the control of a claim that one method is the best, which a tie of all would bear out.
func differ(scores []float64) (canTell bool, doubt string) {
	return slices.Min(scores) < slices.Max(scores), "All have the same score, so these data cannot rank them."
}

// clearOf is the control of a bound on a share of so many cases: the two must differ by more than a standard error
// of the share, √(p(1−p)/n) at the bound, or another sample could as well fall on the other side.
func clearOf(share, bound float64, cases int) (canTell bool, doubt string) {
	standardError := math.Sqrt(bound * (1 - bound) / float64(cases))
	doubt = fmt.Sprintf("With %d scans a share is known to ±%s, and this one is nearer than that to the bound.",
		cases, report.Percent(standardError))
	return math.Abs(share-bound) > standardError, doubt
}

// notByChance is the control of a paired comparison: the mean of the differences must be two standard errors from zero.
func notByChance(differences []float64) (canTell bool, doubt string) {
	mean, deviation := stat.MeanStdDev(differences, nil)
	canTell = math.Abs(mean) > 2*stat.StdErr(deviation, float64(len(differences)))
	return canTell, "The difference is within what chance gives with so few units."
}
