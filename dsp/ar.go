package dsp

import (
	"fmt"

	"gonum.org/v1/gonum/floats"
)

// An AR is an autoregressive model, and a plan for fitting it again and again.
// With the mean taken from x,
//
//	x[i] = Coefficients[0]·x[i−1] + Coefficients[1]·x[i−2] + … + e[i]
//
// where e is white noise. MATLAB's arburg gives the coefficients the other sign.
type AR struct {
	Coefficients []float64
	Mean         float64
	Variance     float64 // of e

	forward, backward []float64 // prediction errors
}

// NewAR returns a model with order coefficients, all zero.
func NewAR(order int) *AR {
	return &AR{Coefficients: make([]float64, order)}
}

// Fit sets the model from x by Burg's method, which always gives a stable model
// and suits short signals. A constant signal gives coefficients of zero.
// Fewer than order+2 samples give a [ShortError].
//
// See Burg (1975), "Maximum entropy spectral analysis".
func (m *AR) Fit(x []float64) error {
	a := m.Coefficients
	if need := len(a) + 2; len(x) < need {
		return &ShortError{fmt.Sprintf("an autoregressive model of order %d", len(a)), len(x), need}
	}
	clear(a)
	// Taking the first sample out first makes a constant signal exactly zero.
	m.forward = append(m.forward[:0], x...)
	floats.AddConst(-x[0], m.forward)
	rest := mean(m.forward)
	floats.AddConst(-rest, m.forward)
	m.Mean = x[0] + rest
	m.backward = append(m.backward[:0], m.forward...)
	m.Variance = floats.Dot(m.forward, m.forward) / float64(len(x))

	for order := range a {
		forward := m.forward[order+1:]
		backward := m.backward[:len(forward)]
		energy := floats.Dot(forward, forward) + floats.Dot(backward, backward)
		if energy == 0 {
			break
		}
		reflection := 2 * floats.Dot(forward, backward) / energy
		for i, f := range forward {
			forward[i], backward[i] = f-reflection*backward[i], backward[i]-reflection*f
		}
		for i, j := 0, order-1; i <= j; i, j = i+1, j-1 {
			a[i], a[j] = a[i]-reflection*a[j], a[j]-reflection*a[i]
		}
		a[order] = reflection
		m.Variance *= max(0, 1-reflection*reflection)
	}
	return nil
}

// Whiten returns e, the part of each sample that the model does not predict.
// The signal is taken to equal Mean before its start. dst may be x.
func (m *AR) Whiten(dst, x []float64) []float64 {
	dst = resize(dst, len(x))
	for i := len(x) - 1; i >= 0; i-- {
		e := x[i] - m.Mean
		for k, a := range m.Coefficients[:min(i, len(m.Coefficients))] {
			e -= a * (x[i-1-k] - m.Mean)
		}
		dst[i] = e
	}
	return dst
}
