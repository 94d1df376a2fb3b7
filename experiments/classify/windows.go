package classify

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/scanemg/scanemg/internal/settings"
)

// Windows says how a recording is cut up. Each window gives one row of features and one decision.
type Windows struct {
	// Length is that of a window, or Whole.
	Length Span `json:"length"`
	// Step is the time from one window's start to the next one's. With 0, or more than Length, windows abut.
	Step Span `json:"step,omitzero"`
	// Segments, unless 0, cuts each recording into that many equal windows, in place of a Length.
	Segments int `json:"segments"`
}

// A Span is a length of time. In a file it is text such as "250ms" or "whole".
type Span time.Duration

// Whole, as the length of a window, makes each recording one window.
const Whole Span = 0

// ParseSpan reads a duration such as "250ms" or "1.5s", or "whole".
func ParseSpan(text string) (Span, error) {
	if text == "whole" {
		return Whole, nil
	}
	duration, err := time.ParseDuration(text)
	if err != nil || duration <= 0 {
		return 0, fmt.Errorf("%.40q is not a length of time\ngive one with its unit, such as 250ms or 1.5s, or whole",
			text)
	}
	return Span(duration), nil
}

func (s Span) String() string {
	if s == Whole {
		return "whole"
	}
	return time.Duration(s).String()
}

// MarshalJSON implements json.Marshaler.
func (s Span) MarshalJSON() ([]byte, error) { return json.Marshal(s.String()) }

// UnmarshalJSON implements json.Unmarshaler.
func (s *Span) UnmarshalJSON(data []byte) (err error) {
	text := string(data) // a bare number is then refused for its lack of a unit
	_ = json.Unmarshal(data, &text)
	*s, err = ParseSpan(text)
	return err
}

func (s Span) samples(rate float64) int {
	return int(math.Round(time.Duration(s).Seconds() * rate))
}

func (w Windows) validate() error {
	if w.Segments != 0 && w.Length != Whole {
		return errors.New("windows: both length and segments are set\nkeep one of them")
	}
	if w.Length < 0 || w.Step < 0 {
		return errors.New("windows: a length or step is negative")
	}
	return settings.Within("windows: segments", w.Segments, 0, 100_000)
}

func (w Windows) String() string {
	switch {
	case w.Segments > 0:
		return fmt.Sprintf("%d segments of each recording", w.Segments)
	case w.Length == Whole:
		return "each recording whole"
	case w.Step > 0 && w.Step < w.Length:
		return fmt.Sprintf("%v, every %v", w.Length, w.Step)
	}
	return w.Length.String()
}

// stride returns the samples in a window of a set Length, and those between starts.
func (w Windows) stride(rate float64) (length, step int) {
	length = w.Length.samples(rate)
	if w.Step == 0 {
		return length, length
	}
	return length, min(max(w.Step.samples(rate), 1), length)
}

// cut returns the windows that fit in some samples: window i starts at i·step.
func (w Windows) cut(samples int, rate float64) (count, length, step int) {
	if w.Length == Whole {
		count = max(w.Segments, 1)
		return count, samples / count, samples / count
	}
	length, step = w.stride(rate)
	return (samples-length)/step + 1, length, step
}
