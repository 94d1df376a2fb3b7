package classify

import (
	"cmp"
	"fmt"
	"math"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/settings"
)

// These steps of conditioning look at the whole signal, so they rule out live use.
func init() {
	steps.Add("hum", func() step { return &hum{Frequency: 50} })
	steps.Add("denoise", func() step { return &denoise{Wavelet: "sym6", Levels: 8, Rule: dsp.HeurSURE} })
}

// hum subtracts mains hum and its harmonics by fitting them. Strong hum makes a notch
// ring at the ends of a recording, and the ringing would tell a classifier of the hum.
type hum struct {
	// Frequency is that of the mains, in Hz, for a recording whose spectrum does not show it.
	Frequency float64 `json:"frequency"`
}

func (h *hum) prepare(rate float64) (stage, error) {
	const lowest, highest, cycles = 45, 65, 11
	if err := settings.Within("frequency", h.Frequency, lowest, highest); err != nil {
		return stage{}, err
	}
	if rate <= 2*highest {
		return stage{warning: fmt.Sprintf("hum is not removed, as the sampling rate is %g Hz", rate)}, nil
	}
	return stage{shortest: int(math.Ceil(cycles * rate / lowest)), whole: func(x []float64) ([]float64, error) {
		found, _ := dsp.FindMains(x, rate)
		return dsp.RemoveHum(x, x, cmp.Or(found, h.Frequency), rate)
	}}, nil
}

// denoise shrinks wavelet coefficients.
type denoise struct {
	Wavelet string        `json:"wavelet"`
	Levels  int           `json:"levels"`
	Rule    dsp.Shrinkage `json:"rule"`
}

func (d *denoise) prepare(float64) (stage, error) {
	wavelet, err := dsp.NewWavelet(d.Wavelet)
	if err := cmp.Or(err, d.Rule.Check(), settings.Within("levels", d.Levels, 1, 20)); err != nil {
		return stage{}, err
	}
	shortest := 1 << d.Levels
	for wavelet.MaxLevel(shortest) < d.Levels {
		shortest += 1 << d.Levels
	}
	return stage{shortest: shortest, whole: func(x []float64) ([]float64, error) {
		return wavelet.Denoise(x, x, d.Levels, d.Rule)
	}}, nil
}
