package reconstruct

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
)

// A spectrum is the power of noise at even steps from zero to the Nyquist frequency.
// That of white noise is its variance, in µV², throughout.
type spectrum []float64

// at returns the power at so many cycles a sample.
func (s spectrum) at(cycles float64) float64 {
	place := clamp(2*cycles*float64(len(s))-0.5, 0, float64(len(s)-1))
	index := min(int(place), len(s)-2)
	return s[index] + (place-float64(index))*(s[index+1]-s[index])
}

// measureNoise returns the spectrum of the noise in the mean of a bin of positions, and at least floor.
//
// It is that of the second differences along the corridor, which a unit's potential hardly
// reaches, in the stretches of time that are quiet. An amplifier's band shows in it.
func measureNoise(scan *electrode.Scan, bin int, floor float64) spectrum {
	const (
		quiet   = 1.25 // times the median stretch's power
		reach   = 2    // of the smoothing, in frequencies
		flat    = 0.25 // a spectrum that strays no more from its mean is white
		deepest = 0.05 // of its mean, as what a filter takes away is not worth weighing up
	)
	stretches := stretchSpectra(binned(scan, window{0, scan.Grid().Samples}, bin))
	totals := make([]float64, len(stretches))
	for i, stretch := range stretches {
		totals[i] = floats.Sum(stretch)
	}
	limit := quiet * slices.Sorted(slices.Values(totals))[(len(totals)-1)/2]
	rough, count := make(spectrum, len(stretches[0])), 0.0
	for i, stretch := range stretches {
		if totals[i] <= limit {
			floats.Add(rough, stretch)
			count++
		}
	}
	floats.Scale(1/count, rough)

	smooth, mean := make(spectrum, len(rough)), stat.Mean(rough, nil)
	for f := range smooth {
		smooth[f] = stat.Mean(rough[max(f-reach, 0):min(f+reach+1, len(rough))], nil)
	}
	white := slices.Min(smooth) > (1-flat)*mean && slices.Max(smooth) < (1+flat)*mean
	for f := range smooth {
		if white {
			smooth[f] = mean
		}
		smooth[f] = max(smooth[f], deepest*mean, floor)
	}
	return smooth
}

// stretchSpectra returns, for stretches of a matrix's rows that half overlap, the mean periodogram
// of its second differences across the columns, scaled to that of the columns' own noise.
func stretchSpectra(m simd.Matrix) (spectra []spectrum) {
	const length, gain = minSamples, 1 + 4 + 1
	taper := dsp.Hann(length)
	floats.Scale(1/floats.Norm(taper, 2), taper)
	basis := simd.NewMatrix(length, length)
	for i := range length {
		for f := range length / 2 {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) * (float64(f) + 0.5) / length)
			basis.Row(i)[2*f], basis.Row(i)[2*f+1] = float32(taper[i]*cos), float32(taper[i]*sin)
		}
	}
	traces := simd.NewMatrix(m.Cols, length)
	for first := 0; first+length <= m.Rows; first += length / 2 {
		simd.Mul(traces, m.RowRange(first, first+length).T(), basis)
		powers := make(spectrum, length/2)
		for p := 1; p+1 < traces.Rows; p++ {
			before, after := traces.Row(p-1), traces.Row(p+1)
			for i, value := range traces.Row(p) {
				powers[i/2] += square(float64(before[i]-2*value+after[i])) / float64(gain*(traces.Rows-2))
			}
		}
		spectra = append(spectra, powers)
	}
	return spectra
}
