package content

import (
	"fmt"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/electrode"
)

// Choose returns a content that has only the named channels, or the usual ones if there are no names. A trial,
// from 1, takes one of the Parts or one trial of each array. Unlike Select, it sets aside the times and counters
// at the edges of a matrix. The samples may share memory with c.
func (c *Content) Choose(names []string, trial int) (*Content, error) {
	parts := c.trialParts(names)
	if parts != nil && trial > len(parts) {
		return nil, fmt.Errorf("there is no trial %d, as the file has %d", trial, len(parts))
	}
	if parts != nil && trial > 0 {
		return parts[trial-1].Choose(names, 0)
	}
	chosen := &Content{Doubts: slices.Clone(c.Doubts), Untimed: slices.Clone(c.Untimed)}
	chosen.Annotations = slices.Clone(c.Annotations)
	var err error
	chosen.Channels, err = (&selection{Content: c, trial: trial, chosen: chosen}).pick(names)
	return chosen, err
}

// trialParts returns the parts that trials stand for, or nil if they stand for those of arrays.
func (c *Content) trialParts(names []string) []*Content {
	switch {
	case c.namesArray(names):
		return nil
	case c.Parts == nil && c.Layout != "":
		return []*Content{c}
	}
	return c.Parts
}

func (c *Content) namesArray(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool {
		variable, _, _ := strings.Cut(strings.TrimSpace(name), ":")
		_, ok := c.array(variable)
		return ok
	})
}

// withoutEdges sets aside the first and the last of a matrix's channels where they hold times or count the samples.
func (s *selection) withoutEdges(a Array, channels []electrode.Channel) []electrode.Channel {
	isRamp := func(channel electrode.Channel) bool {
		return len(channel.Samples) >= FewestTelling && LooksLikeTimes(channel.Samples)
	}
	isSignal := func(channel electrode.Channel) bool { return !isRamp(channel) }
	var times electrode.Channel
	for _, atStart := range []bool{true, true, false} { // a counter may precede the times
		if len(channels) < 2 {
			break
		}
		edge, rest := channels[len(channels)-1], channels[:len(channels)-1]
		if atStart {
			edge, rest = channels[0], channels[1:]
		}
		counts := Counts(edge.Samples)
		if !counts && !isRamp(edge) || !slices.ContainsFunc(rest, isSignal) {
			continue
		}
		if !counts && times.Samples == nil {
			times = electrode.Channel{Name: "the time column " + edge.Name, Samples: edge.Samples}
		}
		channels, s.chosen.Spare = rest, append(s.chosen.Spare, edge)
	}
	if last := channels[len(channels)-1]; len(channels) > 1 && a.Unit == "" {
		s.chosen.doubtCodes(last)
	}
	if times.Samples == nil {
		times = a.Times
	}
	rate := s.chosen.Weigh(a.Rate, a.Stated, times)
	for i := range channels {
		channels[i].Rate = rate
	}
	return channels
}

// markTrials says that an array's trials were joined, and where each lies.
func (s *selection) markTrials(a Array, rate float64) {
	length := a.Rows / a.Trials
	s.chosen.Doubt(SettingTrial,
		fmt.Sprintf("%s is read as %d trials of %d channels and %d samples, which are joined end to end",
			a.title(), a.Trials, a.Columns, length))
	if len(s.chosen.Annotations)+len(s.chosen.Untimed) > 0 {
		return
	}
	for trial := range a.Trials {
		s.chosen.annotate(rate, Word{trial * length, fmt.Sprint("trial ", trial+1)})
	}
}
