package synth

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/settings"
)

// An Amplifier is all that comes between a potential and its samples.
// The zero value changes nothing.
type Amplifier struct {
	Noise      float64        `json:"noise"`      // RMS of white noise after the band, µV
	Hum        float64        `json:"hum"`        // amplitude of the mains' fundamental, µV
	Mains      float64        `json:"mains"`      // Hz; 0 stands for 50
	Wander     float64        `json:"wander"`     // RMS of the baseline's drift, which lies below 1 Hz, µV
	Band       electrode.Band `json:"band"`       // an edge at zero is open
	Resolution float64        `json:"resolution"` // the converter's step, µV; 0 for none
	// Spread is the deviation between subjects of the logarithms of the gain and of the noise.
	Spread float64 `json:"spread"`
}

// validate reports a setting that is impossible at a sampling rate.
func (a Amplifier) validate(rate float64) error {
	const volt = 1e6
	_, err := a.filter(rate)
	return cmp.Or(
		settings.Within("noise (µV)", a.Noise, 0, volt), a.artefacts().Validate(rate),
		settings.Within("spread", a.Spread, 0, 1), err,
	)
}

func (a Amplifier) artefacts() electrode.Artefacts {
	return electrode.Artefacts{Hum: a.Hum, Mains: a.Mains, Wander: a.Wander, Resolution: a.Resolution}
}

func (a Amplifier) filter(rate float64) (dsp.Filter, error) {
	if a.Band == (electrode.Band{}) {
		return nil, nil
	}
	const order = 2
	return dsp.Butterworth(order, dsp.Band(a.Band), rate)
}

// A recorder is one subject's amplifier.
type recorder struct {
	Amplifier
	gain, rate float64
	band       dsp.Filter
	white      float64 // deviation of the noise before the band, µV
	rng        *rand.Rand
}

// recorder draws one subject's gain and noise level. It keeps rng, for the noise itself.
func (a Amplifier) recorder(rate float64, rng *rand.Rand) (*recorder, error) {
	band, err := a.filter(rate)
	if err != nil {
		return nil, err
	}
	r := &recorder{Amplifier: a, gain: logNormal(rng, a.Spread), rate: rate, band: band, rng: rng}
	r.Noise *= logNormal(rng, a.Spread)

	const points = 4096
	var power float64
	for i := range points {
		response := band.Response((float64(i)+0.5)/points*rate/2, rate)
		power += (real(response)*real(response) + imag(response)*imag(response)) / points
	}
	r.white = r.Noise / math.Sqrt(power)
	return r, nil
}

// logNormal draws a factor with a median of one, whose logarithm has that deviation.
func logNormal(rng *rand.Rand, deviation float64) float64 {
	return math.Exp(deviation * rng.NormFloat64())
}

// truth starts the truth of an item that this recorder made.
func (r *recorder) truth(label, subject string) Truth {
	return Truth{Label: label, Subject: subject, Gain: r.gain, Noise: r.Noise, Active: []Interval{}}
}

// channel records a potential, in place.
func (r *recorder) channel(name string, potential []float64) electrode.Channel {
	r.record(potential)
	return electrode.Channel{Name: name, Unit: "µV", Rate: r.rate, Samples: potential}
}

// record turns a potential into samples, in place.
func (r *recorder) record(x []float64) {
	for i := range x {
		x[i] = r.gain*x[i] + r.white*r.rng.NormFloat64()
	}
	r.band.Causal(x, x)
	r.artefacts().AddTo(x, r.rate, r.rng)
}

// through returns a setup whose amplifier is this one.
func (r *recorder) through(setup electrode.Setup) electrode.Setup {
	setup.Gain, setup.Noise, setup.Band, setup.Artefacts = r.gain, r.Noise, r.Band, r.artefacts()
	return setup
}
