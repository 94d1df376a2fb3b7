package reconstruct

import (
	"math"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
)

// A window is the samples that hold a unit's spikes.
type window struct{ first, samples int }

// A view is a small orthogonal projection of a scan: the Fourier coefficients of a window, up to
// some frequency, of the mean of each bin of neighbouring positions. They are in units of their noise.
//
// Its matrices have a row for each bin, with the real and the imaginary part of each frequency in turn.
// The mean of a trace is left out, and with it any offset of the baseline.
type view struct {
	window
	grid   electrode.Grid
	bin    int       // positions in each
	bins   int       // those left over at the corridor's end are dropped
	ys     []float32 // the bins' middles, mm, padded to whole vectors
	omegas []float64 // rad/ms
	scales []float64 // from a sum over the window to a coefficient
	basis  simd.Matrix
	data   simd.Matrix
}

// frequencyBlock is how many frequencies fill a vector.
const frequencyBlock = simd.Lanes / 2

// sharpest is the ω·τ past which even a fibre on the needle adds little.
const sharpest = 4.2

// frequenciesUpTo returns how many of a window's frequencies, in whole
// blocks, reach omega rad/ms or stop short of the Nyquist frequency.
func (w window) frequenciesUpTo(omega float64, grid electrode.Grid) int {
	wanted := omega * float64(w.samples) * grid.Interval() / (2 * math.Pi)
	return int(min(wanted+frequencyBlock, float64((w.samples-1)/2))) / frequencyBlock * frequencyBlock
}

func newView(scan *electrode.Scan, w window, bin, frequencies int, noise spectrum) *view {
	grid := scan.Grid()
	v := &view{window: w, grid: grid, bin: bin, bins: grid.Positions / bin}
	for i := range simd.Pad(v.bins) {
		v.ys = append(v.ys, float32(grid.Position(min(i, v.bins-1)*bin)+grid.Step*float64(bin-1)/2))
	}
	sines, cosines := make([]float64, w.samples), make([]float64, w.samples)
	for i := range sines {
		sines[i], cosines[i] = math.Sincos(2 * math.Pi * float64(i) / float64(w.samples))
	}
	v.basis = simd.NewMatrix(w.samples, 2*frequencies)
	for f := range frequencies {
		cycles := float64(f+1) / float64(w.samples)
		scale := math.Sqrt(2 / float64(w.samples) / noise.at(cycles))
		v.omegas, v.scales = append(v.omegas, 2*math.Pi*cycles/grid.Interval()), append(v.scales, scale)
		for i := range w.samples {
			row, turn := v.basis.Row(i), i*(f+1)%w.samples
			row[2*f], row[2*f+1] = float32(scale*cosines[turn]), float32(-scale*sines[turn])
		}
	}
	v.data = v.project(scan)
	return v
}

func (v *view) newMatrix() simd.Matrix { return simd.NewMatrix(v.bins, v.basis.Cols) }

// size returns the number of values in one of the view's matrices.
func (v *view) size() int { return v.bins * v.basis.Cols }

// shaped returns so many values as one of the view's matrices.
func (v *view) shaped(values []float32) simd.Matrix {
	return simd.Matrix{Rows: v.bins, Cols: v.basis.Cols, Stride: v.basis.Cols, Data: values[:v.size()]}
}

// start returns the time of the window's first sample, in ms.
func (v *view) start() float64 { return v.grid.Time(v.first) }

// end returns the time at which the window ends, in ms.
func (v *view) end() float64 { return v.grid.Time(v.first + v.samples) }

// project returns a scan as the view sees it.
func (v *view) project(scan *electrode.Scan) simd.Matrix {
	dst := v.newMatrix()
	simd.Mul(dst, binned(scan, v.window, v.bin).T(), v.basis)
	return dst
}

// addTo adds the potential that has these coefficients to a scan. The view's bins must be single positions.
func (v *view) addTo(scan *electrode.Scan, coefficients simd.Matrix) {
	columns := simd.NewMatrix(coefficients.Cols, simd.Pad(v.bins))
	for p := range v.bins {
		for i, value := range coefficients.Row(p) {
			columns.Row(i)[p] = value * float32(2/float64(v.samples)/square(v.scales[i/2]))
		}
	}
	samples := matrixOf(scan).RowRange(v.first, v.first+v.samples)
	simd.MulAdd(samples.ColRange(0, columns.Cols), v.basis.N(), columns)
}

// matrixOf returns a scan's own storage, with its padding.
func matrixOf(scan *electrode.Scan) simd.Matrix {
	values, stride := scan.Raw()
	return simd.Matrix{Rows: scan.Grid().Samples, Cols: stride, Stride: stride, Data: values}
}

// binned returns the mean of each bin of positions, with a row for each sample of the window.
func binned(scan *electrode.Scan, w window, bin int) simd.Matrix {
	m := simd.NewMatrix(w.samples, scan.Grid().Positions/bin)
	for i := range w.samples {
		row, means := scan.Row(w.first+i), m.Row(i)
		for b := range means {
			var sum float32
			for _, value := range row[b*bin:][:bin] {
				sum += value
			}
			means[b] = sum / float32(bin)
		}
	}
	return m
}

// binFor returns how many positions may be averaged at little loss: a fifth of the core's length.
func binFor(setup electrode.Setup) int {
	width := 0.11 // mm
	if setup.Shape == electrode.Point {
		width = 0.055
	}
	const leastBins, mostBins = 8, 400
	positions := setup.Grid.Positions
	return max(min(int(width/setup.Grid.Step), positions/leastBins), (positions+mostBins-1)/mostBins)
}

// usefulFrequencies returns how many of the view's frequencies, in whole blocks, hold more than noise.
func (v *view) usefulFrequencies() int {
	const (
		stretch = 6   // bins
		enough  = 1.7 // times the noise's power
	)
	useful := frequencyBlock
	for f := frequencyBlock; f < len(v.omegas); f += frequencyBlock {
		for first := 0; first < v.bins; first += stretch / 2 {
			part := v.data.RowRange(max(min(first, v.bins-stretch), 0), min(first+stretch, v.bins))
			part = part.ColRange(2*f-frequencyBlock, 2*f+frequencyBlock)
			if power(part) > enough*float64(part.Rows*part.Cols) {
				useful = f + frequencyBlock
			}
		}
	}
	return useful
}

// power returns the sum of a matrix's squares.
func power(m simd.Matrix) float64 { return overlap(m, m) }

// overlap returns the sum of the products of two matrices' elements. Their columns fill whole vectors.
func overlap(a, b simd.Matrix) (sum float64) {
	for i := range a.Rows {
		x, y := a.Row(i), b.Row(i)
		var s0, s1, s2, s3 float32
		for j := 0; j+4 <= len(x); j += 4 {
			p, q := (*[4]float32)(x[j:]), (*[4]float32)(y[j:])
			s0, s1, s2, s3 = s0+p[0]*q[0], s1+p[1]*q[1], s2+p[2]*q[2], s3+p[3]*q[3]
		}
		sum += float64(s0 + s1 + s2 + s3)
	}
	return sum
}

// subtract takes b from a, which are dense and of one shape.
func subtract(a, b simd.Matrix) {
	for i, value := range b.Data {
		a.Data[i] -= value
	}
}
