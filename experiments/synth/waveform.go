package synth

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// A waveform is a potential that follows a discharge, in µV.
type waveform struct {
	first  int // the sample after the discharge at which it starts
	values []float64
}

// addTo adds the waveform to a signal, for a discharge at a sample that need not be whole.
func (w waveform) addTo(signal []float64, at float64) {
	whole := math.Floor(at)
	t := at - whole
	// Cubic Lagrange interpolation: a value goes to the four samples round its place.
	weights := [4]float64{
		-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2,
		-(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6,
	}
	for tap, weight := range weights {
		start := int(whole) + w.first + tap - 1
		if from, to := max(start, 0), min(start+len(w.values), len(signal)); from < to {
			floats.AddScaled(signal[from:to], weight, w.values[from-start:to-start])
		}
	}
}

// potentialGrid returns one position, and samples for as long as a potential of the pool lasts.
func potentialGrid(pool *model.Pool, tissue model.Tissue, rate float64) electrode.Grid {
	decay := 22*tissue.Tau + 4*pool.Muscle.Tail.Time // ms, for the action potential to die away
	var travel float64
	for _, unit := range pool.Units {
		for _, f := range unit.Fibres {
			travel = max(travel, max(f.Z, pool.Muscle.Length-f.Z)/f.Velocity)
		}
	}
	return electrode.Grid{Step: 1, Positions: 1, Rate: rate, Samples: int((travel+decay)*rate/1000) + 1}
}

// A canvas is a recording's time axis. Potentials are summed at a multiple of
// its rate that is high enough for them, so that a low rate does not alias.
type canvas struct {
	rate, fineRate float64 // Hz
	samples        int     // at the recording's rate
}

func newCanvas(duration, rate, leastRate float64) canvas {
	return canvas{rate: rate, fineRate: rate * math.Ceil(leastRate/rate), samples: int(math.Round(duration * rate))}
}

// blank returns a silent signal at the fine rate.
func (c canvas) blank() []float64 {
	return make([]float64, c.samples*int(math.Round(c.fineRate/c.rate)))
}

// decimate brings a signal from the fine rate to the recording's.
func (c canvas) decimate(fine []float64) ([]float64, error) {
	if c.fineRate == c.rate {
		return fine, nil
	}
	coarse, err := dsp.Resample(fine, c.fineRate, c.rate)
	return coarse[:min(len(coarse), c.samples)], err
}
