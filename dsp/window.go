package dsp

import "math"

// Hann returns the periodic Hann window, the usual one for spectra.
//
//	w[k] = 0.5 − 0.5·cos(2πk/n), for k = 0, …, n−1
//
// See Harris (1978), "On the use of windows for harmonic analysis with the discrete Fourier transform".
func Hann(n int) []float64 { return raisedCosine(n, 0.5) }

// Hamming returns the periodic Hamming window.
//
//	w[k] = 0.54 − 0.46·cos(2πk/n), for k = 0, …, n−1
//
// See Harris (1978), "On the use of windows for harmonic analysis with the discrete Fourier transform".
func Hamming(n int) []float64 { return raisedCosine(n, 0.54) }

func raisedCosine(n int, mean float64) []float64 {
	if n == 1 {
		return []float64{1}
	}
	window := make([]float64, n)
	for i := range window {
		window[i] = mean - (1-mean)*math.Cos(2*math.Pi*float64(i)/float64(n))
	}
	return window
}

// Tukey returns a symmetric window that is flat apart from cosine slopes at its
// ends, which together take the given share of it. A share of 0 is a rectangle.
//
// At k samples from the nearer end, with s = share·(n−1)/2,
//
//	w = 0.5 − 0.5·cos(πk/s) if k < s, and else 1
//
// See Harris (1978), "On the use of windows for harmonic analysis with the discrete Fourier transform".
func Tukey(n int, share float64) []float64 {
	window := make([]float64, n)
	slope := min(share, 1) * float64(n-1) / 2
	for i := range window {
		window[i] = 1
		if fromEnd := float64(min(i, n-1-i)); fromEnd < slope {
			window[i] = (1 - math.Cos(math.Pi*fromEnd/slope)) / 2
		}
	}
	return window
}
