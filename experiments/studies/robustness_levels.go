package studies

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// An answer is what each estimator of the pair made of one scan, and the truth.
type answer struct {
	truth   map[model.Parameter]float64
	results [2]estimator.Result
}

// An exam is a trial that also knows which scans were flagged as out of range.
type exam struct {
	trial
	flags []bool
}

// newExams scores the pair on each parameter that is known and that both estimate.
func newExams(answers []answer) (exams [2]exam) {
	for world, name := range worlds {
		var outcomes []estimator.Outcome
		for _, p := range model.Parameters() {
			if !answers[0].has(p) {
				continue
			}
			o := estimator.Outcome{Quantity: estimator.Quantity{Name: p.String(), Unit: p.Unit()}}
			for _, a := range answers {
				e := a.results[world].Estimates[o.Name]
				o.Truth, o.Value = append(o.Truth, a.truth[p]), append(o.Value, e.Value)
				o.Low, o.High = append(o.Low, e.Low), append(o.High, e.High)
			}
			outcomes = append(outcomes, o)
		}
		exams[world].trial = newTrial(name, outcomes)
		for _, a := range answers {
			exams[world].flags = append(exams[world].flags, a.results[world].OutOfRange)
		}
	}
	return exams
}

func (a answer) has(p model.Parameter) bool {
	_, known := a.truth[p]
	_, first := a.results[ideal].Estimates[p.String()]
	_, second := a.results[realistic].Estimates[p.String()]
	return known && first && second
}

func (e exam) size() int { return len(e.flags) }

func (e exam) coverage(target string) float64 { return e.scores[target].Coverage }

// miss is the absolute error for one scan.
func (e exam) miss(target string, scan int) float64 {
	return math.Abs(e.outcomes[target].Value[scan] - e.outcomes[target].Truth[scan])
}

func (e exam) shareOf(counts func(scan int) bool) float64 {
	count := 0
	for scan := range e.size() {
		if counts(scan) {
			count++
		}
	}
	return float64(count) / float64(e.size())
}

func (e exam) flagged() float64 { return e.shareOf(func(scan int) bool { return e.flags[scan] }) }

// coveredOrFlagged is the share of the answers that do not mislead.
func (e exam) coveredOrFlagged(target string) float64 {
	o := e.outcomes[target]
	return e.shareOf(func(i int) bool { return e.flags[i] || o.Low[i] <= o.Truth[i] && o.Truth[i] <= o.High[i] })
}

// A level is the ideal world with one condition set to one value, or with none if the condition's range is zero.
type level struct {
	condition scene.Condition
	trained   model.Range // of the realistic estimator
	share     float64     // the value's place in that range: 0 and 1 are its ends
	value     float64
	setting   scene.Scene // without a unit
	exams     [2]exam
}

func (l level) unspoilt() bool { return l.trained == model.Range{} }

func (l level) String() string {
	if l.unspoilt() {
		return "ideal conditions"
	}
	return strings.TrimSpace(fmt.Sprintf("%v at %s %s", l.condition, report.Number(l.value), l.condition.Unit()))
}

// levelsOf returns the unspoilt level, and then those of each condition that a model was trained on a range of.
func levelsOf(c estimator.Conditions) []level {
	levels := []level{{setting: scene.Scene{Setup: c.Setup}}}
	for _, condition := range c.Spreads.Given() {
		trained, limits := c.Spread(condition).Range, condition.Limits()
		if trained.Low == trained.High || condition >= scene.Branches {
			continue // the later conditions are those of full-size units
		}
		for _, share := range []float64{-0.5, 0, 0.25, 0.5, 0.75, 1, 1.5} {
			l := level{condition: condition, trained: trained, share: share, setting: scene.Scene{Setup: c.Setup}}
			l.value = min(max(condition.At(trained, share), limits.Low), limits.High)
			if condition == scene.TailTime { // it does nothing without a tail
				l.setting.Set(scene.TailShare, c.Spread(scene.TailShare).At(0.5))
			}
			l.setting.Set(condition, l.value)
			// Zero is none of a condition, which training has too.
			notPast := (share < 0 || share > 1) && (l.value == 0 || trained.Contains(l.value))
			setup := l.setting.Setup
			if !notPast && setup.Validate() == nil && setup.CheckRanges(c.Ranges) == nil {
				levels = append(levels, l)
			}
		}
	}
	return levels
}

// examine gives both estimators the level's scans. Every level has the same units and fibres.
func (l *level) examine(ctx context.Context, o Options, pair [2]*estimator.Estimator) error {
	seed := o.subSeed("test", 0)
	newWorker := func() func(int) (answer, error) {
		recorder, invalid := scene.NewRecorder(o.Setup)
		var scan *electrode.Scan
		return func(number int) (a answer, err error) {
			if invalid != nil {
				return a, invalid
			}
			rng, s := random.Stream(seed, "unit", number), l.setting
			s.Unit = model.StandardRanges().Draw(rng)
			scan, err = recorder.Record(scan, s, s.Fibres(nil, rng), rng)
			if err != nil {
				return a, fmt.Errorf("with %v: %w", l, err)
			}
			a.truth = map[model.Parameter]float64{}
			for _, p := range model.Parameters() {
				a.truth[p] = s.Unit.Get(p)
			}
			for world, e := range pair {
				a.results[world], err = e.Estimate(scan, nil)
				if err != nil {
					return a, err
				}
			}
			return a, nil
		}
	}
	answers := make([]answer, o.size(levelUnits))
	err := parallel.Ordered(ctx, len(answers), o.Workers, newWorker, func(number int, a answer) error {
		answers[number] = a
		return nil
	})
	if err == nil {
		l.exams = newExams(answers)
	}
	return err
}

// showLevels adds the figures of each condition, and levels.csv.
func showLevels(r *Result, levels []level) {
	const legend = " The shaded stretch is the realistic estimator's range of training."
	bound := report.Guide{Name: "as promised", At: 100 * estimator.Level}
	lowestCoverage := func(e exam) float64 { return 100 * slices.Min(forTargets(keyTargets, e.coverage)) }
	percent := func(label string) report.Axis { return report.Axis{Label: label + " (%)", Min: 0, Max: 100} }

	r.section("Under ideal conditions", examsTable("Both estimators on the unspoilt scans.", levels[0].exams))
	r.section("Coverage", levelsFigure(levels[1:], "coverage",
		"The share of the truths within the 90% intervals: the lowest of n0, r0 and v0."+legend,
		percent("Coverage"), lowestCoverage, bound))
	r.section("Error", levelsFigure(levels[1:], "error", "The mean absolute error in the number of fibres."+legend,
		report.Axis{Label: "Error in n0 (fibres)", Zero: true}, func(e exam) float64 { return e.scores["n0"].MAE }))
	r.section("Flags", levelsFigure(levels[1:], "flagged",
		"The share of the scans that are flagged as out of range."+legend,
		percent("Flagged"), func(e exam) float64 { return 100 * e.flagged() }))

	header := []string{"condition", "estimator", "target", "value", "place_in_range"}
	saved := r.table("levels", append(header, examColumns...)...)
	for _, l := range levels {
		name, place := l.condition.String(), []float64{l.value, l.share}
		if l.unspoilt() {
			name, place = "none", []float64{math.NaN(), math.NaN()}
		}
		for _, e := range l.exams {
			for _, target := range e.targets {
				saved.add([]string{name, e.name, target}, slices.Concat(place, e.row(target))...)
			}
		}
	}
}

var examColumns = []string{"r2", "mae", "bias", "coverage", "flagged", "covered_or_flagged"}

func (e exam) row(target string) []float64 {
	s := e.scores[target]
	return []float64{s.R2, s.MAE, s.Bias, s.Coverage, e.flagged(), e.coveredOrFlagged(target)}
}

func examsTable(caption string, exams [2]exam) report.Table {
	table := report.Table{Caption: caption, Header: append([]string{"Estimator", "Score"}, exams[ideal].targets...)}
	for _, e := range exams {
		r2, coverage := []string{e.name, "R²"}, []string{e.name, "coverage"}
		for _, target := range e.targets {
			r2 = append(r2, report.Fixed(e.r2(target), 2))
			coverage = append(coverage, report.Percent(e.coverage(target)))
		}
		table.Add(r2...)
		table.Add(coverage...)
	}
	return table
}

// levelsFigure has a plot for each condition, with a line for each estimator.
func levelsFigure(
	levels []level, name, caption string, y report.Axis, measure func(exam) float64, guides ...report.Layer,
) report.Figure {
	figure := report.Figure{Name: name, Caption: caption, Columns: 3, SharedY: true}
	for _, condition := range scene.All() {
		own := slices.DeleteFunc(slices.Clone(levels), func(l level) bool { return l.condition != condition })
		if len(own) == 0 {
			continue
		}
		trained := own[0].trained
		plot := report.Plot{Y: y, X: report.Axis{Label: report.Label(condition.String(), condition.Unit())}}
		// A range that is drawn in the logarithm has its middle below the mean of its ends.
		plot.X.Log = condition.At(trained, 0.5) < 0.999*trained.At(0.5)
		plot.Layers = append(plot.Layers, report.Spans{
			Name: "trained on", Start: []float64{trained.Low}, End: []float64{trained.High}, Colour: report.Grey,
		})
		for world, name := range worlds {
			line := report.Line{Name: name + " estimator", Markers: true}
			for _, l := range own {
				line.X, line.Y = append(line.X, l.value), append(line.Y, measure(l.exams[world]))
			}
			plot.Layers = append(plot.Layers, line)
		}
		plot.Layers = append(plot.Layers, guides...)
		figure.Plots = append(figure.Plots, plot)
	}
	return figure
}
