package classify

import (
	"cmp"
	"context"
	"fmt"

	"github.com/scanemg/scanemg/dsp/emd"
	"github.com/scanemg/scanemg/internal/settings"
)

// A Decomposition splits each conditioned channel into parts, which are then windowed like channels.
// It is made by ParseRecipe. The zero value splits nothing.
type Decomposition struct{ method decomposer }

// A decomposer is one kind of decomposition, with its settings. It is shared between goroutines.
type decomposer interface {
	// parts checks the settings, and names the parts of a channel.
	parts() ([]string, error)
	// split returns a signal as long as x for each part, on one core.
	split(ctx context.Context, x []float64, seed uint64) ([][]float64, error)
}

// decomposers holds each decomposition under its name in a recipe. A decomposition's file adds it.
var decomposers = settings.Registry[decomposer]{Key: "method"}

// MarshalJSON implements json.Marshaler.
func (d Decomposition) MarshalJSON() ([]byte, error) {
	if d.method == nil {
		return []byte("null"), nil
	}
	return decomposers.Encode(d.method)
}

// UnmarshalJSON reads an object with the name of a "method" and that method's settings.
func (d *Decomposition) UnmarshalJSON(data []byte) (err error) {
	if string(data) != "null" {
		d.method, err = decomposers.Decode(data)
	}
	return err
}

func init() {
	decomposers.Add("eemd", func() decomposer {
		return &eemd{Modes: 13, Trials: 100, Sifts: emd.DefaultSifts, Noise: emd.DefaultNoise}
	})
}

// eemd splits a channel into its intrinsic modes, and drops the residue. One trial is plain EMD.
type eemd struct {
	Modes  int     `json:"modes"`
	Trials int     `json:"trials"`
	Sifts  int     `json:"sifts"`
	Noise  float64 `json:"noise"` // as a share of the signal's deviation
}

func (e *eemd) parts() (names []string, err error) {
	// Zeros are refused: emd would put its defaults in their place, and a model must say what was done.
	if err := cmp.Or(settings.Within("modes", e.Modes, 1, 32), settings.Within("trials", e.Trials, 1, 100_000),
		settings.Within("sifts", e.Sifts, 1, 1000), settings.Within("noise", e.Noise, 0.001, 10)); err != nil {
		return nil, err
	}
	for mode := range e.Modes {
		names = append(names, fmt.Sprint("mode", mode+1))
	}
	return names, nil
}

func (e *eemd) split(ctx context.Context, x []float64, seed uint64) ([][]float64, error) {
	result, err := emd.Decompose(ctx, x, emd.Options{
		Modes: e.Modes, Trials: e.Trials, Sifts: e.Sifts, Noise: e.Noise, Seed: seed, Workers: 1,
	})
	return result.Modes, err
}
