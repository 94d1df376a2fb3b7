package content

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/internal/textable"
)

// Select returns the named channels, or the usual ones if there are no names.
// With a trial, from 1, each array gives that row as one channel.
// The samples may share memory with the content.
func (c *Content) Select(names []string, trial int) ([]electrode.Channel, error) {
	return (&selection{Content: c, trial: trial}).pick(names)
}

func (s *selection) pick(names []string) ([]electrode.Channel, error) {
	if s.trial > 0 && len(s.Arrays) == 0 {
		return nil, s.errNoTrials()
	}
	if len(names) == 0 {
		return s.usual()
	}
	var chosen []electrode.Channel
	for _, name := range names {
		channels, err := s.find(strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, channels...)
		if err := CheckSize(len(chosen), int64(len(chosen))*int64(Longest(channels))); err != nil {
			return nil, err
		}
	}
	return chosen, nil
}

// lookUp prefers an exact name to one that differs in case.
func lookUp[T any](items []T, name string, nameOf func(T) string) (found T, ok bool) {
	for _, item := range items {
		if nameOf(item) == name {
			return item, name != ""
		} else if !ok && strings.EqualFold(nameOf(item), name) {
			found, ok = item, true
		}
	}
	return found, ok
}

type selection struct {
	*Content
	trial    int
	defaults []electrode.Channel
	// chosen takes what is learnt of arrays on the way. If it is nil they are taken as they stand.
	chosen *Content
}

func (s *selection) usual() (_ []electrode.Channel, err error) {
	if s.defaults != nil {
		return s.defaults, nil
	}
	if len(s.Channels) > 0 && s.trial == 0 {
		s.defaults = slices.Clone(s.Channels)
		return s.defaults, nil
	}
	signals, codes := s.signals()
	for _, array := range codes {
		if s.chosen != nil {
			s.chosen.Doubt(SettingChannels,
				array.Name+" holds whole numbers that seldom or never change, as labels do, and is left out")
		}
	}
	for _, array := range signals {
		channels, err := s.signalsOf(array)
		if err != nil {
			return nil, err
		}
		s.defaults = append(s.defaults, channels...)
	}
	return s.defaults, CheckSize(len(s.defaults), 0)
}

// channelsOf splits an array into channels. Without a trial, time runs along its longer axis.
func (s *selection) channelsOf(a Array) ([]electrode.Channel, error) {
	switch {
	case a.Trials > 0 && s.trial > a.Trials:
		return nil, fmt.Errorf("there is no trial %d, as %s has %d", s.trial, a.title(), a.Trials)
	case a.Trials > 0 && s.trial == 0 && s.chosen == nil:
		return nil, fmt.Errorf("%s has three dimensions\nsave one of its pages, or their mean", a.title())
	case a.Trials > 0:
		a = a.Transposed()
	case s.trial > 0:
		a = asTrials(a)
		if s.trial > a.Rows {
			return nil, fmt.Errorf("there is no trial %d, as %s has %d rows", s.trial, a.title(), a.Rows)
		}
		a.Values, a.Rows = a.Row(s.trial-1), 1
	case a.Rows >= a.Columns:
		a = a.Transposed()
	}
	if err := CheckSize(a.Rows, 0); err != nil {
		return nil, err
	}
	channels := Numbered(a.Rows)
	for i, samples := range a.AllRows() {
		c := &channels[i]
		c.Unit, c.Rate, c.Samples = a.Unit, a.Rate, samples
		if a.Trials > 0 && s.trial > 0 {
			length := a.Columns / a.Trials
			c.Samples = c.Samples[(s.trial-1)*length:][:length:length]
		}
		if a.Name != "" && a.Rows == 1 {
			c.Name = a.Name
		} else if a.Name != "" {
			c.Name = a.Name + ":" + c.Name
		}
	}
	return channels, nil
}

// signalsOf is channelsOf, less the times and counters, and with the rate that they give.
func (s *selection) signalsOf(a Array) ([]electrode.Channel, error) {
	channels, err := s.channelsOf(a)
	if err != nil || s.chosen == nil || len(channels) == 0 {
		return channels, err
	}
	channels = s.withoutEdges(a, channels)
	if a.Trials > 0 && s.trial == 0 {
		s.markTrials(a, channels[0].Rate)
	}
	return channels, nil
}

// find returns the channels that one name stands for: a variable, a channel, a number, a range such as 1-4,
// or a difference such as EXG1-EXG2.
func (s *selection) find(name string) ([]electrode.Channel, error) {
	if channels, err := s.findPlain(name); channels != nil || err != nil {
		return channels, err
	}
	usual, err := s.usual()
	if err != nil {
		return nil, err
	}
	from, to, isRange := strings.Cut(name, "-")
	if !isRange {
		to = from
	}
	first, firstErr := strconv.Atoi(from)
	last, lastErr := strconv.Atoi(to)
	if firstErr == nil && lastErr == nil {
		if first < 1 || last < first || last > len(usual) {
			return nil, fmt.Errorf("there is no channel %s\nthe channels are numbered from 1 to %d", name, len(usual))
		}
		return usual[first-1 : last], nil
	}
	for i := range len(name) {
		if name[i] == '-' {
			plus, _ := s.findPlain(strings.TrimSpace(name[:i]))
			minus, _ := s.findPlain(strings.TrimSpace(name[i+1:]))
			if len(plus) == 1 && len(minus) == 1 {
				return difference(plus[0], minus[0])
			}
		}
	}
	return nil, s.unknown(name, usual)
}

// findPlain returns nil if nothing has the name.
func (s *selection) findPlain(name string) ([]electrode.Channel, error) {
	isChannel := func(c electrode.Channel) bool { return c.Name == name }
	if array, ok := s.array(name); ok && !slices.ContainsFunc(s.Channels, isChannel) {
		return s.signalsOf(array)
	}
	among := slices.Concat(s.Channels, s.Spare)
	if s.trial > 0 {
		among = nil
	}
	if variable, _, ok := strings.Cut(name, ":"); ok {
		if array, ok := s.array(variable); ok {
			among, _ = s.signalsOf(array)
			if s.chosen != nil {
				among = slices.Concat(among, s.chosen.Spare)
			}
		}
	}
	withoutUnit, _ := textable.SplitHeading(name)
	for _, name := range []string{name, withoutUnit} {
		if channel, ok := lookUp(among, name, func(c electrode.Channel) string { return c.Name }); ok {
			return []electrode.Channel{channel}, nil
		}
	}
	return nil, nil
}

func (s *selection) unknown(name string, usual []electrode.Channel) error {
	if what, ok := s.Unreadable[name]; ok {
		return fmt.Errorf("the variable %s is %s, not a matrix of real numbers\n"+
			"save the signal as a vector or a matrix", name, what)
	}
	var choices []string
	if len(s.Channels) == 0 && (len(s.Unreadable) > 0 || len(s.Arrays) > 0 && s.Arrays[0].Name != "") {
		for _, array := range s.Arrays {
			choices = append(choices, array.Name)
		}
		if choices == nil {
			choices = slices.Sorted(maps.Keys(s.Unreadable))
		}
		return suggest.Unknown("variable", name, choices)
	}
	for _, channel := range slices.Concat(usual, s.Spare) {
		choices = append(choices, channel.Name)
	}
	return suggest.Unknown("channel", name, choices)
}

func difference(plus, minus electrode.Channel) ([]electrode.Channel, error) {
	if plus.Rate != minus.Rate || plus.Unit != minus.Unit || len(plus.Samples) != len(minus.Samples) {
		return nil, errors.New("cannot subtract " + minus.Name + " from " +
			plus.Name + ": they differ in rate, unit or length")
	}
	plus.Name, plus.Samples = plus.Name+"-"+minus.Name, slices.Clone(plus.Samples)
	for i, value := range minus.Samples {
		plus.Samples[i] -= value
	}
	return []electrode.Channel{plus}, nil
}
