package synth

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/settings"
)

// Bursts are test signals for a detector: Gaussian noise whose deviation switches
// between rest and activity, starting at rest. A subject is one signal.
type Bursts struct {
	Rate     float64 `json:"rate"`     // Hz
	Duration float64 `json:"duration"` // s
	// Phase is the mean length of a burst or of a rest, whichever is shorter, in
	// seconds. Each phase lasts 80 to 120% of its mean.
	Phase float64 `json:"phase"`
	// Duty is the share of the time that is active.
	Duty float64 `json:"duty"`
	// SNR is the ratio of the deviations in activity and at rest, in dB. At rest that is Amplifier.Noise.
	SNR float64 `json:"snr"`
	// Taper is the share of a burst that its rise from rest and its fall take together. 0 makes it square.
	Taper float64 `json:"taper"`

	Amplifier Amplifier `json:"amplifier"`
}

// DefaultBursts returns the signals on which Guerrero and Macías tested their
// detector, with phases of about 375 samples. Their deviations of 0.24 and 0.83 become 24 and 83 µV.
func DefaultBursts() Bursts {
	return Bursts{
		Rate: 250, Duration: 28, Phase: 1.5, Duty: 0.5, SNR: 10.77, Taper: 0.1,
		Amplifier: Amplifier{Noise: 24, Band: electrode.Band{Low: 20}},
	}
}

// Validate implements Kind.
func (b Bursts) Validate() error {
	err := cmp.Or(
		settings.Within("rate (Hz)", b.Rate, 50, 1e6),
		settings.Within("duration (s)", b.Duration, 1, 1e6),
		settings.Within("phase (s)", b.Phase, 5/b.Rate, 1e6),
		settings.Within("duty", b.Duty, 0.01, 0.99),
		settings.Within("snr (dB)", b.SNR, 0, 100),
		settings.Within("taper", b.Taper, 0, 1),
		checkSize(b.Rate*b.Duration),
		b.Amplifier.validate(b.Rate),
	)
	if err != nil {
		return err
	}
	if b.Amplifier.Noise == 0 {
		return fmt.Errorf("the noise is 0, and the bursts are %g dB above it\n"+
			"give some noise; for a quiet rest, raise the SNR", b.SNR)
	}
	if rest, _ := b.phases(); (1+phaseSpread)*rest >= b.Duration {
		return fmt.Errorf("the first rest lasts up to %.4g s, which leaves no room for a burst in %g s\n"+
			"give a longer duration, a shorter phase or a higher duty", (1+phaseSpread)*rest, b.Duration)
	}
	return nil
}

const phaseSpread = 0.2

// phases returns the mean lengths, in seconds.
func (b Bursts) phases() (rest, burst float64) {
	cycle := b.Phase / min(b.Duty, 1-b.Duty)
	return cycle * (1 - b.Duty), cycle * b.Duty
}

func (b Bursts) describe() description {
	rest, burst := b.phases()
	about := func(seconds float64) time.Duration { return time.Duration(seconds * 1e9).Round(time.Millisecond) }
	return description{
		name: "bursts", title: "Synthetic bursts", groups: 1, formats: recordingFormats,
		method: fmt.Sprintf("Gaussian noise at %g Hz, in rests of about %v and bursts of "+
			"about %v that are %g dB stronger. The rise and the fall take %g%% of a burst.",
			b.Rate, about(rest), about(burst), b.SNR, 100*b.Taper),
	}
}

func (b Bursts) subject(seed uint64, index int) ([]Item, error) {
	recorder, err := b.Amplifier.recorder(b.Rate, random.Stream(seed, "bursts amplifier", index))
	if err != nil {
		return nil, err
	}
	name := numbered("bursts", index)
	truth := recorder.truth("bursts", name)

	rng := random.Stream(seed, "bursts", index)
	draw := func(mean float64) int { return int(math.Round(mean * b.Rate * (1 + phaseSpread*(2*rng.Float64()-1)))) }
	x := make([]float64, int(math.Round(b.Rate*b.Duration)))
	rest, burst := b.phases()
	ratio := math.Pow(10, b.SNR/20)
	for from := draw(rest); from < len(x); from += draw(rest) {
		size := min(draw(burst), 2*len(x))
		to := min(from+size, len(x))
		for i, risen := range dsp.Tukey(size, b.Taper)[:to-from] {
			// The amplifier adds the noise of rest, so only the excess is made here.
			deviation := 1 + risen*(ratio-1)
			x[from+i] = recorder.white * math.Sqrt(deviation*deviation-1) * rng.NormFloat64()
		}
		truth.Active = append(truth.Active, Interval{Start: float64(from) / b.Rate, End: float64(to) / b.Rate})
		from = to
	}
	recording := &electrode.Recording{Channels: []electrode.Channel{recorder.channel("EMG", x)}}
	return []Item{{Name: name, Recording: recording, Truth: truth}}, nil
}
