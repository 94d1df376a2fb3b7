package features

import (
	"cmp"
	"fmt"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/settings"
)

func init() {
	windowFamilies.Add("wavelet", func() WindowFamily { return &Wavelet{Wavelet: "db2", Levels: 3} })
}

// Wavelet is the family of the mean square of each band of each channel's discrete
// wavelet transform, from the lowest frequencies to the highest.
type Wavelet struct {
	Wavelet string `json:"wavelet"` // as in dsp.NewWavelet
	Levels  int    `json:"levels"`
	// Packets gives the 2^Levels equal bands of wavelet packets, in place of the Levels+1 octaves.
	Packets bool `json:"packets"`
	// Log takes the natural logarithm.
	Log bool `json:"log"`
}

func (w *Wavelet) plan(signal WindowSignal) (windowPlan, error) {
	wavelet, err := dsp.NewWavelet(w.Wavelet)
	if err := cmp.Or(err, settings.Within("levels", w.Levels, 1, 10)); err != nil {
		return windowPlan{}, err
	}
	name, count, transform := "dwt", w.Levels+1, wavelet.Decompose
	if w.Packets {
		name, count, transform = "packet", 1<<w.Levels, wavelet.Packets
	}
	size := magnitude{log: w.Log}
	columns := make([]Feature, count)
	for band := range columns {
		columns[band] = size.column(fmt.Sprint(name, band+1), signal, 2)
	}
	shortest := 1 + sort.Search(1<<20, func(n int) bool { return wavelet.MaxLevel(n+1) >= w.Levels })
	return eachChannel(signal, columns, shortest, func(dst, x []float64) error {
		bands, err := transform(x, w.Levels)
		for i, band := range bands {
			dst[i] = size.of(floats.Dot(band, band) / float64(len(band)))
		}
		return err
	}), nil
}
