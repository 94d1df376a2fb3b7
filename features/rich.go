package features

import (
	"fmt"
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/profile"
)

// groups is the number of stretches into which the corridor is divided.
const groups = 12

// rich computes the features that the rich set adds to the twenty.
type rich struct {
	grid     electrode.Grid
	energies []float32
}

func richFeatures() (list []Feature) {
	for group := range groups {
		list = append(list, Feature{Name: fmt.Sprint("energy_g", group+1)})
	}
	return list
}

func newRich(grid electrode.Grid) *rich {
	return &rich{grid, simd.Floats(grid.Positions + simd.TileWidth)}
}

func (r *rich) extract(dst []float32, scan *electrode.Scan, _ profile.Profile) []float32 {
	values, width := scan.Raw()
	m := simd.Matrix{Rows: r.grid.Samples, Cols: width, Stride: width, Data: values}
	simd.ColumnDots(r.energies, m, m)
	for group := range groups {
		dst = append(dst, float32(math.Log(1e-12+float64(r.energies[group*r.grid.Positions/groups]))))
	}
	return dst
}
