package dsp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// FindMains looks for mains hum: a spectral line within about 1 Hz of 50 or
// 60 Hz, or at twice or three times that. It returns the frequency as measured,
// such as 49.98. Nothing is found in less than half a second of signal.
func FindMains(x []float64, rate float64) (frequency float64, found bool) {
	if checkRate(rate) != nil || rate < 100 || float64(len(x)) < rate/2 {
		return 0, false
	}
	levels, powers, binWidth, frames := evenSpectra(x, rate)

	// The logarithm of one frame's power scatters by 1.28 round its mean.
	tallest := 0.5 + 2.5/math.Sqrt(float64(frames)) + 1/float64(frames)
	for _, nominal := range []float64{50, 60} {
		for harmonic := 1.0; harmonic <= 3; harmonic++ {
			peak, height := tallestLine(levels, nominal*harmonic/binWidth, harmonic/binWidth)
			if height > tallest {
				tallest, frequency, found = height, summit(powers, peak)*binWidth/harmonic, true
			}
		}
	}
	return frequency, found
}

// evenSpectra combines frames of up to 2 s so that quiet stretches, where hum
// shows best, count as much as loud ones. It returns the mean logarithm of the
// power, and the sum of the powers with each frame scaled to the same level.
func evenSpectra(x []float64, rate float64) (levels, powers []float64, binWidth float64, frames int) {
	const maxFrames = 200
	size := int(min(2*rate, float64(len(x))))
	stft, _ := NewSTFT(Hann(size), max(size/2, len(x)/maxFrames))
	levels, powers, frames = make([]float64, stft.Bins()), make([]float64, stft.Bins()), stft.Frames(len(x))
	logs := make([]float64, stft.Bins())
	for frame := range frames {
		samples := stft.samples(x, frame)
		spectrum := stft.transform(samples, mean(samples))
		for k, c := range spectrum {
			logs[k] = math.Log(power(c) + 1e-200)
		}
		floats.AddScaled(levels, 1/float64(frames), logs)
		level := math.Exp(mean(logs))
		for k, c := range spectrum {
			powers[k] += power(c) / level
		}
	}
	return levels, powers, rate / float64(size), frames
}

// summit places a line between bins, by the exact rule for a Hann window.
func summit(powers []float64, peak int) float64 {
	before, top, after := math.Sqrt(powers[peak-1]), math.Sqrt(powers[peak]), math.Sqrt(powers[peak+1])
	return float64(peak) + 2*(after-before)/(before+2*top+after)
}

// tallestLine returns the highest peak within reach of a bin,
// and its height above the median of the bins around it.
func tallestLine(levels []float64, centre, reach float64) (peak int, height float64) {
	first, last := int(math.Round(centre-reach)), int(math.Round(centre+reach))
	if last+1 >= len(levels) {
		return 0, 0
	}
	peak = first + floats.MaxIdx(levels[first:last+1])
	before, top, after := levels[peak-1], levels[peak], levels[peak+1]
	if top <= before || top < after {
		return 0, 0
	}
	const neighbours = 15
	around := slices.Sorted(slices.Values(levels[max(0, peak-neighbours):min(len(levels), peak+neighbours+1)]))
	return peak, top - around[len(around)/2]
}
