package profile

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
)

// BackgroundMedian is a width for Median that removes the other units of a slight contraction.
const BackgroundMedian = 7

// maxMedian is the widest median filter, in positions.
const maxMedian = 99

// Median returns a scan in which each value is the median, at its time, of the
// width positions centred on it. At each end the corridor is mirrored.
//
// The scanned unit fires at the same time in every trace, and other units do
// not. So the filter removes them and keeps the unit, but for the tops of peaks
// that are narrower than about half its width. An even width counts as the next odd one.
func Median(scan *electrode.Scan, width int) *electrode.Scan {
	grid := scan.Grid()
	reach := min(max(width/2, 0), grid.Positions-1)
	filtered := electrode.NewScan(grid)
	window := make([]float32, 2*reach+1)
	for sample := range grid.Samples {
		row, out := scan.Row(sample), filtered.Row(sample)
		for position := range out {
			for i := range window {
				at := position + i - reach
				window[i] = row[min(max(at, -at), 2*(len(row)-1)-at)]
			}
			slices.Sort(window)
			out[position] = window[reach]
		}
	}
	return filtered
}

// HasBackground reports whether other units seem to fire in a scan, so that it needs Median.
// [NeedsCleaning] also sees a sparse background.
//
// Their potentials are unrelated between neighbouring positions, as noise is,
// but come in rare large excursions. That must hold for most of the scan's time.
func HasBackground(scan *electrode.Scan) bool {
	const (
		leastPositions = 30
		leastShare     = 0.002 // of the peak, for the RMS difference
		leastKurtosis  = 4.5   // Gaussian noise has 3
		// Successive differences of unrelated values have a correlation of −0.5, and those of a smooth curve near 1.
		mostCorrelation = -0.3
	)
	grid := scan.Grid()
	if grid.Positions < leastPositions {
		return false
	}
	least, n, busy := leastShare*scan.Peak(), float64(grid.Positions-1), 0
	for sample := range grid.Samples {
		var squares, fourths, products, before float64
		row := scan.Row(sample)
		for i, value := range row[1:] {
			d := float64(value - row[i])
			squares, fourths, products, before = squares+d*d, fourths+d*d*d*d, products+d*before, d
		}
		if math.Sqrt(squares/n) > least && n*fourths > leastKurtosis*squares*squares &&
			products < mostCorrelation*squares {
			busy++
		}
	}
	return 2*busy > grid.Samples
}
