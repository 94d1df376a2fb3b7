package features

import (
	"fmt"
	"math"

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
	arrivalFamily, delayFamily, peakFamily, traceFamily, tailFamily,
}

func richFeatures() (list []Feature) {
	for _, family := range richFamilies {
		list = append(list, family.features...)
	}
	return list
}

// numbered returns count features, whose names hold the numbers from 1 in place of %d.
func numbered(pattern, unit string, count int) (list []Feature) {
	for i := range count {
		list = append(list, Feature{fmt.Sprintf(pattern, i+1), unit})
	}
	return list
}

// A row collects the values of features.
type row []float32

func (r *row) add(values ...float64) {
	for _, value := range values {
		*r = append(*r, float32(value))
	}
}

// rich holds the views of one scan that the families of features share.
type rich struct {
	grid    electrode.Grid
	weights simd.Matrix // of each position in each group, and in the mean
	ones    simd.Matrix // a row, with a value for each sample

	scan    simd.Matrix
	noise   float64     // RMS, µV; never zero
	offsets simd.Matrix // a row: less the mean of each position's trace
	traces  simd.Matrix // a column for each group, and one for the mean; without offsets
	sums    []float64   // of the mean trace, up to each sample

	spectra spectra
	image   image
	tail    tail
}

func newRich(grid electrode.Grid) *rich {
	width := (grid.Positions + simd.TileWidth - 1) / simd.TileWidth * simd.TileWidth
	r := &rich{
		grid: grid, weights: simd.NewMatrix(width, simd.Lanes), ones: simd.NewMatrix(1, grid.Samples),
		offsets: simd.NewMatrix(1, width), traces: simd.NewMatrix(grid.Samples, simd.Lanes), sums: make([]float64, grid.Samples+1),
		spectra: newSpectra(grid, width), image: newImage(), tail: newTail(),
	}
	size := float64(grid.Positions) / groups
	for p := range grid.Positions {
		for g := range groups {
			overlap := min(float64(p+1), float64(g+1)*size) - max(float64(p), float64(g)*size)
			r.weights.Row(p)[g] = float32(max(overlap, 0) / size)
		}
		r.weights.Row(p)[meanColumn] = 1 / float32(grid.Positions)
	}
	for i := range r.ones.Data {
		r.ones.Data[i] = 1
	}
	return r
}

// noiseFloor, as a share of the peak, stands in for the noise of a scan that has
// less. It hides a solver's own small errors, which a network would otherwise learn.
const noiseFloor = 3e-4

func (r *rich) extract(dst []float32, scan *electrode.Scan, p profile.Profile) []float32 {
	values, width := scan.Raw()
	r.scan = simd.Matrix{Rows: r.grid.Samples, Cols: width, Stride: width, Data: values}
	r.noise = max(p.Noise, noiseFloor*max(p.Highest.Amplitude, -p.Lowest.Amplitude), 1e-9)
	r.findTraces()
	r.spectra.find(r)
	r.image.find(r)

	out := row(dst)
	for _, family := range richFamilies {
		family.measure(r, &out)
	}
	return out
}

func (r *rich) findTraces() {
	simd.Mul(r.offsets, r.ones.N(), r.scan)
	for i := range r.offsets.Data {
		r.offsets.Data[i] /= -float32(r.grid.Samples)
	}
	// Mul's first row serves as scratch for the groups' offsets.
	groupOffsets := r.spectra.grouped.RowRange(0, 1)
	simd.Mul(groupOffsets, r.offsets.N(), r.weights)
	simd.Mul(r.traces, r.scan.N(), r.weights)
	simd.MulAdd(r.traces, r.ones.T(), groupOffsets)
	for i := range r.grid.Samples {
		r.sums[i+1] = r.sums[i] + float64(r.traces.Data[i*simd.Lanes+meanColumn])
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

// groupPosition returns the y, in mm, of a group's middle. It takes fractions of a group.
func (r *rich) groupPosition(group float64) float64 {
	return r.grid.First + ((group+0.5)*float64(r.grid.Positions)/groups-0.5)*r.grid.Step
}

// cosines is the basis of the discrete cosine transform over the groups.
var cosines = func() (basis [groups][groups]float64) {
	for order := range basis {
		for g := range groups {
			basis[order][g] = math.Cos(math.Pi*float64(order)*(float64(g)+0.5)/groups) / groups
		}
	}
	return basis
}()

// addShape adds the first terms of a curve's cosine series. Unlike the curve's
// own values they are nearly uncorrelated, so a network learns from them sooner.
func (r *row) addShape(curve *[groups]float64, terms int) {
	for order := range terms {
		var sum float64
		for g, value := range curve {
			sum += value * cosines[order][g]
		}
		r.add(sum)
	}
}

func square(x float64) float64 { return x * x }

// moments gathers a weighted mean and deviation.
type moments struct{ weight, sum, squares float64 }

func (m *moments) add(x, weight float64) {
	m.weight, m.sum, m.squares = m.weight+weight, m.sum+weight*x, m.squares+weight*x*x
}

func (m moments) mean() float64 { return ratio(m.sum, m.weight) }

func (m moments) deviation() float64 {
	return math.Sqrt(max(ratio(m.squares, m.weight)-square(m.mean()), 0))
}

// ratio is a/b, or 0 if b is.
func ratio(a, b float64) float64 {
	if b == 0 {
		return 0
	}
	return a / b
}
