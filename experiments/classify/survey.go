package classify

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/internal/advice"
)

// maxResampling bounds the ratio by which a rate is raised, and with it the memory that this takes.
const maxResampling = 100

// deadSeconds is how long a channel may hold one value before that is taken for a dropout.
const deadSeconds = 0.25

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
	warnings = slices.Clone(o.warnings)
	samples, slowest, known, broken := math.MaxInt, math.Inf(1), true, false
	for _, i := range order {
		c := o.channels[i]
		if c.fault != nil {
			faults = append(faults, c.fault)
		} else if seconds := float64(c.flat.length) / c.rate; seconds >= deadSeconds {
			warnings = append(warnings,
				fmt.Sprintf("channel %s is dead for %.3g s from %.4g s\nleave that stretch out, "+
					"with a manifest's start and end", c.name, seconds, float64(c.flat.start)/c.rate))
		}
		if c.fault == nil && c.holes.missing > 0 {
			warnings, broken = append(warnings, c.holes.warning(c.name, c.samples)), true
		}
		samples = min(samples, x.samplesOf(c.samples, c.rate))
		slowest = min(slowest, c.rate)
		known = known && c.knownUnit
	}
	if needed, need := x.shortest(); samples < needed {
		faults = append(faults,
			advice.LengthenStretch.Errorf("it is too short for %s: it has %d samples (%.4g s), and needs %d (%.4g s)",
				need, samples, float64(samples)/x.Signal.Rate, needed, float64(needed)/x.Signal.Rate))
	} else if broken && len(faults) == 0 && len(x.usable(pick(o.channels, order))) == 0 {
		faults = append(faults, fmt.Errorf("no stretch between its gaps is long enough for %s (%.4g s)\n"+
			"leave it out, or the channel with the gaps", need, float64(needed)/x.Signal.Rate))
	}
	if x.Signal.Rate > maxResampling*slowest {
		faults = append(faults,
			fmt.Errorf("its rate of %g Hz is too far below %g Hz\ncheck the rate", slowest, x.Signal.Rate))
	}

	switch expected := x.Signal.Unit != ""; {
	case !known && (x.Recipe.NeedsUnit || x.features.NeedsUnit()):
		faults = append(faults, advice.GiveUnit.Errorf("its unit is unknown, and the features need true amplitudes"))
	case known != expected && !trained:
		faults = append(faults,
			advice.GiveUnit.Errorf("only some of the recordings have a known unit, so amplitudes cannot be compared"))
	case !known && expected:
		warnings = append(warnings,
			"its unit is unknown, and is taken to be µV as in training\n"+advice.GiveUnit.String())
	case known && !expected:
		warnings = append(warnings,
			"the model was trained on recordings of unknown unit, so its amplitudes may be on another scale")
	}
	return order, faults, append(warnings, x.narrowness(pick(o.channels, order), trained)...)
}

// narrowness warns of channels that lack a part of the band that the features draw on.
func (x *extractor) narrowness(channels []channelOutline, trained bool) []string {
	usual, slowest := x.Signal.Rate, math.Inf(1)
	for _, c := range channels {
		slowest = min(slowest, c.rate)
	}
	if trained {
		usual = min(usual, x.Signal.RecordedRate)
	}
	switch {
	case slowest < 0.95*usual:
		return []string{fmt.Sprintf("sampled at %g Hz, its bandwidth is too low: it lacks the band from %g to %g Hz, "+
			"which the features draw on", slowest, slowest/2, usual/2)}
	case trained:
		return x.Signal.bandwidthDoubts(channels)
	}
	return nil
}

// survey checks every recording against the data's origin. Unless the origin is a trained
// model's, it first sets the origin's signal to what most of the recordings are like.
func (d *Data) survey(ctx context.Context, trained bool, o Options) (faults []error, err error) {
	if d.origin.Recipe.Scan != nil {
		return d.surveyScans(ctx, trained, o)
	}
	outlines, err := d.outlines(ctx, o)
	if err != nil {
		return nil, err
	}
	if !trained {
		d.origin.Signal = commonSignal(outlines, d.origin.Recipe.Rate)
	}
	x := &extractor{} // with no readable recording, admit stops at each one's fault
	if d.origin.Signal.Channels > 0 {
		x, err = d.origin.newExtractor()
		if err != nil {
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
		if len(own) == 0 && trained {
			e.narrow = strings.Join(x.narrowness(pick(outlines[i].channels, e.order), trained), "")
		}
	}
	return faults, nil
}
