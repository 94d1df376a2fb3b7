package detect

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/parallel"
)

// A Burst is a stretch of activity.
type Burst struct {
	// Start and End are in seconds. End is just after the last active sample.
	Start float64 `json:"start"`
	End   float64 `json:"end"`
	// RMS is that of the filtered signal, in the channel's unit.
	RMS float64 `json:"rms"`
	// Cut is true if the burst touches an end of the recording or a gap in it, and so may be longer.
	Cut bool `json:"cut"`
}

// A Result is what was found in one channel.
type Result struct {
	Name string `json:"name"`
	// Bursts are in order of time, and do not touch. The slice is never nil.
	Bursts []Burst `json:"intervals"`
	// Mains is the frequency in Hz of the hum that was removed, or 0.
	Mains float64 `json:"mains,omitempty"`
	// Notes say how a setting was adapted, or why there are no bursts.
	Notes []string `json:"notes,omitempty"`
	// Warnings name what could not be searched.
	Warnings []string `json:"warnings,omitempty"`
	// Filtered is the signal that was searched, with NaN elsewhere. See Options.KeepFiltered.
	Filtered []float64 `json:"-"`
	// Criterion is set with Filtered, if the method is Runs and the level changes.
	Criterion *Criterion `json:"-"`
}

// An unfitError is the fault of a channel in which no method could find bursts.
type unfitError struct{ error }

// Recording searches each channel of a recording. A channel that is too short,
// too slowly sampled or wholly missing gets a warning, unless all of them are.
func Recording(ctx context.Context, recording *electrode.Recording, options Options) ([]Result, error) {
	return Channels(ctx, len(recording.Channels), func(dst []float64, i int) (electrode.Channel, error) {
		channel := recording.Channels[i]
		channel.Samples = append(dst[:0], channel.Samples...)
		return channel, nil
	}, options)
}

// A Loader returns channel i with a copy of its samples, in dst if that is large enough.
// It must be safe for concurrent use.
type Loader func(dst []float64, i int) (electrode.Channel, error)

// Channels is like Recording, but loads each of count channels only when its turn comes,
// so that no more than one for each worker is in memory.
func Channels(ctx context.Context, count int, load Loader, options Options) ([]Result, error) {
	type outcome struct {
		result Result
		unfit  error
	}
	var results []Result
	var unfit []error
	newWorker := func() func(int) (outcome, error) {
		var space []float64
		return func(i int) (outcome, error) {
			channel, err := load(space, i)
			if err != nil {
				return outcome{}, err
			}
			if !options.KeepFiltered {
				space = channel.Samples
			}
			result, err := searchChannel(channel, options)
			if errors.As(err, new(unfitError)) {
				return outcome{Result{Name: channel.Name, Bursts: []Burst{}, Warnings: []string{err.Error()}}, err}, nil
			}
			return outcome{result: result}, err
		}
	}
	err := parallel.Ordered(ctx, count, options.Workers, newWorker, func(i int, o outcome) error {
		results = append(results, o.result)
		if o.unfit != nil {
			unfit = append(unfit, o.unfit)
		}
		if options.Progress != nil {
			options.Progress("channels", i+1, count)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(unfit) > 0 && len(unfit) == len(results) {
		return nil, unfit[0]
	}
	return results, nil
}

// Channel searches one channel, and leaves its samples as they are.
// It searches around missing samples.
func Channel(channel electrode.Channel, options Options) (Result, error) {
	channel.Samples = slices.Clone(channel.Samples)
	return searchChannel(channel, options)
}

// searchChannel uses the channel's samples up.
func searchChannel(channel electrode.Channel, options Options) (Result, error) {
	if err := options.Validate(); err != nil {
		return Result{}, err
	}
	s, err := prepare(channel, options)
	if err != nil {
		return Result{}, fmt.Errorf("channel %s: %w", channel.Name, err)
	}
	result := Result{Name: channel.Name, Bursts: []Burst{}, Mains: s.mains}
	if spans := s.search(options); len(spans) > 0 {
		result.Bursts = s.bursts(spans, options)
		if options.KeepFiltered && options.Method == Runs {
			result.Criterion = s.criterion()
		}
	}
	for _, note := range s.notes {
		result.Notes = append(result.Notes, fmt.Sprintf("channel %s: %s", channel.Name, note))
	}
	for _, warning := range s.warnings {
		result.Warnings = append(result.Warnings, fmt.Sprintf("channel %s: %s", channel.Name, warning))
	}
	if options.KeepFiltered {
		result.Filtered = s.withGaps(len(channel.Samples))
	}
	return result, nil
}

// search returns the active spans of s.x.
func (s *signal) search(options Options) []span {
	if len(s.x) == 0 {
		s.notes = append(s.notes, "it is flat, so it has no bursts")
		return nil
	}
	power := newPower(s)
	first, changes := power.split()
	if !changes {
		s.notes = append(s.notes, "its level never changes, so it has no bursts: it is all rest, or all activity")
		return nil
	}
	switch options.Method {
	case Runs:
		return byRuns(s.x, s.rate)
	case RMS:
		return byRMS(s.x, s.rate, options)
	case Rand:
		return byShuffling(s.x, s.rate, options.Seed)
	case Bonato:
		return byDoubleThreshold(s.x, s.rate)
	}
	spans := power.bursts(first, options)
	if len(spans) == 0 {
		s.notes = append(s.notes, "it has brief spikes, but no bursts")
	}
	return spans
}
