package acquire

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/textable"
)

// A Take is one unbroken recording of a rig. Its channels start together, and may differ in rate.
type Take struct {
	// Name, such as that of its file, is used in messages.
	Name string
	// Trigger is the trigger needle, or a channel of pulses, in any unit. It may be empty if Options.Times is given.
	Trigger electrode.Channel
	// Needle is the scanning needle. Its unit must be a voltage.
	Needle electrode.Channel
	// Position is optional. It is in mm, unless its unit is another length.
	Position electrode.Channel
}

// ErrUnknownUnit reports a scanning needle whose samples cannot be turned into µV.
var ErrUnknownUnit = errors.New("the scanning needle's unit is unknown, or no voltage")

// A session is all takes on one time axis, with missing samples between them.
type session struct {
	trigger, needle, position electrode.Channel
	names                     []string
	joins                     []float64 // the time at which each take but the first starts, s
}

// takeGap is the least time between two takes, in seconds.
const takeGap = 0.02

func newSession(takes []Take, needsTrigger bool) (session, error) {
	if len(takes) == 0 {
		return session{}, errors.New("there is no recording")
	}
	for _, take := range takes {
		if err := take.check(takes[0], needsTrigger); err != nil {
			return session{}, take.named(err, len(takes))
		}
	}
	first := takes[0]
	s := session{trigger: first.Trigger, needle: first.Needle, position: first.Position, names: []string{first.Name}}
	for _, take := range takes[1:] {
		start := s.duration() + takeGap
		s.names, s.joins = append(s.names, take.Name), append(s.joins, start)
		s.trigger.Samples = extend(s.trigger, start, take.Trigger, len(s.joins) == 1)
		s.needle.Samples = extend(s.needle, start, take.Needle, len(s.joins) == 1)
		s.position.Samples = extend(s.position, start, take.Position, len(s.joins) == 1)
	}
	return s, nil
}

// extend appends a take's channel at a time. If the samples so far are borrowed, it copies them.
func extend(channel electrode.Channel, start float64, more electrode.Channel, borrowed bool) []float64 {
	samples := channel.Samples
	if len(samples) == 0 {
		return nil
	}
	if borrowed {
		samples = slices.Clip(samples)
	}
	for first := int(math.Round(start * channel.Rate)); len(samples) < first; {
		samples = append(samples, math.NaN())
	}
	return append(samples, more.Samples...)
}

func (t Take) named(err error, takes int) error {
	if takes == 1 {
		return err
	}
	return fmt.Errorf("%s: %w", t.Name, err)
}

// check reports a take that cannot be used, or that differs from the first.
func (t Take) check(first Take, needsTrigger bool) error {
	if textable.Microvolts(t.Needle.Unit) == 0 {
		return ErrUnknownUnit
	}
	for _, c := range []struct {
		role       string
		own, first electrode.Channel
		needed     bool
		lowestRate float64
	}{
		{"scanning needle", t.Needle, first.Needle, true, 1000},
		{"trigger", t.Trigger, first.Trigger, needsTrigger, 500},
		{"position", t.Position, first.Position, len(first.Position.Samples) > 0, 1},
	} {
		switch {
		case len(c.own.Samples) == 0 && !c.needed:
		case len(c.own.Samples) == 0:
			return fmt.Errorf("the %s channel has no samples", c.role)
		case !(c.own.Rate >= c.lowestRate && c.own.Rate <= 1e6):
			return fmt.Errorf("the %s channel's rate must be %g Hz to 1 MHz, not %g Hz",
				c.role, c.lowestRate, c.own.Rate)
		case math.Abs(c.own.Rate-c.first.Rate) > 1e-4*c.first.Rate || c.own.Unit != c.first.Unit:
			return fmt.Errorf("the %s channel is at %g Hz in %q, but at %g Hz in %q in %s",
				c.role, c.own.Rate, c.own.Unit, c.first.Rate, c.first.Unit, first.Name)
		}
	}
	return nil
}

// duration returns that of the longest channel, in seconds.
func (s session) duration() (longest float64) {
	for _, channel := range []electrode.Channel{s.trigger, s.needle, s.position} {
		if len(channel.Samples) > 0 {
			longest = max(longest, float64(len(channel.Samples))/channel.Rate)
		}
	}
	return longest
}

// takeAt returns the index of the take that holds a time.
func (s session) takeAt(time float64) int { return sort.SearchFloat64s(s.joins, time+takeGap/2) }

// word returns a time as a user would look for it.
func (s session) word(time float64) string {
	if len(s.joins) == 0 {
		return fmt.Sprintf("%.2f s", time)
	}
	take := s.takeAt(time)
	if take > 0 {
		time -= s.joins[take-1]
	}
	return fmt.Sprintf("%.2f s of %s", time, s.names[take])
}

// checkAlive reports a channel that never changes.
func (s session) checkAlive(role string, channel electrode.Channel) error {
	if low, high := extremes(channel.Samples); low < high {
		return nil
	}
	return fmt.Errorf("the %s channel %s is flat from %s to %s\ncheck the channel's name, and its cable",
		role, channel.Name, s.word(0), s.word(s.duration()))
}
