package studies

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/detect"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/synth"
	"github.com/scanemg/scanemg/internal/parallel"
)

var detectionSignals = Size{Name: "signals", Usage: "signals of each kind", Default: 100, Min: 2, Max: 2000}

func init() {
	register(Study{
		Name: "detection", Summary: "The runs criterion against other detectors of activity",
		Source: "Guerrero and Macías", Sizes: []Size{detectionSignals}, run: detection,
	})
}

// A detector is a method with its settings, and its published specificity and
// sensitivity in %, for short phases and for long ones.
type detector struct {
	name      string
	options   detect.Options
	published [][2]float64
}

// The order of detectors.
const (
	detectorRuns = iota
	detectorRMS
	detectorRand
	detectorBonato
	detectorRMSOfMaximum
	detectorHMM
)

// detectors gives the published methods the signals as they are, and ours its defaults.
func detectors() []detector {
	asPublished := func(method detect.Method) detect.Options {
		options := detect.Defaults(method)
		options.KeepBand, options.KeepHum = true, true
		return options
	}
	ofMaximum := asPublished(detect.RMS)
	ofMaximum.OfMaximum = true
	return []detector{
		detectorRuns:         {"runs", asPublished(detect.Runs), [][2]float64{{96.73, 96.36}, {98.29, 98.15}}},
		detectorRMS:          {"rms", asPublished(detect.RMS), [][2]float64{{56.04, 99.90}, {59.26, 99.95}}},
		detectorRand:         {"rand", asPublished(detect.Rand), [][2]float64{{93.88, 62.28}, {94.77, 62.46}}},
		detectorBonato:       {"bonato", asPublished(detect.Bonato), [][2]float64{{98.49, 84.56}, {99.60, 86.77}}},
		detectorRMSOfMaximum: {"rms of max", ofMaximum, nil},
		detectorHMM:          {"hmm", detect.Defaults(detect.HMM), nil},
	}
}

// A detectionTrial is one kind of signal, and how each detector did on each signal of it.
type detectionTrial struct {
	name   string
	bursts synth.Bursts
	scores [][]evaluate.DetectionScores // [signal][detector]
}

func detection(ctx context.Context, o Options) (*Result, error) {
	return detectionOn(ctx, o, synth.DefaultBursts())
}

// detectionOn runs the study on variants of one kind of signal.
func detectionOn(ctx context.Context, o Options, kind synth.Bursts) (*Result, error) {
	var trials []detectionTrial
	for _, samples := range []float64{120, 375} {
		bursts := kind
		bursts.Phase = samples / bursts.Rate
		trials = append(trials, detectionTrial{name: fmt.Sprintf("phases of %g samples", samples), bursts: bursts})
	}
	for _, duty := range []float64{0.1, 0.3, 0.5, 0.7, 0.9} {
		bursts := kind
		bursts.Duty, bursts.Taper, bursts.Duration = duty, 0, 60
		trials = append(trials, detectionTrial{name: fmt.Sprintf("square, %.0f%% active", 100*duty), bursts: bursts})
	}
	for i := range trials {
		if err := trials[i].run(ctx, o); err != nil {
			return nil, err
		}
		o.Progress("Kinds of signal", i+1, len(trials))
	}
	return detectionResult(trials[:2], trials[2:]), nil
}

func (t *detectionTrial) run(ctx context.Context, o Options) error {
	var items []synth.Item
	drawing := synth.Options{Subjects: o.size(detectionSignals), Seed: o.Seed, Workers: o.Workers}
	err := synth.Each(ctx, t.bursts, drawing, func(item synth.Item) error {
		items = append(items, item)
		return nil
	})
	if err != nil {
		return err
	}
	t.scores, err = parallel.Map(ctx, len(items), o.Workers, func(i int) (scores []evaluate.DetectionScores, _ error) {
		var truth []evaluate.Period
		for _, interval := range items[i].Truth.Active {
			truth = append(truth, evaluate.Period(interval))
		}
		for _, d := range detectors() {
			d.options.Seed = o.Seed + uint64(i)
			result, err := detect.Channel(items[i].Recording.Channels[0], d.options)
			if err != nil {
				return nil, err
			}
			var found []evaluate.Period
			for _, burst := range result.Bursts {
				found = append(found, evaluate.Period{Start: burst.Start, End: burst.End})
			}
			scores = append(scores, evaluate.Detection(truth, found, t.bursts.Duration))
		}
		return scores, nil
	})
	return err
}

// The two published measures, in the paper's order.
const (
	detectionSpecificity = iota
	detectionSensitivity
)

// percentages returns one measure of one detector, for each signal.
func (t detectionTrial) percentages(detector, measure int) (values []float64) {
	for _, signal := range t.scores {
		values = append(values, 100*[]float64{signal[detector].Specificity, signal[detector].Sensitivity}[measure])
	}
	return values
}

// means returns a detector's specificity and sensitivity, in %.
func (t detectionTrial) means(detector int) [2]float64 {
	return [2]float64{
		stat.Mean(t.percentages(detector, detectionSpecificity), nil),
		stat.Mean(t.percentages(detector, detectionSensitivity), nil),
	}
}
