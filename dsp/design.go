package dsp

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
)

// maxOrder is far above what is useful; rounding spoils much higher orders.
const maxOrder = 40

// A Band is the range of frequencies that a filter passes. An edge of zero is
// open: Band{High: 500} is a low-pass and Band{Low: 20} a high-pass.
type Band struct {
	Low, High float64
}

// String describes the band, as in "20 to 450 Hz" or "above 20 Hz".
func (b Band) String() string {
	switch {
	case b == Band{}:
		return "all frequencies"
	case b.Low == 0:
		return fmt.Sprintf("below %g Hz", b.High)
	case b.High == 0:
		return fmt.Sprintf("above %g Hz", b.Low)
	}
	return fmt.Sprintf("%g to %g Hz", b.Low, b.High)
}

// Fit adapts a built-in band to a sampling rate. It lowers the upper edge to at
// most 90% of the Nyquist frequency, and the lower edge to at most half of that.
// A caller should tell the user when the band changes.
func (b Band) Fit(rate float64) Band {
	top := rate * 9 / 20
	if b.High > top || b.High == 0 {
		return Band{min(b.Low, top/2), min(b.High, top)}
	}
	return b
}

// Check returns an error unless a filter with this band exists at the rate.
func (b Band) Check(rate float64) error {
	if err := checkRate(rate); err != nil {
		return err
	}
	if b == (Band{}) {
		return errors.New("the band has no edge\ngive a lower edge, an upper edge or both")
	}
	for _, edge := range []float64{b.Low, b.High} {
		if edge == 0 {
			continue
		}
		if err := checkFrequency("the band edge", edge, rate); err != nil {
			return err
		}
	}
	if b.High != 0 && b.Low >= b.High {
		return fmt.Errorf("the band's lower edge, %g Hz, is not below its upper edge, %g Hz", b.Low, b.High)
	}
	return nil
}

func checkRate(rate float64) error {
	if !(rate > 0) || math.IsInf(rate, 0) {
		return fmt.Errorf("the sampling rate is %g Hz\ngive a positive rate", rate)
	}
	return nil
}

func checkFrequency(name string, frequency, rate float64) error {
	// Below this share of the rate, poles round onto the unit circle.
	const lowest = 1e-7
	if !(frequency >= lowest*rate) {
		return fmt.Errorf("%s is %g Hz\ngive at least %.3g Hz", name, frequency, lowest*rate)
	}
	if frequency >= rate/2 {
		return fmt.Errorf("%s, %g Hz, is not below the Nyquist frequency, %g Hz\ngive less than half the sampling rate",
			name, frequency, rate/2)
	}
	return nil
}

func checkOrder(order int) error {
	if order < 1 || order > maxOrder {
		return fmt.Errorf("the filter's order is %d\ngive 1 to %d", order, maxOrder)
	}
	return nil
}

// Butterworth designs a maximally flat filter whose gain is −3 dB at the edges
// of the band. As in SciPy and MATLAB, a band-pass has 2·order poles.
//
// The power gain of the low-pass with its edge at fc is
//
//	1 / (1 + (tan(π·f/rate) / tan(π·fc/rate))^(2·order))
//
// See Butterworth (1930), "On the theory of filter amplifiers".
func Butterworth(order int, band Band, rate float64) (Filter, error) {
	if err := cmp.Or(checkOrder(order), band.Check(rate)); err != nil {
		return nil, err
	}
	return butterworthPrototype(order, 1).digital(band, rate), nil
}

// butterworthPrototype has its −3 dB point at halfPower rad/s.
func butterworthPrototype(order int, halfPower float64) prototype {
	p := prototype{gain: 1}
	for k := range order {
		angle := math.Pi * float64(2*k+1-order) / float64(2*order)
		p.poles = append(p.poles, -cmplx.Rect(halfPower, angle))
	}
	return p
}

// Notch designs a filter that removes a frequency and its multiples, up to
// harmonics times the frequency; 1 removes the frequency alone. Each notch is
// width Hz wide at −3 dB. Multiples too near the Nyquist frequency are left out.
func Notch(frequency, width float64, harmonics int, rate float64) (Filter, error) {
	err := cmp.Or(
		checkRate(rate),
		checkFrequency("the notch", frequency, rate),
		checkFrequency("the notch's width", width, rate),
	)
	if err != nil {
		return nil, err
	}
	if harmonics < 1 {
		return nil, fmt.Errorf("the notch has %d harmonics\ngive 1 or more; 1 is the frequency alone", harmonics)
	}
	gain := 1 / (1 + math.Tan(math.Pi*width/rate))
	var filter Filter
	for k := 1; k <= harmonics; k++ {
		centre := float64(k) * frequency
		if k > 1 && centre+width/2 >= rate/2 {
			break
		}
		middle := -2 * gain * math.Cos(2*math.Pi*centre/rate)
		filter = append(filter, Section{B0: gain, B1: middle, B2: gain, A1: middle, A2: 2*gain - 1})
	}
	return filter, nil
}
