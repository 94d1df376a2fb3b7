package reconstruct

import (
	"io"
	"strconv"

	"github.com/scanemg/scanemg/internal/textable"
	"github.com/scanemg/scanemg/model"
)

// A Source is a fitted fibre as a solver takes it.
type Source struct {
	model.Fibre
	Resolved bool
}

// WriteFibres writes the sources as a CSV table that scans.ReadFibres reads:
// x, y and z in mm, v in m/s, delay in ms, and whether the fibre is resolved.
func (r Result) WriteFibres(out io.Writer) error {
	w := textable.NewWriter(out)
	w.Text("x", "y", "z", "v", "delay", "resolved")
	w.EndRow() // Flush returns any error
	for _, s := range r.Sources {
		for _, value := range []float64{s.X, s.Y, s.Z, s.Velocity, s.Delay} {
			w.Float64(value)
		}
		w.Text(strconv.FormatBool(s.Resolved))
		w.EndRow()
	}
	return w.Flush()
}
