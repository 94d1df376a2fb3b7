package acquire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/profile"
)

// Options say how a rig was run, and what to make of its recording. The zero value suits most.
type Options struct {
	// Threshold, in the trigger's unit and from its baseline, takes every spike that passes it, upward if it is
	// positive and downward if negative. At 0 the largest regular train is found by its shape.
	Threshold float64
	// Times gives the discharges of a single take, in seconds from its first sample, so that no trigger is needed.
	Times []float64

	// PerPosition is the number of discharges at each position, where there is no position channel.
	// At 0 it is 1, or all of a take's if there are several takes.
	PerPosition int
	// Positions, unless 0, is how many positions the needle stopped at, where there is no position channel.
	Positions int
	// Step is the distance between positions in mm: positive if the needle is drawn back toward the skin.
	// At 0 it is that of the position channel, or else 0.05. Counted positions are centred on zero.
	Step float64

	// Before and After are how far a sweep reaches from the trigger, in ms. If both are 0 they are 10 and 20.
	Before, After float64
	// Invert says that the scanning needle was recorded with its sign reversed.
	Invert bool
	// Clean is how other units are removed. The default is profile.CleanMLSS.
	Clean profile.Cleaning

	Progress func(stage string, done, total int) // may be nil
}

// Validate reports an option that makes no sense for any recording.
func (o Options) Validate() error {
	const longest = 1000 // ms
	switch {
	case math.IsNaN(o.Threshold - o.Threshold):
		return fmt.Errorf("the threshold must be a finite number, not %g", o.Threshold)
	case o.Threshold != 0 && o.Times != nil:
		return errors.New("both a threshold and the discharges' times are given\ngive one of them")
	case o.PerPosition < 0 || o.Positions < 0:
		return errors.New("the number of positions, and of discharges at each, must be above 0")
	case o.Step != 0 && !(math.Abs(o.Step) >= 1e-4 && math.Abs(o.Step) <= 100):
		return fmt.Errorf("the step between positions must be 0.0001 to 100 mm, either way, not %g", o.Step)
	case !(o.Before >= 0 && o.Before <= longest && o.After >= 0 && o.After <= longest):
		return fmt.Errorf("a sweep reaches 0 to %d ms before and after the trigger, not %g and %g",
			longest, o.Before, o.After)
	}
	_, err := profile.ParseCleaning(string(o.Clean))
	return err
}

func (o Options) progress(done, total int) {
	if o.Progress != nil {
		o.Progress("Cutting sweeps", done, total)
	}
}

// An Assembly is a scan made from a rig's recording. Its time zero is the trigger.
type Assembly struct {
	// Scan is the result, and Raw the same before cleaning.
	Scan, Raw *electrode.Scan `json:"-"`
	Trigger   Trigger         `json:"trigger"`
	Placing   Placing         `json:"placing"`
	// Sweeps counts the discharges that went into the scan.
	Sweeps int `json:"sweeps"`
	// Filled lists the positions that had no sweep, and were interpolated.
	Filled  []Gap            `json:"filled"`
	Cleaned profile.Cleaning `json:"cleaned"`
	// Mains is the frequency of the hum that was removed, in Hz, or 0.
	Mains float64 `json:"mains"`
	// Warnings word each reason to doubt the scan.
	Warnings []string `json:"warnings"`

	// TriggerChannel is that of all takes, on the time axis of Trigger.
	TriggerChannel electrode.Channel `json:"-"`
}

// Faults of a recording that a caller may want to add advice to.
var (
	// ErrNoTrain reports a trigger channel on which too few discharges were found.
	ErrNoTrain = errors.New("no regular train of discharges was found")
	// ErrSwapped reports a scanning needle that looks like the trigger.
	ErrSwapped = errors.New("the trigger and the scanning needle seem to be swapped")
)

// Assemble makes a scan from a rig's recording: one take of the whole corridor, or a take for each position in the
// order of their recording. It does not change the takes, and copies no more than the sweeps of a single one.
func Assemble(ctx context.Context, takes []Take, o Options) (*Assembly, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if o.Before == 0 && o.After == 0 {
		o.Before, o.After = 10, 20
	}
	s, err := newSession(takes, o.Times == nil)
	if err != nil {
		return nil, err
	}
	if err := s.checkAlive("scanning needle's", s.needle); err != nil {
		return nil, err
	}
	a := &Assembly{TriggerChannel: s.trigger}
	a.Trigger, err = s.discharges(ctx, o)
	if err != nil {
		return nil, err
	}
	c, err := place(s, a.Trigger.Discharges, o)
	if err != nil {
		return nil, err
	}
	a.Placing = c.placing
	a.Warnings = append(append([]string{}, a.Trigger.doubts(s, c.placing == ByCounting)...), c.warnings...)
	if err := a.gather(ctx, s, c, o); err != nil {
		return nil, err
	}
	a.Scan, a.Cleaned = profile.Clean(a.Raw, cmp.Or(o.Clean, profile.CleanMLSS))
	a.Warnings = append(a.Warnings, judge(a.Raw, a.Scan, a.Filled)...)
	return a, nil
}

// discharges finds the unit's discharges, or takes those that are given.
func (s session) discharges(ctx context.Context, o Options) (t Trigger, err error) {
	if o.Times != nil {
		return s.given(o.Times)
	}
	if err := s.checkAlive("trigger", s.trigger); err != nil {
		return t, err
	}
	if slices.Equal(s.trigger.Samples, s.needle.Samples) {
		return t, errors.New("the trigger and the scanning needle are the same signal")
	}
	t, err = findTrigger(ctx, s.trigger, o.Threshold, s.joins)
	if err != nil {
		return t, err
	}
	if o.Threshold == 0 && t.Method != ByPulses {
		swapped, err := looksSwapped(ctx, s, t)
		if err != nil {
			return t, err
		}
		if swapped {
			return t, fmt.Errorf("%w: from %s to %s, %s has a steady train of one shape, and %s has not",
				ErrSwapped, s.word(0), s.word(s.duration()), s.needle.Name, s.trigger.Name)
		}
	}
	if len(t.Discharges) < leastDischarges {
		return t, fmt.Errorf("%w on the trigger channel %s, from %s to %s",
			ErrNoTrain, s.trigger.Name, s.word(0), s.word(s.duration()))
	}
	return t, nil
}

// given makes a Trigger of times in seconds.
func (s session) given(times []float64) (Trigger, error) {
	t := Trigger{Method: ByTimes}
	times = slices.Compact(slices.Sorted(slices.Values(times)))
	switch {
	case len(s.joins) > 0:
		return t, errors.New("the discharges' times serve one recording, and there are several")
	case len(times) < leastDischarges:
		return t, fmt.Errorf("there are too few discharges for a scan: %d, where it takes %d",
			len(times), leastDischarges)
	case !(times[0] >= 0 && times[len(times)-1] <= s.duration()):
		return t, fmt.Errorf("the discharges run from %g to %g s, and the recording from 0 to %.6g s\n"+
			"give their times in seconds from its first sample", times[0], times[len(times)-1], s.duration())
	}
	t.setDischarges(scaled(times, s.needle.Rate), nil, s.needle.Rate, len(s.needle.Samples))
	return t, nil
}

// gather cuts the sweeps, and joins them as the raw scan.
func (a *Assembly) gather(ctx context.Context, s session, c corridor, o Options) error {
	rate, discharges := s.needle.Rate, a.Trigger.Discharges
	lead := math.Round(o.Before * rate / 1000) // so that a sample falls on the trigger
	grid := electrode.Grid{
		First: c.first, Step: c.step, Positions: c.count,
		Start: tidy(-lead * 1000 / rate), Rate: rate, Samples: int(lead + math.Round(o.After*rate/1000)),
	}
	during := fmt.Sprintf("the %d from %s to %s",
		len(discharges), s.word(discharges[0]), s.word(discharges[len(discharges)-1]))
	if c.count < leastDischarges {
		return fmt.Errorf("there are too few discharges for a scan: %s make %s, where it takes %d",
			during, plural(c.count, "position", "positions"), leastDischarges)
	}
	const mostFilled = 2 // times the number of discharges
	if c.count > mostFilled*len(discharges) {
		return fmt.Errorf("there are too few discharges for %d positions %g mm apart: %s\n"+
			"check the position channel and its unit, or take a longer step", c.count, c.step, during)
	}
	if err := grid.Validate(); err != nil {
		return err
	}

	a.Mains = findMains(s.needle, a.Trigger.rhythm)
	cutter := cutter{session: s, grid: grid, mains: a.Mains}
	sweeps, spoiled, err := cutter.cut(ctx, discharges, c.positions, o)
	if err != nil {
		return err
	}
	if len(sweeps) < max(leastDischarges, c.count/mostFilled) {
		return fmt.Errorf(
			"too few discharges have a position and a whole sweep from %g ms before to %g ms after: %d of %s\n"+
				"look for gaps in the recording, or take shorter sweeps", o.Before, o.After, len(sweeps), during)
	}
	slices.SortStableFunc(sweeps, func(a, b Sweep) int { return cmp.Compare(a.Position, b.Position) })
	joined := joinOn(grid, sweeps)
	a.Raw, a.Sweeps, a.Filled = joined.Scan, len(sweeps), append([]Gap{}, joined.Filled...)
	// Where other sweeps stand in for it, one that the end of a file cuts short is no loss.
	if len(spoiled) > 0 && (len(a.Filled) > 0 || c.placing != ByTake && len(spoiled) > 2) {
		a.Warnings = append(a.Warnings,
			fmt.Sprintf("the scanning needle is dead, missing or cut short at %s, so %s left out",
				listSome(spoiled, s.word), plural(len(spoiled), "sweep is", "sweeps are")))
	}
	a.Warnings = append(a.Warnings, joined.Warnings()...)
	a.Warnings = append(a.Warnings, cutter.clipping(discharges)...)
	return nil
}
