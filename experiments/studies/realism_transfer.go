package studies

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/report"
)

// realismFew are the numbers of real training subjects of each class.
var realismFew = []int{2, 4, 8, 16}

// test trains on some recordings, and returns the class scores of each odd-numbered recording.
func (s realismSet) test(ctx context.Context, training []realismRecord, seed uint64) ([][]float64, error) {
	examples := classifier.Examples{Features: s.features}
	for _, record := range training {
		examples.Rows = append(examples.Rows, record.features)
		examples.Labels = append(examples.Labels, realismClasses[record.class])
	}
	model, err := classifier.Fit(ctx, examples, s.settings, classifier.Options{Seed: seed, Workers: 1})
	if err != nil {
		return nil, err
	}
	var scores [][]float64
	for _, record := range s.odd {
		scores = append(scores, model.Scores(record.features))
	}
	return scores, nil
}

// judge scores the label of each odd-numbered recording, and of each subject by the mean over their recordings.
func (s realismSet) judge(scores [][]float64) (byRecording, bySubject evaluate.ClassificationScores) {
	var recordings, subjects []evaluate.Outcome
	sums := map[string][]float64{}
	for i, record := range s.odd {
		outcome := evaluate.Outcome{
			Truth: record.class, Given: classifier.Best(scores[i]), Count: 1, Group: record.subject,
		}
		recordings = append(recordings, outcome)
		if sums[record.subject] == nil {
			sums[record.subject], subjects = make([]float64, len(realismClasses)), append(subjects, outcome)
		}
		floats.Add(sums[record.subject], scores[i])
	}
	for i := range subjects {
		subjects[i].Given = classifier.Best(sums[subjects[i].Group])
	}
	return evaluate.Classification(realismClasses, recordings,
		len(recordings)), evaluate.Classification(realismClasses, subjects, len(subjects))
}

// transfer measures what a classifier learns from synthetic data, alone and beside few real subjects.
func (s realismSet) transfer(ctx context.Context, r *Result, o Options) error {
	synthetic, err := s.test(ctx, s.synthetic, o.Seed)
	if err != nil {
		return err
	}
	byRecording, bySubject := s.judge(synthetic)
	worded := func(c evaluate.ClassificationScores, items string) string {
		return fmt.Sprintf("%s of %d %s (95%% interval %.0f to %.0f)", report.Percent(c.BalancedAccuracy),
			c.Decisions, items, 100*c.BalancedAccuracyInterval[0], 100*c.BalancedAccuracyInterval[1])
	}
	r.find(Finding{
		Claim: "A classifier trained on synthetic data alone labels real subjects.",
		Measured: fmt.Sprintf("Balanced accuracy: %s, and %s.",
			worded(bySubject, "subjects"), worded(byRecording, "recordings")),
		Rule:       "At least 45% on subjects and on recordings, where chance is 33%.",
		Reproduced: min(bySubject.BalancedAccuracy, byRecording.BalancedAccuracy) >= 0.45,
		Cause:      "The simulator lacks something that tells these recordings apart.",
	})
	r.section("Trained on synthetic data alone", report.Figure{
		Name:    "confusion",
		Columns: 2,
		Caption: "The labels of the odd-numbered real subjects.",
		Plots:   []report.Plot{report.Confusion(realismClasses, bySubject.Confusion)},
	})
	saved := r.table("scores", "training", "real_subjects_per_class",
		"draw", "balanced_accuracy_subjects", "balanced_accuracy_recordings")
	saved.add([]string{"synthetic"}, 0, 1, bySubject.BalancedAccuracy, byRecording.BalancedAccuracy)
	return s.fewSubjects(ctx, r, saved, bySubject.BalancedAccuracy, o)
}

var realismTrainings = [2]string{"real", "real and synthetic"}

// fewSubjects trains on draws of a few even-numbered subjects, without the synthetic ones and with them.
func (s realismSet) fewSubjects(ctx context.Context, r *Result, saved *table, alone float64, o Options) error {
	subjects, draws := s.evenSubjects(), o.size(realismDraws)
	available := min(len(subjects[0]), len(subjects[1]), len(subjects[2]))
	var counts, gains []float64
	var accuracies [2][][]float64
	var measured []string
	for step, count := range realismFew {
		if count > available {
			break
		}
		results, err := parallel.Map(ctx, draws, o.Workers, func(draw int) (scores [2][][]float64, err error) {
			few := s.drawSubjects(subjects, count, random.Stream(o.Seed, "realism draw "+strconv.Itoa(count), draw))
			for i, training := range [2][]realismRecord{few, slices.Concat(few, s.synthetic)} {
				scores[i], err = s.test(ctx, training, o.Seed)
				if err != nil {
					break
				}
			}
			return scores, err
		})
		if err != nil {
			return err
		}
		for i, training := range realismTrainings {
			percentages := make([]float64, draws)
			for draw, scores := range results {
				byRecording, bySubject := s.judge(scores[i])
				percentages[draw] = 100 * bySubject.BalancedAccuracy
				saved.add([]string{training}, float64(count), float64(draw+1),
					bySubject.BalancedAccuracy, byRecording.BalancedAccuracy)
			}
			accuracies[i] = append(accuracies[i], percentages)
		}
		counts = append(counts, float64(count))
		if step == 0 {
			gains = floats.SubTo(make([]float64, draws), accuracies[1][0], accuracies[0][0])
		}
		measured = append(measured, fmt.Sprintf("%d: %.1f → %.1f%%",
			count, stat.Mean(accuracies[0][step], nil), stat.Mean(accuracies[1][step], nil)))
		o.Progress("Training on few subjects", step+1, len(realismFew))
	}
	if counts == nil {
		r.Warnings = append(r.Warnings,
			fmt.Sprintf("a class has fewer than %d even-numbered subjects, so no classifier was trained on real data",
				realismFew[0]))
		return nil
	}

	gain, deviation := stat.MeanStdDev(gains, nil)
	margin := distuv.StudentsT{Sigma: 1, Nu: float64(draws - 1)}.Quantile(0.975) * deviation / math.Sqrt(float64(draws))
	r.find(Finding{
		Claim: "Adding synthetic data helps when real subjects are few.",
		Measured: fmt.Sprintf("Mean balanced accuracy on subjects, without → with, by real subjects of each class: %s.",
			strings.Join(measured, "; ")),
		Rule: fmt.Sprintf(
			"With %d of each class, the 95%% interval of the mean gain over the draws lies above zero.", realismFew[0]),
		Reproduced: gain > margin,
	})
	plot := report.Plot{
		X: report.Axis{Label: "Real training subjects of each class", Log: true, Ticks: counts},
		Y: report.Axis{Label: "Balanced accuracy on subjects (%)"},
	}
	for i, training := range realismTrainings {
		line := report.MedianLine(counts, accuracies[i])
		line.Name = training
		plot.Layers = append(plot.Layers, line)
	}
	plot.Layers = append(plot.Layers, report.Guide{Name: "synthetic alone", At: 100 * alone})
	r.section("Trained on few real subjects", report.Figure{
		Name:    "few-subjects",
		Plots:   []report.Plot{plot},
		Caption: "The median over the draws, in a band between the quartiles.",
	})
	return nil
}

// evenSubjects lists the even-numbered subjects of each class.
func (s realismSet) evenSubjects() (subjects [3][]string) {
	for _, record := range s.even {
		if !slices.Contains(subjects[record.class], record.subject) {
			subjects[record.class] = append(subjects[record.class], record.subject)
		}
	}
	return subjects
}

// drawSubjects returns the recordings of so many random subjects of each class.
func (s realismSet) drawSubjects(subjects [3][]string, count int, rng *rand.Rand) []realismRecord {
	chosen := map[string]bool{}
	for _, names := range subjects {
		for _, i := range rng.Perm(len(names))[:count] {
			chosen[names[i]] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(s.even), func(record realismRecord) bool { return !chosen[record.subject] })
}
