package classify

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/advice"
)

// maxStreamValues bounds the samples that a stream holds, over all channels.
const maxStreamValues = 1 << 26

// A Stream labels a signal as it arrives, in constant memory.
// Its windows and their labels are those that Classify gives the same samples.
type Stream struct {
	model        *Model
	extractor    *extractor
	channels     []liveChannel
	width        int // of a frame
	length, step int // of the windows, in samples
	window       [][]float64
	row          []float32
	kept         []int // the features that the model takes
	frames       int
	doubted      bool
}

type liveChannel struct {
	name    string
	column  int
	gain    float64 // to the model's unit
	filters []*dsp.Stream
	last    float64 // the latest raw sample
	changed int     // the frame at which it last changed
}

// A LiveDecision is the label of one window of a stream.
type LiveDecision struct {
	Decision
	End    float64            `json:"end"` // s
	Scores map[string]float64 `json:"scores"`
	// OutOfRange tells that the window is far from all of the training data.
	OutOfRange bool `json:"out_of_range,omitempty"`
	// Warnings tells of a channel that has gone flat, or once of a signal unlike the training data.
	Warnings []string `json:"warnings,omitempty"`
}

// CanStream returns an error that says why the model cannot label a live signal, or nil.
func (m *Model) CanStream() error {
	_, err := m.liveExtractor()
	return err
}

func (m *Model) liveExtractor() (*extractor, error) {
	if err := m.takesRecordings(); err != nil {
		return nil, err
	}
	if m.Recipe.Scan != nil {
		return nil, errors.New("the model takes scans, which cannot be streamed")
	}
	x, err := m.newExtractor()
	switch r := m.Recipe; {
	case err != nil:
		return nil, err
	case r.Decomposition.method != nil || slices.ContainsFunc(x.stages, func(s stage) bool { return s.whole != nil }):
		return nil, advice.RetrainWithFilters.Errorf(
			"the model conditions or decomposes each recording as a whole, so it cannot take a stream")
	case !r.Causal && len(x.stages) > 0:
		return nil, advice.RetrainCausal.Errorf(
			"the model has zero-phase filters, which need samples that a stream has yet to bring")
	case r.Windows.Length == Whole:
		return nil, advice.RetrainWithWindow.Errorf(
			"the model's windows depend on a recording's length, so it cannot take a stream")
	case r.Windows.Length.samples(m.Signal.Rate) > maxStreamValues/m.Signal.Channels:
		return nil, advice.RetrainShorter.Errorf("the model's window of %v is too long for a stream", r.Windows.Length)
	}
	_, err = m.placesAmong(x.features.Columns())
	return x, err
}

// NewStream starts labelling a signal with the given channels, whose samples are ignored.
// A channel whose rate is 0 is taken to have the model's.
func (m *Model) NewStream(channels []electrode.Channel, o Options) (*Stream, error) {
	x, err := m.liveExtractor()
	if err != nil {
		return nil, err
	}
	s := &Stream{model: m, extractor: x, width: len(channels)}
	s.kept, _ = m.placesAmong(x.features.Columns()) // liveExtractor has found them
	s.length, s.step = m.Recipe.Windows.stride(m.Signal.Rate)
	var shape outline
	for _, channel := range channels {
		c := outlineOf(electrode.Channel{Name: channel.Name, Unit: channel.Unit})
		c.rate, c.samples = m.Signal.Rate, math.MaxInt32
		shape.channels = append(shape.channels, c)
	}
	order, faults, warnings := x.admit(shape, true)
	if len(faults) > 0 {
		return nil, fmt.Errorf("the stream: %w", faults[0])
	}
	for _, column := range order {
		channel := channels[column]
		if channel.Rate != 0 && !sameRate(channel.Rate, m.Signal.Rate) {
			return nil, fmt.Errorf("the stream is at %g Hz, and the model at %g Hz; a stream is not resampled\n"+
				"retrain with rate = %[1]g in the recipe", channel.Rate, m.Signal.Rate)
		}
		channel.Samples = []float64{1}
		if m.Signal.Unit != "" {
			recordings.ToMicrovolts(&channel)
		}
		live := liveChannel{name: channel.Name, column: column, gain: channel.Samples[0]}
		for _, stage := range x.stages {
			live.filters = append(live.filters, stage.filter.NewStream())
		}
		s.channels, s.window = append(s.channels, live), append(s.window, make([]float64, 0, s.length))
	}
	for _, warning := range warnings {
		o.warn("the stream: " + warning)
	}
	return s, nil
}

// Push takes the next sample of each channel. It returns a decision if that completes a window, and else nil.
func (s *Stream) Push(frame []float64) (*LiveDecision, error) {
	if len(frame) != s.width {
		return nil, fmt.Errorf("sample %d has %s, not %d", s.frames+1, count(len(frame), "value"), s.width)
	}
	for _, c := range s.channels {
		if !(math.Abs(frame[c.column]) <= math.MaxFloat64) {
			return nil, fmt.Errorf("sample %d of channel %s is missing or not a finite number", s.frames+1, c.name)
		}
	}
	for i := range s.channels {
		c := &s.channels[i]
		if frame[c.column] != c.last {
			c.last, c.changed = frame[c.column], s.frames
		}
		s.window[i] = append(s.window[i], c.last*c.gain)
		newest := s.window[i][len(s.window[i])-1:]
		for _, filter := range c.filters {
			if s.frames == 0 {
				filter.Settle(newest[0])
			}
			filter.Process(newest, newest)
		}
	}
	s.frames++
	if len(s.window[0]) < s.length {
		return nil, nil
	}
	decision, err := s.decide()
	for i, samples := range s.window {
		s.window[i] = samples[:copy(samples, samples[s.step:])]
	}
	return decision, err
}

func (s *Stream) decide() (_ *LiveDecision, err error) {
	m, first := s.model, s.frames-s.length
	start := float64(first) / m.Signal.Rate
	s.row, err = s.extractor.features.Extract(s.row, s.window)
	if err != nil {
		return nil, fmt.Errorf("window at %g s: %w", start, err)
	}
	row := pick(s.row, s.kept)
	scores := m.fitted.Scores(row)
	d := &LiveDecision{
		Decision: Decision{start, className(m.Classes(), classifier.Best(scores))},
		End:      float64(s.frames) / m.Signal.Rate, Scores: m.byClass(scores),
	}
	for _, c := range s.channels {
		if c.changed <= first && c.changed > first-s.step { // this is the first window that is flat throughout
			d.Warnings = append(d.Warnings, fmt.Sprintf("channel %s is dead from %g s: every sample is %g",
				c.name, float64(c.changed)/m.Signal.Rate, c.last))
		}
	}
	// Single windows scatter more than the recordings that set the model's own reach.
	d.OutOfRange = m.fitted.Distance(row) > longestReach
	if d.OutOfRange && !s.doubted {
		d.Warnings, s.doubted = append(d.Warnings, strangeWarning), true
	}
	return d, nil
}

// Finish returns an error if the signal ended before its first window did.
func (s *Stream) Finish() error {
	if s.frames < s.length {
		return fmt.Errorf("the stream ended after %s, and a window needs %d", count(s.frames, "sample"), s.length)
	}
	return nil
}
