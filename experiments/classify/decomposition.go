package classify

import (
	"context"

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
