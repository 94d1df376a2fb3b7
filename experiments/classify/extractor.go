package classify

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/advice"
)

const microvolts = "µV"

// An origin is all that shapes the rows of features. Tables and models store it.
type origin struct {
	Recipe Recipe `json:"recipe"`
	Signal Signal `json:"signal"`
	Seed   uint64 `json:"seed"` // of a decomposition's noise
}

// An extractor turns recordings into rows. Each goroutine needs its own.
type extractor struct {
	origin
	stages   []stage
	features *features.WindowExtractor
}

// newExtractor checks the recipe against the signal.
func (o origin) newExtractor() (*extractor, error) {
	x, rate := &extractor{origin: o}, o.Signal.Rate
	fail := func(part string, err error) (*extractor, error) {
		return nil, SettingsError{fmt.Errorf("recipe %s at %g Hz: %s: %w", o.Recipe.Name, rate, part, err)}
	}
	if !(rate > 0 && rate <= maxRate) || o.Signal.Channels < 1 || o.Signal.Channels > classifier.MaxFeatures {
		return nil, fmt.Errorf("%d channels at %g Hz cannot be classified\nthe limits are %d channels and %g Hz",
			o.Signal.Channels, rate, classifier.MaxFeatures, maxRate)
	}
	for _, step := range o.Recipe.Conditioning {
		stage, err := step.prepare(rate)
		if err != nil {
			return fail(steps.Name(step), err)
		}
		x.stages = append(x.stages, stage)
	}

	var names []string
	for channel := range o.Signal.Channels {
		names = append(names, fmt.Sprint("ch", channel+1))
	}
	if method := o.Recipe.Decomposition.method; method != nil {
		parts, err := method.parts()
		if err != nil {
			return fail("decomposition", err)
		}
		channels := names
		names = nil
		for _, channel := range channels {
			for _, part := range parts {
				names = append(names, channel+"."+part)
			}
		}
	}
	var err error
	x.features, err = features.NewWindowExtractor(o.Recipe.Features, features.WindowSignal{
		Channels: names, Rate: rate, Unit: o.Signal.Unit,
	})
	if err != nil {
		return fail("features", err)
	}
	if count := len(x.features.Columns()); count > classifier.MaxFeatures {
		return fail("features", fmt.Errorf("there are %d, and the limit is %d\nuse fewer channels or features",
			count, classifier.MaxFeatures))
	}
	if length := o.Recipe.Windows.Length; length != Whole && length.samples(rate) < x.features.Shortest() {
		shortest := x.features.Shortest()
		lengthen := advice.LengthenWindow.Before(fmt.Sprintf("%.0fms", math.Ceil(1000*float64(shortest)/rate)))
		err := lengthen.Errorf("%v is %d samples, and the features need %d", length, length.samples(rate), shortest)
		return fail("windows", err)
	}
	return x, nil
}

// shortest returns the least number of samples in a recording, at the signal's rate, and what needs them.
func (x *extractor) shortest() (samples int, need string) {
	w := x.Recipe.Windows
	samples, need = w.Length.samples(x.Signal.Rate), "the window"
	if w.Length == Whole {
		samples, need = max(w.Segments, 1)*x.features.Shortest(), "the features"
	}
	for _, stage := range x.stages {
		if needed := stage.needs(x.Recipe.Causal); needed > samples {
			samples, need = needed, "the conditioning"
		}
	}
	return samples, need
}

// windowed holds the features of one recording.
type windowed struct {
	starts []float64 // s from the recording's start
	rows   [][]float32
}

// extract takes channels that have passed the survey, in the signal's order, and does not change them.
// No window of a set length spans a gap. Windows that depend on the recording's length cut what is left, joined.
func (x *extractor) extract(ctx context.Context, channels []electrode.Channel) (w windowed, err error) {
	pieces := x.pieces(channels)
	if len(pieces) == 0 {
		return w, errors.New("the file has changed since it was checked")
	}
	var joined [][]float64
	var origins []pieceOrigin
	for _, p := range pieces {
		signals, err := x.conditionAll(ctx, p.channels)
		if err != nil {
			return w, err
		}
		switch origin := (pieceOrigin{seconds: p.start}); {
		case x.Recipe.Windows.Length != Whole:
			if err := x.addWindows(ctx, &w, signals, []pieceOrigin{origin}); err != nil {
				return w, err
			}
		case joined == nil:
			joined, origins = signals, []pieceOrigin{origin}
		default:
			origins = append(origins, pieceOrigin{len(joined[0]), p.start})
			for c := range joined {
				joined[c] = append(joined[c], signals[c]...)
			}
		}
	}
	if joined != nil {
		err = x.addWindows(ctx, &w, joined, origins)
	}
	return w, err
}

// A pieceOrigin says at which time of the recording a sample of conditioned signals lies.
type pieceOrigin struct {
	sample  int
	seconds float64
}

// conditionAll returns the conditioned parts of all channels, cut to one length.
func (x *extractor) conditionAll(ctx context.Context, channels []electrode.Channel) (signals [][]float64, err error) {
	samples := math.MaxInt
	for _, channel := range channels {
		parts, err := x.condition(ctx, channel)
		if err != nil {
			return nil, fmt.Errorf("channel %s: %w", channel.Name, err)
		}
		signals, samples = append(signals, parts...), min(samples, len(parts[0]))
	}
	for c := range signals {
		signals[c] = signals[c][:samples:samples] // parts may share an array
	}
	return signals, nil
}

// addWindows appends the features of each window of conditioned signals.
func (x *extractor) addWindows(ctx context.Context, w *windowed, signals [][]float64, origins []pieceOrigin) error {
	count, length, step := x.Recipe.Windows.cut(len(signals[0]), x.Signal.Rate)
	width := len(x.features.Columns())
	values, window := make([]float32, count*width), make([][]float64, len(signals))
	for i := range count {
		if err := ctx.Err(); err != nil {
			return err
		}
		for c, signal := range signals {
			window[c] = signal[i*step:][:length]
		}
		for len(origins) > 1 && origins[1].sample <= i*step {
			origins = origins[1:]
		}
		start := origins[0].seconds + float64(i*step-origins[0].sample)/x.Signal.Rate
		row, err := x.features.Extract(values[i*width:][:width:width], window)
		if err != nil {
			return fmt.Errorf("window at %g s: %w", start, err)
		}
		w.starts, w.rows = append(w.starts, start), append(w.rows, row)
	}
	return nil
}

// condition returns a channel at the signal's unit and rate, conditioned, and in the parts of any decomposition.
func (x *extractor) condition(ctx context.Context, channel electrode.Channel) (parts [][]float64, err error) {
	channel.Samples = slices.Clone(channel.Samples)
	if x.Signal.Unit != "" {
		recordings.ToMicrovolts(&channel)
	}
	samples := channel.Samples
	if !sameRate(channel.Rate, x.Signal.Rate) {
		samples, err = dsp.Resample(samples, channel.Rate, x.Signal.Rate)
		if err != nil {
			return nil, err
		}
	}
	for _, stage := range x.stages {
		samples, err = stage.apply(samples, x.Recipe.Causal)
		if err != nil {
			return nil, err
		}
	}
	if method := x.Recipe.Decomposition.method; method != nil {
		return method.split(ctx, samples, x.Seed)
	}
	return [][]float64{samples}, nil
}

// sameRate allows for a rate that was worked out from a rounded column of times.
func sameRate(a, b float64) bool { return math.Abs(a-b) <= 1e-4*b }

// samplesOf returns how many samples some at another rate make at the signal's, at the least.
func (x *extractor) samplesOf(samples int, rate float64) int {
	if sameRate(rate, x.Signal.Rate) {
		return samples
	}
	return int(min(float64(samples)*x.Signal.Rate/rate, math.MaxInt32))
}
