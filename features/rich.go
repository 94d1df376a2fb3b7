package features

import (
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/profile"
)

// The corridor is divided into groups of neighbouring positions. With the mean
// over the whole corridor as a last column, they fill one vector.
const (
	groups     = simd.Lanes - 1
	meanColumn = groups
)

// A richFamily is a run of the rich set's features.
type richFamily struct {
	features []Feature
	measure  func(r *rich, out *row)
}

var richFamilies = []richFamily{
	levelFamily, meanSpectrumFamily, fieldFamily, energyFamily, roughnessFamily, modeFamily,
	arrivalFamily, delayFamily, placeFamily, peakFamily, traceFamily, flankFamily, tailFamily,
}

// rich holds the views of one scan that the families of features share.
type rich struct {
	families   []richFamily
	grid       electrode.Grid
	groupWidth float64     // mm
	weights    simd.Matrix // of each position in each group, and in the mean

	scan    simd.Matrix
	noise   float64   // RMS, µV; never zero
	offsets []float32 // what takes the mean out of each position's trace
	mean    meanFinder
	sums    []float64 // of the mean trace without its offset, up to each sample
	scratch []float32 // as wide as the scan
	// side is −1 if the groups have been reversed, and otherwise 1. A unit and its mirror
	// image then look alike, which nearly doubles what a network learns from each.
	side float64

	spectra spectra
	image   image
	tail    tail
	flanks  flanks
	robust  robust
}

func newRich(grid electrode.Grid, families []richFamily) *rich {
	width := (grid.Positions + simd.TileWidth - 1) / simd.TileWidth * simd.TileWidth
	r := &rich{
		families: families, grid: grid, weights: simd.NewMatrix(width, simd.Lanes),
		offsets: simd.Floats(width), scratch: simd.Floats(width),
		mean: newMeanFinder(grid, width), sums: make([]float64, grid.Samples+1),
		spectra: newSpectra(grid, width), image: newImage(), tail: newTail(), robust: newRobust(),
	}
	size := float64(grid.Positions) / groups
	r.groupWidth = size * grid.Step
	for p := range grid.Positions {
		for g := range groups {
			overlap := min(float64(p+1), float64(g+1)*size) - max(float64(p), float64(g)*size)
			r.weights.Row(p)[g] = float32(max(overlap, 0) / size)
		}
		r.weights.Row(p)[meanColumn] = 1 / float32(grid.Positions)
	}
	r.flanks = newFlanks(r.weights, grid.Samples)
	return r
}

// noiseFloor, as a share of the peak, stands in for the noise of a scan that has
// less. It hides a solver's own small errors, which a network would otherwise learn.
const noiseFloor = 3e-4

func (r *rich) extract(dst []float32, scan *electrode.Scan, p profile.Profile) []float32 {
	values, width := scan.Raw()
	r.scan = simd.Matrix{Rows: r.grid.Samples, Cols: width, Stride: width, Data: values}
	r.noise = max(p.Noise, noiseFloor*max(p.Highest.Amplitude, -p.Lowest.Amplitude), 1e-9)
	r.findMeans()
	r.spectra.find(r)
	r.faceUp()
	r.spectra.align(r)
	r.image.find(r)

	out := row(dst)
	for _, family := range r.families {
		family.measure(r, &out)
	}
	return out
}

func (r *rich) findMeans() {
	trace := r.mean.find(r.offsets, r.scan)
	offset, sums := -meanOf(r.offsets[:r.grid.Positions]), r.sums[1:]
	var sum float64
	for i, value := range trace {
		sum += float64(value) - offset
		sums[i] = sum
	}
}

// faceUp reverses the groups, if need be, so that most of the low-frequency power lies in the later ones.
func (r *rich) faceUp() {
	var balance float64
	for k := range 4 {
		for g := range groups {
			balance += power(r.spectra.at(k, g)) * float64(g-groups/2)
		}
	}
	r.side = 1
	if balance < 0 {
		r.side = -1
		for i := range r.spectra.grouped.Rows {
			slices.Reverse(r.spectra.grouped.Row(i)[:groups])
		}
	}
}

// meanTrace returns the mean of the corridor's mean trace between two times in ms.
// The trace is zero outside the scan.
func (r *rich) meanTrace(from, to float64) float64 {
	return (r.integral(to) - r.integral(from)) * r.grid.Interval() / (to - from)
}

func (r *rich) integral(time float64) float64 {
	at := min(max((time-r.grid.Start)*r.grid.Rate/1000+0.5, 0), float64(r.grid.Samples))
	i := min(int(at), r.grid.Samples-1)
	return r.sums[i] + (at-float64(i))*(r.sums[i+1]-r.sums[i])
}

// groupNoise returns the variance of the noise in a group's trace, in µV².
func (r *rich) groupNoise() float64 {
	return r.noise * r.noise / max(float64(r.grid.Positions)/groups, 1)
}

// meanNoise returns the variance of the noise in the mean trace, in µV².
func (r *rich) meanNoise() float64 { return r.noise * r.noise / float64(r.grid.Positions) }

// position returns the y, in mm, of a distance that groupPosition gave.
func (r *rich) position(distance float64) float64 {
	return r.grid.First + float64(r.grid.Positions-1)*r.grid.Step/2 + r.side*distance
}

// groupPosition returns the distance in mm from the corridor's middle to a group's. It takes fractions of a group.
func (r *rich) groupPosition(group float64) float64 {
	return (group - groups/2) * r.groupWidth
}
