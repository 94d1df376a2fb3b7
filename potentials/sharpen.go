package potentials

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/dsp"
)

// A sharpener is a high-pass filter without delay, held as its gain at each frequency. It is
// shaped to whiten whatever the units do not explain, since least squares is then the best judge of a fit.
type sharpener []float64

const (
	spectrumLength = 128  // samples
	lowestSharp    = 70   // Hz; slower waves last longer than a template
	highestSharp   = 3800 // Hz
	// deepestWhitening bounds the range of the power that is evened out, so that an empty band stays empty.
	deepestWhitening = 1e-4
)

// passBand is the gain that the whitened background is left with, for a signal that reaches up to top Hz.
func passBand(bin int, top float64) float64 {
	frequency := float64(bin) * workRate / spectrumLength
	low, high := math.Pow(frequency/lowestSharp, 2), math.Pow(frequency/top, 12)
	return low / (1 + low) / (1 + high)
}

// whitening returns the sharpener that whitens a background, which has already passed through s unless that is nil.
func (s sharpener) whitening(background trace, top float64) sharpener {
	power := meanSpectrum(background)
	for bin := range s {
		power[bin] /= s[bin]*s[bin] + 1e-30
	}
	first, last := 2, int(top*spectrumLength/workRate)
	floor := deepestWhitening*slices.Max(power[first:last]) + 1e-30
	gain := make(sharpener, len(power))
	for bin := range gain {
		gain[bin] = passBand(bin, top) / math.Sqrt(power[min(max(bin, first), last)]+floor)
	}
	return gain
}

// meanSpectrum is Welch's estimate, scaled so that white noise gives its variance at each frequency.
func meanSpectrum(t trace) []float64 {
	const mostFrames = 1000
	window, fft := dsp.Hann(spectrumLength), dsp.NewFFT(spectrumLength)
	frame, power := make([]float64, spectrumLength), make([]float64, spectrumLength/2+1)
	frames := min(t.len()/spectrumLength, mostFrames)
	var spectrum []complex128
	for f := range frames {
		for i, value := range t.stretch(f*(t.len()/frames), spectrumLength) {
			frame[i] = float64(value) * window[i]
		}
		spectrum = fft.Forward(spectrum, frame)
		for bin, c := range spectrum {
			power[bin] += (real(c)*real(c) + imag(c)*imag(c)) / (0.375 * spectrumLength * float64(frames))
		}
	}
	return power
}

func (s sharpener) apply(t trace) trace {
	const reach = spectrumLength/2 - 1
	spectrum := make([]complex128, len(s))
	for bin, gain := range s {
		spectrum[bin] = complex(gain, 0)
	}
	response, window := dsp.NewFFT(spectrumLength).Inverse(nil, spectrum), dsp.Hann(spectrumLength)
	kernel := make([]float32, 2*reach+1)
	var sum float64
	for lag := -reach; lag <= reach; lag++ {
		sum += response[max(lag, -lag)] * window[spectrumLength/2+lag]
	}
	for lag := -reach; lag <= reach; lag++ { // with no gain at all for an offset
		kernel[reach+lag] = float32((response[max(lag, -lag)] - sum/(spectrumLength/2)) * window[spectrumLength/2+lag])
	}
	return t.filtered(kernel)
}

// typicalPower is the median over short stretches of their mean square.
func typicalPower(t trace) float64 {
	var powers []float64
	for stretch := range slices.Chunk(t.samples(), windowLength) {
		if power := energy(stretch) / float64(len(stretch)); power > 0 {
			powers = append(powers, power)
		}
	}
	if len(powers) == 0 {
		return 0
	}
	return quantile(powers, 0.5)
}
