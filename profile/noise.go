package profile

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
)

// Noise returns a robust estimate of the RMS of a scan's noise, in µV.
//
// Noise is independent between positions whatever the amplifier's band, while a
// potential is smooth along the corridor for most of the time. So this is the
// median, over stretches of time, of the RMS second difference along the corridor.
// With fewer than three positions the differences are taken in time.
func Noise(scan *electrode.Scan) float64 { return new(noiseMeter).measure(scan, 1) }

type noiseMeter struct{ sums []float32 }

// measure compares positions that lie so many apart, as a median filter makes nearer ones alike.
// If no three do, it compares samples.
func (n *noiseMeter) measure(scan *electrode.Scan, apart int) float64 {
	const (
		stretches = 15
		gain      = 1 + 4 + 1 // of a second difference, on white noise's variance
	)
	values := matrixOf(scan)
	// The last row is left out, as the differences reach a little into the next.
	step, columns, rows := apart, scan.Grid().Positions-2*apart, values.Rows-1
	if columns < 1 {
		step, columns, rows = values.Stride, scan.Grid().Positions, values.Rows-2
	}
	if rows < 1 {
		return 0
	}
	n.sums = slices.Grow(n.sums[:0], values.Cols)[:values.Cols]
	variances := make([]float64, 0, stretches)
	for i, count := 0, min(stretches, rows); i < count; i++ {
		stretch := values.RowRange(i*rows/count, (i+1)*rows/count)
		simd.Differences(n.sums, stretch, step, -2, 1)
		var sum float64
		for _, value := range n.sums[:columns] {
			sum += float64(value)
		}
		variances = append(variances, sum/float64(gain*columns*stretch.Rows))
	}
	slices.Sort(variances)
	return math.Sqrt(variances[len(variances)/2])
}

// IsSmoothed reports whether a scan has been cleaned, or otherwise smoothed along the corridor: it has noise, which is
// rough in time, but that noise is alike at neighbouring positions. A scan with no noise does not count.
func IsSmoothed(scan *electrode.Scan) bool {
	const (
		looks      = 60
		leastShare = 1e-5 // of the peak
		alike      = 0.3  // the least correlation between positions; unrelated noise has 0
		rough      = 0.8  // the most correlation between samples; a potential has nearly 1
	)
	grid := scan.Grid()
	least, count, smoothed := leastShare*scan.Peak(), 0, 0
	for sample := 1; sample+2 < grid.Samples; sample += grid.Samples/looks + 1 {
		// Second differences in time leave the noise, and little of any potential.
		bend := func(sample, p int) float64 {
			return float64(scan.At(sample-1, p) - 2*scan.At(sample, p) + scan.At(sample+1, p))
		}
		var squares, along, inTime, later float64
		for p := range grid.Positions - 1 {
			here, next := bend(sample, p), bend(sample+1, p)
			squares, along = squares+here*here, along+here*bend(sample, p+1)
			inTime, later = inTime+here*next, later+next*next
		}
		noisy := squares > least*least*float64(grid.Positions) && inTime < rough*math.Sqrt(squares*later)
		count++
		if noisy && along > alike*squares {
			smoothed++
		}
	}
	return grid.Positions >= 2*cleaningMedian && 2*smoothed > count
}
