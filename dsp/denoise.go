package dsp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/internal/suggest"
)

// A Shrinkage is a rule for the threshold of wavelet denoising.
type Shrinkage string

const (
	// Universal is σ·√(2 ln n) for a signal of n samples. It removes nearly all noise, and some signal.
	Universal Shrinkage = "universal"
	// SURE minimises Stein's unbiased estimate of the squared error in each band.
	SURE Shrinkage = "sure"
	// HeurSURE is SURE, except in bands with too little signal for that estimate,
	// where it is the universal threshold for the band's length.
	HeurSURE Shrinkage = "heursure"
)

// Check returns an error unless s is one of the rules.
func (s Shrinkage) Check() error {
	if rules := []string{string(Universal), string(SURE), string(HeurSURE)}; !slices.Contains(rules, string(s)) {
		return suggest.Unknown("shrinkage rule", string(s), rules)
	}
	return nil
}

// Denoise shrinks the detail coefficients of x toward zero by a soft threshold.
// The noise is taken to be white, and its deviation σ comes from the median
// size of the finest details. dst may be x.
//
// For a threshold t, each coefficient d becomes
//
//	sign(d)·max(|d| − t, 0), with σ = median|finest details| / 0.6745
//
// See Donoho and Johnstone (1994), "Ideal spatial adaptation by wavelet shrinkage".
// See Donoho and Johnstone (1995), "Adapting to unknown smoothness via wavelet shrinkage".
func (w *Wavelet) Denoise(dst, x []float64, levels int, rule Shrinkage) ([]float64, error) {
	if err := rule.Check(); err != nil {
		return nil, err
	}
	bands, err := w.Decompose(x, levels)
	if err != nil {
		return nil, err
	}
	const medianOfUnitNoise = 0.6744897501960817 // the upper quartile of the standard normal distribution
	sizes := w.sortedSizes(bands[levels])
	sigma := (sizes[(len(sizes)-1)/2] + sizes[len(sizes)/2]) / 2 / medianOfUnitNoise
	for _, band := range bands[1:] {
		threshold := w.threshold(band, sigma, len(x), rule)
		for i, c := range band {
			band[i] = math.Copysign(max(math.Abs(c)-threshold, 0), c)
		}
	}
	return w.Reconstruct(dst, bands, len(x)), nil
}

func (w *Wavelet) threshold(band []float64, sigma float64, samples int, rule Shrinkage) float64 {
	universal := func(n int) float64 { return sigma * math.Sqrt(2*math.Log(float64(n))) }
	switch {
	case sigma == 0:
		return 0
	case rule == Universal:
		return universal(samples)
	case rule == SURE:
		return sureThreshold(w.sortedSizes(band), sigma)
	}
	n := float64(len(band))
	excess := floats.Dot(band, band)/(sigma*sigma*n) - 1
	if excess < math.Pow(math.Log2(n), 1.5)/math.Sqrt(n) {
		return universal(len(band))
	}
	return min(universal(len(band)), sureThreshold(w.sortedSizes(band), sigma))
}

func (w *Wavelet) sortedSizes(band []float64) []float64 {
	w.scratch = resize(w.scratch, len(band))
	for i, c := range band {
		w.scratch[i] = math.Abs(c)
	}
	slices.Sort(w.scratch)
	return w.scratch
}

// sureThreshold tries each of the ascending sizes as the threshold.
func sureThreshold(sizes []float64, sigma float64) float64 {
	best, least, removed := 0.0, math.Inf(1), 0.0
	for i, size := range sizes {
		removed += size * size
		kept := float64(len(sizes) - 1 - i)
		if risk := removed + kept*(size*size+2*sigma*sigma); risk < least {
			best, least = size, risk
		}
	}
	return best
}
