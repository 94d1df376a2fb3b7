package classify

import (
	"errors"
	"fmt"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/settings"
)

// Conditioning lists what is done to each channel, in order, once it has the recipe's rate.
// It is made by ParseRecipe.
type Conditioning []step

// A step is one kind of conditioning, with its settings.
type step interface {
	// prepare checks the settings against the rate, and readies the step for one goroutine.
	prepare(rate float64) (stage, error)
}

// A stage is a step that is ready to run: a filter, or else a function of the whole signal.
type stage struct {
	filter dsp.Filter
	// whole, if not nil, may change its argument. It rules out live use.
	whole    func(x []float64) ([]float64, error)
	shortest int    // samples that whole needs
	warning  string // how the settings had to be adapted to the rate
}

// steps holds each step under its name in a recipe. A step's file adds it.
var steps = settings.Registry[step]{Key: "step"}

// MarshalJSON implements json.Marshaler.
func (c Conditioning) MarshalJSON() ([]byte, error) { return steps.EncodeList(c) }

// UnmarshalJSON reads a list of objects, each with the name of a "step" and that step's settings.
func (c *Conditioning) UnmarshalJSON(data []byte) (err error) {
	*c, err = steps.DecodeList(data)
	return err
}

// apply conditions a whole signal, in place where it can. A causal filter starts
// settled on the first sample, as it does in a stream, so an offset causes no transient.
func (s stage) apply(x []float64, causal bool) ([]float64, error) {
	switch {
	case s.whole != nil:
		return s.whole(x)
	case causal:
		stream := s.filter.NewStream()
		stream.Settle(x[0])
		return stream.Process(x, x), nil
	}
	return s.filter.ZeroPhase(x, x)
}

// needs returns the least number of samples that apply takes.
func (s stage) needs(causal bool) int {
	if s.whole == nil && !causal {
		return 6*len(s.filter) + 4
	}
	return s.shortest
}

func init() {
	steps.Add("notch", func() step { return &notch{Frequency: 50, Width: 2, Harmonics: 1} })
	steps.Add("butterworth", func() step { return &butterworth{Order: 4} })
	steps.Add("elliptic", func() step { return &elliptic{Order: 4, Ripple: 0.5, Attenuation: 51} })
}

type notch struct {
	Frequency float64 `json:"frequency"`
	Width     float64 `json:"width"`
	Harmonics int     `json:"harmonics"`
}

func (n *notch) prepare(rate float64) (stage, error) {
	if err := settings.Within("harmonics", n.Harmonics, 1, 100); err != nil {
		return stage{}, err
	}
	if n.Frequency+n.Width >= rate/2 {
		return stage{
			warning: fmt.Sprintf("the notch at %g Hz is left out, as the sampling rate is %g Hz", n.Frequency, rate),
		}, nil
	}
	filter, err := dsp.Notch(n.Frequency, n.Width, n.Harmonics, rate)
	return stage{filter: filter}, err
}

// edges are those of a pass band, in Hz. One that is 0 is open.
type edges struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
	// Adapt opens an upper edge that the rate leaves no room for, as the recording
	// then holds nothing above it to remove. Otherwise such an edge is a fault.
	Adapt bool `json:"adapt"`
}

func (e edges) design(rate float64, filter func(dsp.Band) (dsp.Filter, error)) (s stage, err error) {
	band := dsp.Band{Low: e.Low, High: e.High}
	if band == (dsp.Band{}) {
		return s, errors.New("the band has no edge\nset low, high or both, in Hz")
	}
	if band.High >= rate/2 && band.Low < band.High {
		if !e.Adapt {
			return s, fmt.Errorf("high is %g Hz, and must be below %g Hz, half the sampling rate\n"+
				"lower it, or set adapt = true to drop it at such rates", band.High, rate/2)
		}
		s.warning = fmt.Sprintf("the filter's upper edge of %g Hz is left out, as the sampling rate is %g Hz",
			band.High, rate)
		band.High = 0
		if band.Low == 0 {
			return s, nil
		}
	}
	s.filter, err = filter(band)
	return s, err
}

type butterworth struct {
	edges
	Order int `json:"order"`
}

func (b *butterworth) prepare(rate float64) (stage, error) {
	return b.design(rate, func(band dsp.Band) (dsp.Filter, error) { return dsp.Butterworth(b.Order, band, rate) })
}

type elliptic struct {
	edges
	Order       int     `json:"order"`
	Ripple      float64 `json:"ripple"`      // dB
	Attenuation float64 `json:"attenuation"` // dB
}

func (e *elliptic) prepare(rate float64) (stage, error) {
	return e.design(rate, func(band dsp.Band) (dsp.Filter, error) {
		return dsp.Elliptic(e.Order, e.Ripple, e.Attenuation, band, rate)
	})
}
