package dsp

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
)

// Elliptic designs the filter with the steepest edges for its order. Its gain
// stays within ripple dB of 1 inside the band, and at least attenuation dB down
// in the stop bands. A band-pass has 2·order poles.
//
// The poles and zeros come from Jacobi's elliptic functions, which Landen's transformation computes.
//
// See Orfanidis (2006), "Lecture notes on elliptic filter design".
func Elliptic(order int, ripple, attenuation float64, band Band, rate float64) (Filter, error) {
	if err := cmp.Or(checkOrder(order), checkRipples(ripple, attenuation), band.Check(rate)); err != nil {
		return nil, err
	}
	n := float64(order)
	discrimination := rippleFactor(ripple) / rippleFactor(attenuation)
	selectivity := modulusOfRatio(periodRatio(discrimination) / n)
	if selectivity > 1-1e-9 {
		return nil, fmt.Errorf("an elliptic filter of order %d with %g and %g dB has edges too steep to compute\n"+
			"lower the order or raise the attenuation", order, ripple, attenuation)
	}
	shift := complex(0, inverseImaginarySN(1/rippleFactor(ripple), discrimination)/n)

	p := prototype{gain: math.Pow(10, -ripple/20)}
	for i := range order / 2 {
		u := complex(float64(2*i+1)/n, 0)
		zero := 1i / (complex(selectivity, 0) * jacobiCD(u, selectivity))
		pole := 1i * jacobiCD(u-shift, selectivity)
		p.zeros = append(p.zeros, zero, cmplx.Conj(zero))
		p.poles = append(p.poles, pole, cmplx.Conj(pole))
	}
	if order%2 == 1 {
		p.poles = append(p.poles, complex(real(1i*jacobiCD(1-shift, selectivity)), 0))
		p.gain = 1
	}
	return p.digital(band, rate), nil
}

// A Tolerance says what a filter must do, and so sets its order.
type Tolerance struct {
	// Pass is the band to keep. Stop is a wider band with the same open edges,
	// outside which everything is removed.
	Pass, Stop Band
	// Ripple is the greatest loss inside Pass, and Attenuation the least outside Stop, in dB.
	Ripple, Attenuation float64
}

// Elliptic designs the elliptic filter of the lowest order that meets the tolerance.
func (t Tolerance) Elliptic(rate float64) (filter Filter, order int, err error) {
	selectivity, discrimination, err := t.moduli(rate)
	if err != nil {
		return nil, 0, err
	}
	order, err = wholeOrder(periodRatio(discrimination) / periodRatio(selectivity))
	if err != nil {
		return nil, 0, err
	}
	filter, err = Elliptic(order, t.Ripple, t.Attenuation, t.Pass, rate)
	return filter, order, err
}

// Butterworth designs the Butterworth filter of the lowest order that meets the
// tolerance. Its loss at the edges of Pass is exactly Ripple.
func (t Tolerance) Butterworth(rate float64) (filter Filter, order int, err error) {
	selectivity, discrimination, err := t.moduli(rate)
	if err != nil {
		return nil, 0, err
	}
	order, err = wholeOrder(math.Log(discrimination) / math.Log(selectivity))
	if err != nil {
		return nil, 0, err
	}
	halfPower := math.Pow(rippleFactor(t.Ripple), -1/float64(order))
	return butterworthPrototype(order, halfPower).digital(t.Pass, rate), order, nil
}

func wholeOrder(exact float64) (int, error) {
	if !(exact <= maxOrder) {
		return 0, fmt.Errorf("the filter would need order %.0f, and the limit is %d\n"+
			"move the stop edges further from the pass edges", math.Ceil(exact), maxOrder)
	}
	return max(1, int(math.Ceil(exact))), nil
}

// moduli returns the ratio of pass edge to stop edge in the low-pass
// prototype, and the ratio of the ripple factors.
func (t Tolerance) moduli(rate float64) (selectivity, discrimination float64, err error) {
	if err := cmp.Or(t.Pass.Check(rate), t.Stop.Check(rate), checkRipples(t.Ripple, t.Attenuation)); err != nil {
		return 0, 0, err
	}
	lowFits := t.Pass.Low == 0 && t.Stop.Low == 0 || 0 < t.Stop.Low && t.Stop.Low < t.Pass.Low
	highFits := t.Pass.High == 0 && t.Stop.High == 0 || 0 < t.Pass.High && t.Pass.High < t.Stop.High
	if !lowFits || !highFits {
		return 0, 0, fmt.Errorf("the stop edges (%v) do not enclose the pass band (%v)\n"+
			"give each pass edge a stop edge outside it", t.Stop, t.Pass)
	}
	low, high := warp(t.Pass.Low, rate), warp(t.Pass.High, rate)
	stopLow, stopHigh := warp(t.Stop.Low, rate), warp(t.Stop.High, rate)
	switch {
	case low == 0:
		selectivity = high / stopHigh
	case high == 0:
		selectivity = stopLow / low
	default:
		for _, stop := range []float64{stopLow, stopHigh} {
			selectivity = max(selectivity, stop*(high-low)/math.Abs(stop*stop-low*high))
		}
	}
	return selectivity, rippleFactor(t.Ripple) / rippleFactor(t.Attenuation), nil
}

func checkRipples(ripple, attenuation float64) error {
	if !(1e-6 <= ripple && ripple < attenuation && attenuation <= 200) {
		return fmt.Errorf("the ripple is %g dB and the attenuation %g dB\n"+
			"give a positive ripple, and a larger attenuation of at most 200 dB", ripple, attenuation)
	}
	return nil
}

// rippleFactor returns the ε for which a gain of 1/√(1+ε²) is a loss of so many dB.
func rippleFactor(decibels float64) float64 {
	return math.Sqrt(math.Expm1(decibels * math.Ln10 / 10))
}

// periodRatio returns K′/K, the ratio of the complete elliptic integrals of a
// modulus. Arithmetic-geometric means keep it exact for a tiny modulus.
func periodRatio(k float64) float64 {
	mean := func(a, b float64) float64 {
		for range 16 {
			a, b = (a+b)/2, math.Sqrt(a*b)
		}
		return a
	}
	return mean(1, math.Sqrt(1-k*k)) / mean(1, k)
}

// modulusOfRatio inverts periodRatio, by the product expansion in the nome.
func modulusOfRatio(ratio float64) float64 {
	nome := math.Exp(-math.Pi * ratio)
	k := 4 * math.Sqrt(nome)
	for odd := nome; odd > 1e-18; odd *= nome * nome {
		k *= math.Pow((1+odd*nome)/(1+odd), 4)
	}
	return k
}

// landen returns the descending Landen sequence that follows a modulus.
func landen(k float64) []float64 {
	var moduli []float64
	for k > 1e-30 {
		k /= 1 + math.Sqrt(1-k*k)
		k *= k
		moduli = append(moduli, k)
	}
	return moduli
}

// jacobiCD returns cd(u·K, k).
func jacobiCD(u complex128, k float64) complex128 {
	w := cmplx.Cos(u * math.Pi / 2)
	for _, modulus := range slices.Backward(landen(k)) {
		m := complex(modulus, 0)
		w = (1 + m) * w / (1 + m*w*w)
	}
	return w
}

// inverseImaginarySN returns the v for which sn(i·v·K, k) = i·w.
func inverseImaginarySN(w, k float64) float64 {
	for _, next := range landen(k) {
		w *= 2 / ((1 + next) * (1 + math.Hypot(1, k*w)))
		k = next
	}
	return 2 / math.Pi * math.Asinh(w)
}
