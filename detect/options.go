package detect

import (
	"fmt"
	"slices"
	"time"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/suggest"
)

// A Method is a way of telling activity from rest.
type Method string

const (
	// HMM is the default: hidden Markov models of the signal's variance, fitted
	// from the strongest bursts down to the weakest, with spikes left out.
	HMM Method = "hmm"
	// Runs is Guerrero and Macías's threshold on the rectified envelope: the one
	// that leaves the fewest runs, against the number that chance would leave.
	//
	// See Guerrero and Macías, "Detección de fases de actividad en señales electromiográficas usando un criterio
	// basado en el número de corridas".
	Runs Method = "runs"
	// RMS sets the threshold at a share of the RMS envelope's mean or maximum.
	RMS Method = "rms"
	// Rand is Thexton's threshold, at which shuffling the signal adds the most runs.
	Rand Method = "rand"
	// Bonato is a double threshold on the whitened signal, which must start with 120 ms of rest.
	Bonato Method = "bonato"
)

// Methods lists the methods, the default first.
func Methods() []Method { return []Method{HMM, Runs, RMS, Rand, Bonato} }

// Options are the settings of a search. Start from [Defaults].
type Options struct {
	Method Method
	// Gaps shorter than MinGap are closed, and then bursts shorter than MinBurst are dropped.
	MinBurst, MinGap time.Duration

	// Band is what the filter passes. The zero value stands for 20 to 500 Hz,
	// narrowed to suit the sampling rate.
	Band dsp.Band
	// KeepBand turns the filter off, so that only the mean is removed.
	KeepBand bool
	// Mains is the frequency of the hum to remove, in Hz. Zero looks for it in the spectrum.
	Mains float64
	// KeepHum turns the removal of hum off.
	KeepHum bool

	// Percent is the threshold of RMS, as a percentage of the envelope's mean,
	// or with OfMaximum of its maximum.
	Percent   float64
	OfMaximum bool
	// Seed seeds the shuffle of Rand.
	Seed uint64

	// Start is the time of the first sample, in seconds, if the channel is an excerpt.
	Start float64
	// KeepFiltered asks for Result.Filtered.
	KeepFiltered bool
	// Workers is the number of channels that [Recording] searches at once, or zero for one on each core.
	Workers int
	// Progress, if not nil, is told of finished channels.
	Progress func(stage string, done, total int)
}

// Defaults returns the usual settings of a method. The minimum durations of the
// published methods are their authors': 60 ms for Bonato, and none for the others.
func Defaults(method Method) Options {
	options := Options{Method: method, Percent: 25}
	switch method {
	case HMM:
		options.MinBurst, options.MinGap = 50*time.Millisecond, 200*time.Millisecond
	case Bonato:
		options.MinBurst, options.MinGap = 60*time.Millisecond, 60*time.Millisecond
	}
	return options
}

// Validate reports a setting that makes no sense for any recording.
func (o Options) Validate() error {
	switch {
	case !slices.Contains(Methods(), o.Method):
		var names []string
		for _, method := range Methods() {
			names = append(names, string(method))
		}
		return suggest.Unknown("method", string(o.Method), names)
	case o.MinBurst < 0:
		return fmt.Errorf("the shortest burst is %v\ngive a duration of 0 or more, such as 80ms", o.MinBurst)
	case o.MinGap < 0:
		return fmt.Errorf("the shortest gap is %v\ngive a duration of 0 or more, such as 80ms", o.MinGap)
	case o.Mains != 0 && !(o.Mains >= 10 && o.Mains <= 1000):
		return fmt.Errorf("the mains frequency is %g Hz\ngive 10 to 1000 Hz: usually 50 or 60", o.Mains)
	case o.Method == RMS && !(o.Percent > 0 && o.Percent <= 1000):
		return fmt.Errorf("the threshold is %g%% of the envelope\ngive a percentage above 0 and up to 1000, such as 25",
			o.Percent)
	case o.Band != dsp.Band{}:
		return o.Band.Check(4 * max(o.Band.Low, o.Band.High, 1)) // at a rate that has room for it
	}
	return nil
}
