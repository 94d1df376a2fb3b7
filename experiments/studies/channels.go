package studies

import (
	"context"
	"fmt"
	"math/bits"
	"slices"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/classify"
	"github.com/scanemg/scanemg/internal/report"
)

var channelRepeats = Size{Name: "repeats", Usage: "repeats of the split", Default: 1, Min: 1, Max: 100}

func init() {
	register(Study{
		Name: "channels", Summary: "Every subset of the channels of surface EMG, by window length",
		Source: toledo, Manifest: true, Sizes: []Size{channelRepeats}, run: channels,
	})
}

// maxStudiedChannels bounds the subsets, at 255.
const maxStudiedChannels = 8

// A channelSet has bit c set if it holds channel c + 1.
type channelSet uint

func (s channelSet) size() int { return bits.OnesCount(uint(s)) }

func (s channelSet) numbers() (numbers []string) {
	for c := range bits.Len(uint(s)) {
		if s&(1<<c) != 0 {
			numbers = append(numbers, strconv.Itoa(c+1))
		}
	}
	return numbers
}

func (s channelSet) String() string { return strings.Join(s.numbers(), "+") }

// holds reports whether a feature, such as ch2.mav, comes from one of the channels.
func (s channelSet) holds(feature string) bool {
	channel, _, _ := strings.Cut(strings.TrimPrefix(feature, "ch"), ".")
	return slices.Contains(s.numbers(), channel)
}

// channelScores holds window accuracies under one scaling.
type channelScores struct {
	scaling
	channels int
	lengths  []float64                       // of the windows, in samples
	percents [][]float64                     // for each length, of set 1, 2, 3, …
	together []evaluate.ClassificationScores // for each length, of all channels
}

func channels(ctx context.Context, o Options) (*Result, error) {
	b, err := newSurfaceBench(o, "surface-svm")
	if err != nil {
		return nil, err
	}
	whole, err := b.loadWhole(ctx)
	if err != nil {
		return nil, err
	}
	signal := whole.Signal()
	if signal.Channels > maxStudiedChannels {
		return nil, fmt.Errorf("%s: %d channels have too many subsets\n"+
			"choose at most %d, in the manifest's channels column", o.Manifest, signal.Channels, maxStudiedChannels)
	}
	var scores []*channelScores
	for _, scaling := range scalings {
		scores = append(scores, &channelScores{scaling: scaling, channels: signal.Channels})
	}
	for i, length := range []float64{250, 500, 1000} {
		recipe := b.recipe
		recipe.Windows = classify.Windows{Length: classify.Span(length / signal.Rate * float64(time.Second))}
		data, err := b.load(ctx, recipe)
		if err != nil && (i == 0 || ctx.Err() != nil) {
			return nil, err
		} else if err != nil { // the recordings were sound for a shorter window
			b.warn(fmt.Sprintf("windows of %g samples are left out, as some recordings are shorter", length))
			continue
		}
		for _, s := range scores {
			if err := s.addLength(ctx, b, data, length); err != nil {
				return nil, err
			}
		}
	}

	r := b.result
	r.Method = fmt.Sprintf("The recipe surface-svm runs on each of the %d subsets of %d channels at %g Hz, with "+
		"windows that abut. Scores count windows, not recordings. Split: %v. Each subset runs on unscaled features, "+
		"as in the thesis, and on standardised ones.",
		1<<signal.Channels-1, signal.Channels, signal.Rate, b.halves(channelRepeats))
	saved := r.table("scores", "features", "channels", "count", "window_samples", "percent")
	figure := report.Figure{
		Name:    "best",
		SharedY: true,
		Columns: 2,
		Caption: "Window accuracy of the best subset of each size. " +
			"The best of many is chosen on the test half, which flatters it a little.",
	}
	var tables []report.Block
	for _, s := range scores {
		s.judge(r)
		s.tabulate(saved)
		figure.Plots, tables = append(figure.Plots, s.plot()), append(tables, s.bestTable())
	}
	if len(r.Findings) == 0 {
		return nil, fmt.Errorf("%s: one channel and one length of window leave nothing to compare\n"+
			"give recordings of several channels, or of 500 samples or more", o.Manifest)
	}
	r.section("The best subsets", append([]report.Block{figure}, tables...)...)
	return r, nil
}

func (s *channelScores) addLength(ctx context.Context, b *surfaceBench, data *classify.Data, length float64) error {
	recipe, percents := b.recipe, make([]float64, 1<<s.channels-1)
	recipe.Standardise = s.standardise
	for i := range percents {
		e, err := b.score(ctx, data.Keep(channelSet(i+1).holds), recipe, b.halves(channelRepeats))
		if err != nil {
			return err
		}
		percents[i] = 100 * e.Windows.Accuracy
		if i == len(percents)-1 {
			s.together = append(s.together, e.Windows)
		}
		b.options.Progress(fmt.Sprintf("%g samples, %s", length, s.name), i+1, len(percents))
	}
	s.lengths, s.percents = append(s.lengths, length), append(s.percents, percents)
	return nil
}

// best returns the best set of each size, from 1, by its mean over the lengths, and that mean.
func (s *channelScores) best() (sets []channelSet, percents []float64) {
	means := make([]float64, len(s.percents[0]))
	for _, own := range s.percents {
		floats.AddScaled(means, 1/float64(len(s.percents)), own)
	}
	sets, percents = make([]channelSet, s.channels), make([]float64, s.channels)
	for i, mean := range means {
		if set := channelSet(i + 1); mean >= percents[set.size()-1] {
			sets[set.size()-1], percents[set.size()-1] = set, mean
		}
	}
	return sets, percents
}

// judge leaves out the claims that too few channels or lengths cannot test.
func (s *channelScores) judge(r *Result) {
	list := func(format string, values []float64) string {
		var texts []string
		for _, value := range values {
			texts = append(texts, fmt.Sprintf(format, value))
		}
		return strings.Join(texts, ", ")
	}
	find := func(f Finding) { r.find(f.provided(beatsChance(s.together...))) }
	if len(s.lengths) > 1 {
		var means []float64
		for _, own := range s.percents {
			means = append(means, stat.Mean(own, nil))
		}
		find(Finding{
			Claim: s.qualify("Longer windows help"),
			Measured: fmt.Sprintf("At %s samples the mean over subsets is %s.",
				list("%g", s.lengths), list("%.1f%%", means)),
			Rule:       "The mean rises with each length.",
			Reproduced: slices.IsSorted(means) && means[0] < slices.Max(means),
			Cause:      "Longer windows leave fewer to train on. " + otherRecordings,
		})
	}
	_, best := s.best()
	measured := fmt.Sprintf("The best of each size, from one channel up: %s.", list("%.1f%%", best))
	if s.channels > 1 {
		find(Finding{
			Claim:      s.qualify("A second channel helps much: from 80.1% to 90.8%"),
			Measured:   measured,
			Rule:       "The best pair gains at least 5 points on the best channel.",
			Reproduced: best[1]-best[0] >= 5,
			Cause:      otherRecordings,
		})
	}
	if s.channels > 2 {
		find(Finding{
			Claim:      s.qualify("The last channel adds nothing: 92.4% with the best three, and 92.0% with all four"),
			Measured:   measured,
			Rule:       "All channels gain under 1 point on the best subset of one fewer.",
			Reproduced: best[s.channels-1]-best[s.channels-2] < 1,
			Cause:      otherRecordings,
		})
	}
}

func (s *channelScores) tabulate(saved *table) {
	for l, length := range s.lengths {
		for i, percent := range s.percents[l] {
			set := channelSet(i + 1)
			saved.add([]string{s.name, set.String()}, float64(set.size()), length, percent)
		}
	}
}

func (s *channelScores) plot() report.Plot {
	plot := report.Plot{
		Title: "Features " + s.name, X: report.Axis{Label: "Channels"}, Y: report.Axis{Label: "Accuracy (%)"},
	}
	sets, _ := s.best()
	for _, set := range sets {
		plot.X.Ticks = append(plot.X.Ticks, float64(set.size()))
	}
	for l, length := range s.lengths {
		line := report.Line{Name: fmt.Sprintf("%g samples", length), X: plot.X.Ticks, Markers: true}
		for _, set := range sets {
			line.Y = append(line.Y, s.percents[l][set-1])
		}
		plot.Layers = append(plot.Layers, line)
	}
	return plot
}

func (s *channelScores) bestTable() report.Table {
	table := report.Table{
		Caption: "Window accuracy in %, with features " + s.name + ".", Header: []string{"Best channels"},
	}
	for _, length := range s.lengths {
		table.Header = append(table.Header, fmt.Sprintf("%g samples", length))
	}
	sets, _ := s.best()
	for _, set := range sets {
		row := []string{set.String()}
		for _, own := range s.percents {
			row = append(row, report.Fixed(own[set-1], 1))
		}
		table.Add(row...)
	}
	return table
}
