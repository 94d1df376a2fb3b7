package acquire

import (
	"context"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/electrode"
)

// A Method is the way in which discharges were found.
type Method string

// The methods.
const (
	ByShape     Method = "shape"     // the largest regular train of a needle
	ByPulses    Method = "pulses"    // the leading edges of square pulses
	ByThreshold Method = "threshold" // every spike that passes Options.Threshold
	ByTimes     Method = "times"     // Options.Times
)

// A Trigger is what was found on the trigger channel. Its times are in seconds from the first sample;
// several takes follow each other, with a short gap.
type Trigger struct {
	Method     Method    `json:"method"`
	Discharges []float64 `json:"discharges"`
	// Rejected holds the spikes that are not the unit's, and at least a fifth of its size.
	Rejected []float64 `json:"rejected"`
	// Rate is the median firing rate in Hz, or 0 if the takes are too short to tell.
	Rate   float64 `json:"rate"`
	Pauses []Pause `json:"pauses"`
	// Jumps holds the times at which the spike changes abruptly.
	Jumps []float64 `json:"jumps"`

	rhythm rhythm
}

// findTrigger finds the discharges on a channel, of which there may be none.
func findTrigger(ctx context.Context, channel electrode.Channel, threshold float64, joins []float64) (Trigger, error) {
	x, rate := channel.Samples, channel.Rate
	joins = scaled(joins, rate)
	var found Trigger
	var places []float64
	rest, height, isPulses := pulseLevels(x)
	switch {
	case isPulses:
		found.Method, places = ByPulses, crossings(x, rate, height/2, func([]float64) float64 { return rest })
	case threshold != 0:
		var sample []float64
		found.Method = ByThreshold
		places = crossings(x, rate, threshold, func(stretch []float64) float64 {
			sample = sampleOf(sample, stretch, 51)
			return medianInPlace(sample)
		})
		alignCrossings(x, rate, threshold, places)
	default:
		f, err := newFinder(ctx, x, rate, joins)
		if err != nil {
			return found, err
		}
		found.Method = ByShape
		if t := f.largestTrain(); t != nil {
			places, found.Jumps = t.places(), scaled(f.jumps(t), 1/rate)
			f.centre(places, t.template)
			for _, m := range t.others {
				found.Rejected = append(found.Rejected, m.at/rate)
			}
		}
	}
	found.setDischarges(places, joins, rate, len(x))
	return found, ctx.Err()
}

// setDischarges takes the discharges' places in a channel of so many samples.
func (t *Trigger) setDischarges(places, joins []float64, rate float64, samples int) {
	t.Discharges, t.rhythm = scaled(places, 1/rate), newRhythm(places, joins, rate)
	if t.rhythm.known() {
		t.Rate = rate / median(t.rhythm.intervals)
	}
	t.Pauses = append([]Pause{}, t.rhythm.pauses(samples)...)
	t.Rejected, t.Jumps = append([]float64{}, t.Rejected...), append([]float64{}, t.Jumps...)
}

func scaled(values []float64, factor float64) []float64 {
	products := make([]float64, len(values))
	for i, value := range values {
		products[i] = factor * value
	}
	return products
}

// coverage returns the share of a recording of that duration in which the unit was followed.
func (t Trigger) coverage(duration float64) float64 {
	if len(t.Discharges) < leastDischarges {
		return 0
	}
	share := 1.0
	for _, pause := range t.Pauses {
		share -= (pause.End - pause.Start) / duration
	}
	if files := len(t.rhythm.joins) + 1; files > 1 {
		share *= min(float64(len(t.Discharges)-len(t.rhythm.intervals))/float64(files), 1)
	}
	return share
}

// doubts words what may be wrong with the train. If positions are counted, each discharge matters.
func (t Trigger) doubts(s session, counted bool) (warnings []string) {
	const longPause = 3 // discharges
	var slips []Pause
	var losses []string
	for _, pause := range t.Pauses {
		if pause.Missed < longPause {
			slips = append(slips, pause)
		} else {
			losses = append(losses, t.describeLoss(s, pause))
		}
	}
	advice := "\nthe positions that the needle passed then have no sweeps"
	if counted {
		advice = "\nthe positions are counted as if the needle had waited: if it did not, those beyond are wrong"
	}
	if len(losses) > 0 {
		warnings = append(warnings, "the trigger is "+listSome(losses, func(loss string) string { return loss })+advice)
	}
	if len(slips) > 0 && counted {
		where := listSome(slips, func(p Pause) string { return s.word((p.Start + p.End) / 2) })
		warnings = append(warnings, "a discharge seems to be missing near "+where+advice)
	}
	if len(t.Jumps) > 0 {
		warnings = append(warnings,
			fmt.Sprintf("the trigger's spike changes abruptly at %s, where it may jump to another unit\n"+
				"if it does, the scan is of two units", listSome(t.Jumps, s.word)))
	}
	// Of many intervals a few are short by chance, but none is very short.
	const short, veryShort = 0.45, 0.22 // of the usual one
	crowded := t.rhythm.soonerThan(short)
	if len(crowded) <= 1+len(t.Discharges)/25 {
		crowded = t.rhythm.soonerThan(veryShort)
	}
	if len(crowded) > 0 && (counted || len(crowded) > len(t.Discharges)/50) {
		warnings = append(warnings, fmt.Sprintf("the trigger fires too soon for one unit at %s\n"+
			"those may be double discharges, or another unit's", listSome(crowded, s.word)))
	} else if t.rhythm.known() && !t.rhythm.regular() {
		warnings = append(warnings, fmt.Sprintf("the trigger is too irregular for one unit, from %s to %s",
			s.word(t.Discharges[0]), s.word(t.Discharges[len(t.Discharges)-1])))
	}
	return warnings
}

func (t Trigger) describeLoss(s session, pause Pause) string {
	first, _ := slices.BinarySearch(t.Rejected, pause.Start)
	end, _ := slices.BinarySearch(t.Rejected, pause.End)
	text := fmt.Sprintf("lost from %s to %s (about %d discharges)",
		s.word(pause.Start), s.word(pause.End), pause.Missed)
	if end-first > max(pause.Missed/2, 2) {
		text += " while another unit fires"
	}
	return text
}
