package classify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/parallel"
)

// maxResampling bounds the ratio by which a rate is raised, and with it the memory that this takes.
const maxResampling = 100

// An outline is what the survey keeps of a recording.
type outline struct {
	fault    error // if it could not be read
	warnings []string
	channels []channelOutline
}

type channelOutline struct {
	name      string
	rate      float64
	bandwidth float64
	samples   int
	knownUnit bool
	fault     error
}

func outlineOf(c electrode.Channel) channelOutline {
	o := channelOutline{name: c.Name, rate: c.Rate, samples: len(c.Samples), fault: recordings.RequireComplete(c)}
	o.knownUnit = recordings.ToMicrovolts(&electrode.Channel{Unit: c.Unit})
	if o.fault == nil && len(c.Samples) > 1 && slices.Min(c.Samples) == slices.Max(c.Samples) {
		o.fault = fmt.Errorf("channel %s is dead: every sample is %g\ncheck its electrode, or choose the other channels", c.Name, c.Samples[0])
	}
	if o.fault == nil && len(c.Samples) > 0 {
		o.bandwidth = bandwidthOf(c)
	}
	return o
}

func (o outline) names() (names []string) {
	for _, c := range o.channels {
		names = append(names, c.name)
	}
	return names
}

// outlines reads every recording once, so that all faults are known before the long work.
func (d *Data) outlines(ctx context.Context, o Options) ([]outline, error) {
	outlines := make([]outline, len(d.entries))
	read := func(i int) (found outline, _ error) {
		file, err := d.entries[i].load()
		if err == nil {
			err = recordings.RequireRate(&file.Recording)
		}
		if err != nil {
			return outline{fault: err}, nil
		}
		found.warnings = file.Warnings
		for _, channel := range file.Channels {
			found.channels = append(found.channels, outlineOf(channel))
		}
		return found, nil
	}
	return outlines, parallel.Ordered(ctx, len(outlines), o.Workers,
		func() func(int) (outline, error) { return read },
		func(i int, found outline) error {
			outlines[i] = found
			o.progress("checking", i+1, len(outlines))
			return nil
		})
}

// commonSignal describes what most of the readable recordings are like. Its Channels is 0 if there are none.
func commonSignal(outlines []outline, rate float64) (s Signal) {
	var counts []int
	var rates []float64
	var all []channelOutline
	var known []bool
	for _, o := range outlines {
		if len(o.channels) > 0 {
			counts, all = append(counts, len(o.channels)), append(all, o.channels...)
		}
		for _, c := range o.channels {
			rates, known = append(rates, c.rate), append(known, c.knownUnit)
		}
	}
	if len(counts) == 0 {
		return s
	}
	s = Signal{Channels: commonest(counts), Rate: cmp.Or(rate, commonest(rates)), RecordedRate: slices.Min(rates), Bandwidth: narrowest(all)}
	if commonest(known) {
		s.Unit = microvolts
	}
	for _, o := range outlines {
		if len(o.channels) != s.Channels {
			continue
		}
		if s.Names == nil {
			s.Names = o.names()
		}
		if s.byName(o.names()) == nil {
			s.Names = nil
			break
		}
	}
	return s
}

// commonest returns the value that first reaches the highest count.
func commonest[T comparable](values []T) (best T) {
	counts, most := map[T]int{}, 0
	for _, value := range values {
		if counts[value]++; counts[value] > most {
			best, most = value, counts[value]
		}
	}
	return best
}

// byName returns where each of the signal's channels is among the names, or nil unless all are there.
func (s Signal) byName(names []string) (order []int) {
	for _, name := range s.Names {
		at := slices.Index(names, name)
		if at < 0 || slices.Contains(order, at) {
			return nil
		}
		order = append(order, at)
	}
	return order
}

// order returns which of a recording's channels serves as each of the signal's:
// by name if the recording has all the names, and else by position.
func (s Signal) order(names []string) ([]int, error) {
	// A file that names no channels gets ch1, ch2, …, which say nothing of which is which.
	if order := s.byName(names); len(order) == s.Channels && (len(names) == s.Channels || s.Names[0] != "ch1") {
		return order, nil
	}
	if len(names) != s.Channels {
		return nil, fmt.Errorf("it has %s (%s), not %d\nchoose the channels, with --channels or a manifest's channels column",
			count(len(names), "channel"), abridge(names, 10), s.Channels)
	}
	order := make([]int, len(names))
	for i := range order {
		order[i] = i
	}
	return order, nil
}

// admit returns the channels of a recording to use, why it cannot be used, and why to doubt the result.
// A change of unit is a fault among the recordings of one set, and only a doubt for a trained model.
func (x *extractor) admit(o outline, trained bool) (order []int, faults []error, warnings []string) {
	if o.fault != nil {
		return nil, []error{o.fault}, nil
	}
	order, err := x.Signal.order(o.names())
	if err != nil {
		return nil, []error{err}, nil
	}
	samples, slowest, known := math.MaxInt, math.Inf(1), true
	for _, i := range order {
		c := o.channels[i]
		if c.fault != nil {
			faults = append(faults, c.fault)
		}
		samples, slowest, known = min(samples, x.samplesOf(c.samples, c.rate)), min(slowest, c.rate), known && c.knownUnit
	}
	if needed, need := x.shortest(); samples < needed {
		faults = append(faults, fmt.Errorf("it is too short for %s: it has %d samples (%.4g s), and needs %d (%.4g s)\ngive a longer stretch, or train with a shorter --window",
			need, samples, float64(samples)/x.Signal.Rate, needed, float64(needed)/x.Signal.Rate))
	}
	if x.Signal.Rate > maxResampling*slowest {
		faults = append(faults, fmt.Errorf("its rate of %g Hz is too far below %g Hz\ncheck the rate", slowest, x.Signal.Rate))
	}

	warnings = slices.Clone(o.warnings)
	const stateUnit = "\nstate it with --unit or a manifest's unit column"
	switch expected := x.Signal.Unit != ""; {
	case !known && (x.Recipe.NeedsUnit || x.features.NeedsUnit()):
		faults = append(faults, errors.New("its unit is unknown, and the features need true amplitudes"+stateUnit))
	case known != expected && !trained:
		faults = append(faults, errors.New("only some of the recordings have a known unit, so amplitudes cannot be compared"+stateUnit))
	case !known && expected:
		warnings = append(warnings, "its unit is unknown, and is taken to be µV as in training"+stateUnit)
	case known && !expected:
		warnings = append(warnings, "the model was trained on recordings of unknown unit, so its amplitudes may be on another scale")
	}
	usual := x.Signal.Rate
	if trained {
		usual = min(usual, x.Signal.RecordedRate)
	}
	if slowest < 0.95*usual {
		warnings = append(warnings, fmt.Sprintf("sampled at %g Hz, its bandwidth is too low: it lacks the band from %g to %g Hz, which the features draw on", slowest, slowest/2, usual/2))
	} else if trained {
		warnings = append(warnings, x.Signal.bandwidthDoubts(pick(o.channels, order))...)
	}
	return order, faults, warnings
}

// survey checks every recording against the data's origin. Unless the origin is a trained
// model's, it first sets the origin's signal to what most of the recordings are like.
func (d *Data) survey(ctx context.Context, trained bool, o Options) (faults []error, err error) {
	outlines, err := d.outlines(ctx, o)
	if err != nil {
		return nil, err
	}
	if !trained {
		d.origin.Signal = commonSignal(outlines, d.origin.Recipe.Rate)
	}
	x := &extractor{} // with no readable recording, admit stops at each one's fault
	if d.origin.Signal.Channels > 0 {
		if x, err = d.origin.newExtractor(); err != nil {
			return nil, err
		}
		d.features = x.features.Columns()
	}
	for _, stage := range x.stages {
		if stage.warning != "" && !trained {
			o.warn(stage.warning)
		}
	}
	faults = d.faults
	for i := range d.entries {
		e := &d.entries[i]
		var own []error
		e.order, own, e.warnings = x.admit(outlines[i], trained)
		for _, fault := range own {
			faults = append(faults, e.named(fault))
		}
	}
	return faults, nil
}

// warnings returns each distinct warning about the entries once, with the entries that it is about.
func (d *Data) warnings() (warnings []string) {
	var distinct []string
	about := map[string][]string{}
	for _, e := range d.entries {
		for _, warning := range e.warnings {
			if about[warning] == nil {
				distinct = append(distinct, warning)
			}
			about[warning] = append(about[warning], e.name)
		}
	}
	for _, warning := range distinct {
		warnings = append(warnings, abridge(about[warning], 2)+": "+warning)
	}
	return warnings
}

// listFaults makes one error of a data set's faults, or nil. A remedy is given only the first time.
func listFaults(name string, faults []error) error {
	const most = 200
	if len(faults) <= 1 {
		return cmp.Or(faults...)
	}
	var text strings.Builder
	given := map[string]bool{}
	for _, fault := range faults[:min(len(faults), most)] {
		cause, remedy, _ := strings.Cut(fault.Error(), "\n")
		text.WriteString("\n" + cause)
		if remedy != "" && !given[remedy] {
			text.WriteString("\n  " + strings.ReplaceAll(remedy, "\n", "\n  "))
		}
		given[remedy] = true
	}
	if len(faults) > most {
		fmt.Fprintf(&text, "\nand %d more", len(faults)-most)
	}
	return fmt.Errorf("%d faults in %s:%s", len(faults), name, text.String())
}

// abridge lists the first few of some names.
func abridge(names []string, most int) string {
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}

// count gives a number of things whose plural is regular.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
