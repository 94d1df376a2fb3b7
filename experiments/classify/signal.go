package classify

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/internal/advice"
)

// A Signal describes the recordings that features were taken from, and so those that a model takes.
type Signal struct {
	Channels int `json:"channels"`
	// Names holds the channels' names, if all recordings agreed on them.
	Names []string `json:"names,omitempty"`
	// Rate is that at which features are taken, and RecordedRate the lowest of the recordings, in Hz.
	Rate         float64 `json:"rate"`
	RecordedRate float64 `json:"recorded_rate"`
	// Bandwidth is the lowest frequency at which a recording's spectrum had fallen by 70 dB or ended, in Hz.
	Bandwidth float64 `json:"bandwidth,omitempty"`
	// Unit is "µV", or empty when the recordings had no known unit.
	Unit string `json:"unit,omitempty"`
}

func (s Signal) String() string {
	channels := count(s.Channels, "channel")
	if len(s.Names) > 0 {
		channels += " (" + abridge(s.Names, 8) + ")"
	}
	return fmt.Sprintf("%s at %g Hz, in %s", channels, s.Rate, cmp.Or(s.Unit, "an unknown unit"))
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
	s = Signal{
		Channels:     commonest(counts),
		Rate:         cmp.Or(rate, commonest(rates)),
		RecordedRate: slices.Min(rates),
		Bandwidth:    narrowest(all),
	}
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
		counts[value]++
		if counts[value] > most {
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
		return nil, advice.GiveChannels.Errorf("it has %s (%s), not %d",
			count(len(names), "channel"), abridge(names, 10), s.Channels)
	}
	order := make([]int, len(names))
	for i := range order {
		order[i] = i
	}
	return order, nil
}
