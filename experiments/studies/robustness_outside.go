package studies

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

// What the realistic estimator should reach on the scans of another simulator, for units from the standard ranges.
const (
	outsideCoverage = 0.82
	outsideFlagged  = 0.1
	outsideScans    = 30 // the fewest that tell anything
)

var outsideR2 = map[string]float64{"n0": 0.68, "r0": 0.63, "v0": 0.91}

// readOutside returns the outside scans that the options name, if any. A simulator often leaves out the noise,
// which every recording has, so such scans get that of the setup.
func readOutside(o Options, r *Result) ([]scans.Case, error) {
	if o.Outside == "" {
		return nil, nil
	}
	cases, err := scans.ReadCases(o.Outside, o.Setup.Grid)
	if err != nil {
		return nil, err
	}
	known := func(p model.Parameter) bool {
		_, given := cases[0].Truth[p]
		return given && slices.Contains(keyTargets, p.String())
	}
	if !slices.ContainsFunc(model.Parameters(), known) {
		return nil, fmt.Errorf("%s: it gives none of n0, r0 and v0\nadd the true value of one of them", o.Outside)
	}
	var noises []float64
	for _, c := range cases {
		r.inputs = append(r.inputs, c.Paths...)
		noises = append(noises, profile.Noise(c.Scan))
	}
	slices.Sort(noises)
	if noises[len(noises)/2] < o.Setup.Noise/4 {
		for i, c := range cases {
			addNoise(c.Scan, o.Setup.Noise, o.subSeed("outside", i))
		}
		r.Warnings = append(r.Warnings,
			fmt.Sprintf("the outside scans have little or no noise, so %g µV of white noise was added", o.Setup.Noise))
	}
	return cases, nil
}

func addNoise(scan *electrode.Scan, rms float64, seed uint64) {
	rng := random.Stream(seed, "noise", 0)
	for sample := range scan.Grid().Samples {
		row := scan.Row(sample)
		for position := range row {
			row[position] += float32(rms * rng.NormFloat64())
		}
	}
}

// examineOutside treats each scan as a user's: other units are removed, and it is put on the estimators' grid.
func examineOutside(ctx context.Context, o Options, pair [2]*estimator.Estimator, cases []scans.Case) ([2]exam, error) {
	answers, err := parallel.Map(ctx, len(cases), o.Workers, func(i int) (answer, error) {
		a := answer{truth: cases[i].Truth}
		for world, e := range pair {
			estimated, err := experiments.EstimateFile(e, &cases[i].File, experiments.EstimateOptions{})
			if err != nil {
				return a, fmt.Errorf("%s, %s: %w", o.Outside, cases[i].Name, err)
			}
			a.results[world] = estimated.Result
		}
		return a, nil
	})
	if err != nil {
		return [2]exam{}, err
	}
	return newExams(answers), nil
}

func judgeOutside(r *Result, exams [2]exam) {
	before, after := exams[ideal], exams[realistic]
	unknown := func(target string) bool { return !slices.Contains(after.targets, target) }
	targets := slices.DeleteFunc(slices.Clone(keyTargets), unknown)
	enough := after.size() >= outsideScans
	tooFew := fmt.Sprintf("%d scans are too few to tell: it takes %d.", after.size(), outsideScans)

	bound := func(target string) float64 { return outsideR2[target] }
	// The excess is in standard errors of R², which for Gaussian variables is 2(1−R²)√(R²/n).
	excess := slices.Min(forTargets(targets, func(target string) float64 {
		r2 := bound(target)
		return (after.r2(target) - r2) / (2 * (1 - r2) * math.Sqrt(r2/float64(after.size())))
	}))
	tooNear := fmt.Sprintf("With %d scans, an R² is within a standard error of its bound.", after.size())
	r.find(Finding{
		Claim: "The realistic estimator recovers the outside units.",
		Measured: fmt.Sprintf("R² on %d scans, ideal → realistic: %s.",
			after.size(), listTargets(targets, before.r2, after.r2)),
		Rule:       "R² reaches " + listTargets(targets, bound) + ".",
		Reproduced: excess >= 0,
	}.provided(enough, tooFew).provided(spansRanges(after, targets)).provided(math.Abs(excess) > 1, tooNear))

	lowest := slices.Min(forTargets(targets, after.coverage))
	r.find(Finding{
		Claim:      "Its intervals hold on the outside scans.",
		Measured:   "Coverage, ideal → realistic: " + listTargets(targets, before.coverage, after.coverage) + ".",
		Rule:       fmt.Sprintf("Each is %g or more.", outsideCoverage),
		Reproduced: lowest >= outsideCoverage,
	}.provided(enough, tooFew).provided(clearOf(lowest, outsideCoverage, after.size())))

	r.find(Finding{
		Claim: "It takes the outside scans as within its range.",
		Measured: fmt.Sprintf("It flags %s of them, and the ideal estimator %s.",
			report.Percent(after.flagged()), report.Percent(before.flagged())),
		Rule:       fmt.Sprintf("It flags %s or fewer.", report.Percent(outsideFlagged)),
		Reproduced: after.flagged() <= outsideFlagged,
	}.provided(enough, tooFew).provided(clearOf(after.flagged(), outsideFlagged, after.size())))
}

// spansRanges is the control of a bound on R², which is low whenever the truths lie close together.
func spansRanges(e exam, targets []string) (canTell bool, doubt string) {
	for _, target := range targets {
		p, _ := model.ParseParameter(target)
		standard, truth := model.StandardRanges()[p], e.outcomes[target].Truth
		if slices.Max(truth)-slices.Min(truth) < (standard.High-standard.Low)/2 {
			return false, fmt.Sprintf("The true values of %s span under half of its standard range.", target)
		}
	}
	return true, ""
}

// showOutside adds the estimates against the truth, and outside.csv.
func showOutside(r *Result, exams [2]exam) {
	figure := report.Figure{Name: "outside", Columns: 3, Caption: "Both estimators' answers for each outside scan."}
	saved := r.table("outside", append([]string{"estimator", "target"}, examColumns...)...)
	for _, target := range exams[ideal].targets {
		unit := exams[ideal].unit(target)
		plot := report.Plot{
			Square: true,
			X:      report.Axis{Label: report.Label("True "+target, unit)},
			Y:      report.Axis{Label: report.Label("Estimated "+target, unit)},
		}
		for _, e := range exams {
			o := e.outcomes[target]
			plot.Layers = append(plot.Layers, report.Points{Name: e.name + " estimator", X: o.Truth, Y: o.Value})
			saved.add([]string{e.name, target}, e.row(target)...)
		}
		plot.Layers = append(plot.Layers, report.Guide{Name: "the truth", Direction: report.Diagonal})
		if slices.Contains(keyTargets, target) {
			figure.Plots = append(figure.Plots, plot)
		}
	}
	r.section("Outside scans", figure, examsTable("Both estimators on the outside scans.", exams))
}
