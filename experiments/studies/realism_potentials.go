package studies

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments/synth"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/potentials"
)

// realismSlightEffort, in % of the maximum, gives about as many units as clinical recordings for quantitative EMG hold.
const realismSlightEffort = 2.5

// realismFewestUnits is the least in a class that a median is taken of.
const realismFewestUnits = 10

// A realismQuantity is a measure of a potential, with the factor within which two medians count as alike.
type realismQuantity struct {
	label  string
	factor float64
	of     func(potentials.Measures) float64
}

var realismQuantities = []realismQuantity{
	{"Amplitude (µV)", 2, func(m potentials.Measures) float64 { return m.Amplitude }},
	{"Duration (ms)", 1.5, func(m potentials.Measures) float64 { return m.Duration }},
	{"Rise time (ms)", 1.5, func(m potentials.Measures) float64 { return m.RiseTime }},
	{"Phases", 1.5, func(m potentials.Measures) float64 { return float64(m.Phases) }},
}

// A realismSource is a recording that is yet to be decomposed.
type realismSource struct {
	class   int
	channel func() (electrode.Channel, error)
}

// realismUnits holds what the decomposition of some recordings gave.
type realismUnits struct {
	classes           [3][]potentials.Measures
	recordings, dense int
	seconds           float64 // the mean length
}

// realismPotentials compares the motor unit potentials of odd-numbered subjects with synthetic ones.
func realismPotentials(ctx context.Context, r *Result, list *manifest.Manifest, odd []bool, o Options) error {
	recorded, err := realismDecompose(ctx, realismChoose(list, odd, o.size(realismDecomposed)), o)
	if err != nil {
		return err
	}
	// Effort decides which units fire, and which of them stand out: like has to meet like.
	kind, effort := synth.DefaultNeedle(), "their default efforts, since most of the real recordings are too dense"
	kind.Duration = min(recorded.seconds, kind.Duration)
	if 2*recorded.dense <= recorded.recordings {
		kind.Effort, kind.NeuropathyEffort = realismSlightEffort, 1
		effort = fmt.Sprintf("a slight effort of %g%%, since most of the real recordings decompose whole", kind.Effort)
	}
	var sources []realismSource
	options := synth.Options{
		Subjects: o.size(realismDecomposed), Seed: o.Seed, Workers: o.Workers, Progress: o.Progress,
	}
	err = synth.Each(ctx, kind, options, func(item synth.Item) error {
		channel := item.Recording.Channels[0]
		class := slices.Index(realismClasses, item.Truth.Label)
		sources = append(sources, realismSource{class, func() (electrode.Channel, error) { return channel, nil }})
		return nil
	})
	if err != nil {
		return err
	}
	made, err := realismDecompose(ctx, sources, o)
	if err != nil {
		return err
	}
	r.Method += fmt.Sprintf(" Potentials come from %d real and %d synthetic recordings, decomposed and measured by "+
		"the same code. Those synthetic subjects contract at %s.", recorded.recordings, made.recordings, effort)
	realismCompareUnits(r, recorded, made)
	return nil
}

// realismChoose takes up to so many entries of each class's odd-numbered subjects, from each subject in turn.
func realismChoose(list *manifest.Manifest, odd []bool, limit int) (sources []realismSource) {
	var order []int
	turns, seen := make([]int, len(odd)), map[string]int{}
	for i, entry := range list.Entries {
		if odd[i] {
			order, turns[i] = append(order, i), seen[entry.Subject]
			seen[entry.Subject]++
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return turns[a] - turns[b] })
	var counts [3]int
	for _, i := range order {
		class := slices.Index(realismClasses, list.Entries[i].Label)
		counts[class]++
		if counts[class] > limit {
			continue
		}
		sources = append(sources, realismSource{class, func() (electrode.Channel, error) {
			file, err := list.Load(i)
			if err != nil {
				return electrode.Channel{}, err
			}
			recordings.ToMicrovolts(&file.Channels[0]) // the recipe has refused an unknown unit
			return file.Channels[0], nil
		}})
	}
	return sources
}

func realismDecompose(ctx context.Context, sources []realismSource, o Options) (all realismUnits, err error) {
	decompose := func(i int) (*potentials.Decomposition, error) {
		channel, err := sources[i].channel()
		if err != nil {
			return nil, err
		}
		if float64(len(channel.Samples)) < potentials.ShortestRecording*channel.Rate {
			return &potentials.Decomposition{Signal: channel.Samples, SamplingRate: channel.Rate}, nil
		}
		return potentials.Decompose(ctx, channel.Samples, channel.Rate)
	}
	all.recordings = len(sources)
	newWorker := func() func(int) (*potentials.Decomposition, error) { return decompose }
	err = parallel.Ordered(ctx, len(sources), o.Workers, newWorker, func(i int, d *potentials.Decomposition) error {
		for _, unit := range d.Units {
			all.classes[sources[i].class] = append(all.classes[sources[i].class], unit.Measures)
		}
		if d.TooDense {
			all.dense++
		}
		all.seconds += float64(len(d.Signal)) / d.SamplingRate / float64(len(sources))
		o.Progress("Decomposing", i+1, len(sources))
		return nil
	})
	return all, err
}

// values returns a measure of each unit of a class, in rising order.
func (u realismUnits) values(class int, q realismQuantity) (values []float64) {
	for _, unit := range u.classes[class] {
		values = append(values, q.of(unit))
	}
	slices.Sort(values)
	return values
}

func realismCompareUnits(r *Result, recorded, made realismUnits) {
	saved := r.table("potentials", "measure", "class", "real", "synthetic", "real_units", "synthetic_units")
	shown := report.Table{
		Caption: "Medians, as real / synthetic.", Header: append([]string{"Measure"}, realismClasses...),
	}
	figure := report.Figure{Name: "potentials", Columns: 2, Caption: "Each unit's measures. " + report.BoxesLegend}
	counts, fewest := []string{"Units"}, realismFewestUnits
	for class := range realismClasses {
		a, b := len(recorded.classes[class]), len(made.classes[class])
		counts, fewest = append(counts, fmt.Sprintf("%d / %d", a, b)), min(fewest, a, b)
	}
	shown.Add(counts...)
	for _, q := range realismQuantities {
		boxes := [2]report.Boxes{{Name: "real"}, {Name: "synthetic"}}
		row, alike := []string{q.label}, true
		var pairs []string
		for class, name := range realismClasses {
			own, other := recorded.values(class, q), made.values(class, q)
			boxes[0].Groups, boxes[1].Groups = append(boxes[0].Groups, own), append(boxes[1].Groups, other)
			pair := "too few units"
			if min(len(own), len(other)) > 0 {
				a, b := realismMedian(own), realismMedian(other)
				saved.add([]string{q.label, name}, a, b, float64(len(own)), float64(len(other)))
				pair, alike = report.Number(a)+" / "+report.Number(b), alike && a <= q.factor*b && b <= q.factor*a
			}
			row, pairs = append(row, pair), append(pairs, name+" "+pair)
		}
		shown.Add(row...)
		figure.Plots = append(figure.Plots, report.Plot{
			X: report.Axis{Categories: realismClasses}, Y: report.Axis{Label: q.label, Log: q.label != "Phases"},
			Layers: []report.Layer{boxes[0], boxes[1]}, Height: 120,
		})
		r.find(Finding{
			Claim:    q.label + ": synthetic motor unit potentials are like real ones.",
			Measured: "Real / synthetic: " + strings.Join(pairs, ", ") + ".",
			Rule:     fmt.Sprintf("In each class, the medians lie within a factor of %g.", q.factor), Reproduced: alike,
		}.provided(fewest >= realismFewestUnits, fmt.Sprintf("A class has fewer than %d units.", realismFewestUnits)))
	}
	if fewest == 0 {
		r.section("Motor unit potentials", shown)
		return
	}
	r.section("Motor unit potentials", shown, figure)
}
