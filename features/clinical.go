package features

import (
	"math"
	"math/cmplx"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/profile"
)

// A full-size unit is described in mm and ms from its own middle, so the features mean the same on any corridor.
const (
	cellWidth    = 0.1  // mm; neighbouring positions are averaged to about this
	longWindow   = 20.0 // ms, so the harmonics are 50 Hz apart
	longHarmonic = 64   // the number of them
)

// longFrequency returns the angular frequency of a harmonic, numbered from 0, in rad/ms.
func longFrequency(k int) float64 { return 2 * math.Pi * float64(k+1) / longWindow }

// A clinicalFamily is a run of the clinical set's features.
type clinicalFamily struct {
	features []Feature
	measure  func(c *clinical, out *row)
}

var clinicalFamilies = []clinicalFamily{
	sizeFamily, extentFamily, outlineFamily, edgeFamily, grainFamily, waveformFamily, skewFamily,
	crestFamily, meanSpikeFamily, timingFamily,
}

func clinicalFeatures() (list []Feature) {
	for _, family := range clinicalFamilies {
		list = append(list, family.features...)
	}
	return list
}

// clinical holds the views of one scan that the families of features share.
type clinical struct {
	grid    electrode.Grid
	pooled  int     // positions in a cell
	cells   int     // along the corridor
	width   float64 // of a cell, mm
	cleaner profile.Cleaner
	cleaned *electrode.Scan

	traces   simd.Matrix // a row for each sample and a column for each cell, without offsets
	high     float64     // the largest potential, µV, negative up
	low      float64
	activity []float64 // at each sample
	sample   int       // in the middle of the activity

	kernel  simd.Matrix // a row for the real and for the imaginary part of each harmonic
	spectra simd.Matrix // with the kernel's rows, and a column for each cell; µV·ms
	// sizes has the logarithm of each band's amplitude in each cell, and means that of its RMS over the cells.
	sizes  [len(longBands)][]float64
	means  [len(longBands)]float64
	floors [len(longBands)]float64 // the power below which a band tells nothing
	centre float64                 // of the unit, in cells
	level  float64                 // logarithm of the low frequencies' amplitude, summed along the corridor

	picture picture
	work    []float64 // a value for each cell
}

func newClinical(grid electrode.Grid) *clinical {
	c := &clinical{grid: grid, pooled: min(max(int(math.Round(cellWidth/grid.Step)), 1), grid.Positions)}
	c.cells, c.width = grid.Positions/c.pooled, float64(c.pooled)*grid.Step
	columns, half := simd.Pad(c.cells), int(longWindow/2/grid.Interval())
	c.traces, c.spectra = simd.NewMatrix(grid.Samples, columns), simd.NewMatrix(2*longHarmonic, columns)
	c.activity, c.work, c.picture = make([]float64, grid.Samples), make([]float64, c.cells), newPicture(columns)
	for b := range c.sizes {
		c.sizes[b] = make([]float64, c.cells)
	}
	c.kernel = simd.NewMatrix(2*longHarmonic, 2*half+1)
	for i := range 2*half + 1 {
		time := float64(i-half) * grid.Interval()
		edge := min((1-2*math.Abs(time)/longWindow)/taperShare, 1)
		weight := grid.Interval() * square(math.Sin(math.Pi/2*edge))
		for k := 0; k < longHarmonic && longFrequency(k)*grid.Interval() < math.Pi; k++ {
			omega := longFrequency(k)
			sin, cos := math.Sincos(math.Pi + 4*math.Atan(omega*membraneTime) - omega*(time+4*membraneTime))
			c.kernel.Row(2 * k)[i], c.kernel.Row(2*k + 1)[i] = float32(weight*cos), float32(weight*sin)
		}
	}
	return c
}

func (c *clinical) extract(dst []float32, scan *electrode.Scan) []float32 {
	c.cleaned, _ = c.cleaner.Clean(c.cleaned, scan, profile.CleanAuto)
	c.pool()
	c.findActivity()
	first := c.sample - c.kernel.Cols/2
	from, to := max(first, 0), min(first+c.kernel.Cols, c.grid.Samples)
	simd.Mul(c.spectra, c.kernel.ColRange(from-first, to-first).N(), c.traces.RowRange(from, to))
	c.findSizes()
	c.picture.find(c)

	out := row(dst)
	for _, family := range clinicalFamilies {
		family.measure(c, &out)
	}
	return out
}

// pool averages the positions of each cell, and takes each cell's offset out.
func (c *clinical) pool() {
	offsets, share := c.spectra.Row(0), 1/float32(c.pooled)
	clear(offsets)
	for sample := range c.grid.Samples {
		positions, cells := c.cleaned.Row(sample), c.traces.Row(sample)
		for cell := range cells[:c.cells] {
			cells[cell] = positions[cell*c.pooled]
		}
		for i := 1; i < c.pooled; i++ {
			for cell := range cells[:c.cells] {
				cells[cell] += positions[cell*c.pooled+i]
			}
		}
		simd.AddScaled(offsets, -1/float32(c.grid.Samples), cells)
	}
	for sample := range c.grid.Samples {
		cells := c.traces.Row(sample)
		simd.AddScaled(cells, 1, offsets)
		simd.AddScaled(cells, share-1, cells)
	}
}

// findActivity finds the extremes, and the middle of the time in which the traces bend most.
func (c *clinical) findActivity() {
	const bendTime, every = 0.5, 3 // ms; cells
	lag := max(int(math.Round(bendTime/c.grid.Interval())), 1)
	var high, low float32
	var most float64
	for sample := range c.grid.Samples {
		now := c.traces.Row(sample)
		before, after := c.traces.Row(max(sample-lag, 0)), c.traces.Row(min(sample+lag, c.grid.Samples-1))
		var sum float32
		for cell := 0; cell < c.cells; cell += every {
			bend := before[cell] - 2*now[cell] + after[cell]
			sum += bend * bend
			if now[cell] < low {
				low = now[cell]
			} else if now[cell] > high {
				high = now[cell]
			}
		}
		c.activity[sample] = math.Sqrt(float64(sum))
		most = max(most, c.activity[sample])
	}
	var middle moments
	for sample, size := range c.activity {
		middle.add(float64(sample), max(size-most/5, 0))
	}
	c.high, c.low, c.sample = -float64(low), -float64(high), int(middle.mean()+0.5)
}

func (c *clinical) at(k, cell int) complex128 {
	return complex(float64(c.spectra.Row(2 * k)[cell]), float64(c.spectra.Row(2*k + 1)[cell]))
}

// bandPowers sets dst to a band's power in each cell. With a lag, it is that of
// the difference from the cell so many on; the cells that have none repeat the last value.
func (c *clinical) bandPowers(dst []float64, b band, lag int) {
	clear(dst)
	count := c.cells - lag
	if count < 1 {
		return
	}
	for i := 2 * b.first; i < 2*b.end; i++ {
		values := c.spectra.Row(i)[:c.cells]
		if lag == 0 {
			for cell, value := range values {
				dst[cell] += float64(value * value)
			}
			continue
		}
		for cell, value := range values[lag:] {
			difference := value - values[cell]
			dst[cell] += float64(difference * difference)
		}
	}
	for cell := count; cell < c.cells; cell++ {
		dst[cell] = dst[count-1]
	}
}

// longBands are runs of harmonics, each about twice as high as the one before.
var longBands = [...]band{{0, 3}, {3, 6}, {6, 10}, {10, 16}, {16, 24}, {24, 36}, {36, longHarmonic}}

// The bands that show the whole unit, its fractions, and its nearest fibres.
const lowBand, middleBand, highBand = 0, 2, 4

func (c *clinical) findSizes() {
	// A share of the strongest band's power, and a trifle for a silent scan, stand in for the noise.
	const depth, trifle = 1e-6, 1e-12
	var strongest float64
	for b, band := range longBands {
		c.bandPowers(c.sizes[b], band, 0)
		for _, value := range c.sizes[b] {
			strongest = max(strongest, value)
		}
	}
	var place moments
	for b := range longBands {
		c.floors[b] = depth*strongest + trifle
		var sum, most float64
		for _, value := range c.sizes[b] {
			sum, most = sum+value, max(most, value)
		}
		c.means[b] = math.Log(sum*c.width+c.floors[b]) / 2
		for cell, value := range c.sizes[b] {
			if b == middleBand {
				place.add(float64(cell), max(math.Sqrt(value)-math.Sqrt(most)/8, 0))
			}
			c.sizes[b][cell] = math.Log(value+c.floors[b]) / 2
		}
	}
	c.centre, c.level = place.mean(), c.means[lowBand]
}

// distance returns how far a cell lies from the unit's centre, in mm.
func (c *clinical) distance(cell float64) float64 { return (cell - c.centre) * c.width }

// cellsIn returns the number of cells in a length in mm, and at least one.
func (c *clinical) cellsIn(length float64) int { return max(int(math.Round(length/c.width)), 1) }

// unit returns z with a size of one, unless its power is near a floor or below it.
func unit(z complex128, floor float64) complex128 {
	return z / complex(math.Sqrt(power(z)+floor), 0)
}

// turned returns the harmonic of a cell as it is seen from so many ms later.
func turned(value complex128, k int, time float64) complex128 {
	return value * cmplx.Rect(1, longFrequency(k)*time)
}
