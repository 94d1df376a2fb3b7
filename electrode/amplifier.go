package electrode

import (
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

// An amplifier adds noise and limits the band.
type amplifier struct {
	filter    dsp.Filter
	noiseGain float64 // RMS of white noise after the filter, over that before it
}

func newAmplifier(setup Setup) (amplifier, error) {
	if setup.Band == (Band{}) {
		return amplifier{noiseGain: 1}, nil
	}
	const order = 2
	filter, err := dsp.Butterworth(order, dsp.Band(setup.Band), setup.Grid.Rate)
	if err != nil {
		return amplifier{}, err
	}
	impulse := make([]float64, setup.Grid.Samples)
	impulse[0] = 1
	var energy float64
	for _, value := range filter.Causal(impulse, impulse) {
		energy += value * value
	}
	return amplifier{filter, math.Sqrt(energy)}, nil
}

// Record is like Scan, but returns what the amplifier gives of one discharge
// at each position: Discharges, and then Amplify with the setup's noise.
func (s *Solver) Record(dst *Scan, fibres []model.Fibre, rng *rand.Rand) *Scan {
	dst = s.Discharges(dst, fibres, rng)
	s.Amplify(dst, s.setup.Noise, rng)
	return dst
}

// Amplify adds white Gaussian noise to a scan and then applies the setup's band, so that
// noise µV RMS remain. The setup's artefacts come last. Without those and noise, rng may be nil.
func (s *Solver) Amplify(scan *Scan, noise float64, rng *rand.Rand) {
	if noise > 0 {
		simd.AddNoise(scan.values, float32(noise/s.amplifier.noiseGain), rng)
	}
	for _, section := range s.amplifier.filter {
		simd.Biquad(scan.matrix(), section.B0, section.B1, section.B2, section.A1, section.A2)
	}
	s.setup.Artefacts.addToScan(scan, rng)
}
