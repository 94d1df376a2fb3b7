package electrode

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/internal/tones"
)

// Artefacts are what an amplifier adds besides white noise. They come after
// its band, so that their sizes are what the samples show. The zero value adds nothing.
type Artefacts struct {
	Hum        float64 `json:"hum,omitempty"`        // amplitude of the mains' fundamental, µV
	Mains      float64 `json:"mains,omitempty"`      // Hz; 0 stands for 50
	Wander     float64 `json:"wander,omitempty"`     // RMS of the baseline's drift, which lies below 1 Hz, µV
	Resolution float64 `json:"resolution,omitempty"` // the converter's step, µV; 0 for none
}

func (a Artefacts) mains() float64 { return cmp.Or(a.Mains, 50) }

// Validate reports a setting that is impossible at a sampling rate in Hz.
func (a Artefacts) Validate(rate float64) error {
	if a.Hum > 0 && a.mains() >= rate/2 {
		return fmt.Errorf("hum at %g Hz cannot be sampled at %g Hz\ngive a higher rate, or no hum", a.mains(), rate)
	}
	return cmp.Or(
		settings.Within("hum (µV)", a.Hum, 0, maxNoise),
		settings.Within("mains (Hz)", a.Mains, 0, 1000),
		settings.Within("wander (µV)", a.Wander, 0, maxNoise),
		settings.Within("resolution (µV)", a.Resolution, 0, maxNoise),
	)
}

// AddTo adds the artefacts to a signal in µV, which is sampled at a rate in Hz.
func (a Artefacts) AddTo(x []float64, rate float64, rng *rand.Rand) {
	// Phases are drawn whatever the settings, so that hum leaves the noise of later channels as it was.
	for _, harmonic := range [...]struct{ multiple, share float64 }{{1, 1}, {3, 0.2}, {5, 0.05}} {
		tones.Add(x, harmonic.multiple*a.mains()/rate, harmonic.share*a.Hum, rng)
	}
	tones.AddDrift(x, rate, 0.05, 1, a.Wander, rng)
	if a.Resolution > 0 {
		for i := range x {
			x[i] = math.Round(x[i]/a.Resolution) * a.Resolution
		}
	}
}

// addToScan gives each position artefacts of its own, as each is recorded at another time.
func (a Artefacts) addToScan(scan *Scan, rng *rand.Rand) {
	if a.Hum == 0 && a.Wander == 0 && a.Resolution == 0 {
		return
	}
	var trace []float64
	for position := range scan.grid.Positions {
		trace = scan.Trace(trace, position)
		a.AddTo(trace, scan.grid.Rate, rng)
		for sample, value := range trace {
			scan.Row(sample)[position] = float32(value)
		}
	}
}
