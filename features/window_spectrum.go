package features

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/settings"
)

func init() {
	windowFamilies.Add("spectrum", func() WindowFamily { return &Spectrum{Segment: 256, Bands: 8} })
	windowFamilies.Add("stft", func() WindowFamily { return &STFT{Segment: 256, Bands: 8, Spans: 4} })
}

// Spectrum is the family of features of each channel's Welch spectrum P(f).
//
//	mnf, mdf       the mean and the median frequency
//	peak           the frequency at which P is highest
//	peak_density   P at that frequency
//	sm0 … sm3      the moments ∫ fᵏ·P df, of which sm0 is the power
//	bands          the power in each of Bands equal bands from Low to High
//
// See Phinyomark, Phukpattaranont and Limsakul (2012), "Feature reduction and selection for EMG signal
// classification".
type Spectrum struct {
	Names []string `json:"names"`
	// Segment is the number of samples in each of Welch's half-overlapping Hann segments.
	// A shorter window is one segment.
	Segment int     `json:"segment"`
	Bands   int     `json:"bands"`
	Low     float64 `json:"low"`  // Hz
	High    float64 `json:"high"` // Hz; 0 for half the sampling rate
	// Log takes the natural logarithm of all but the frequencies.
	Log bool `json:"log"`
}

// STFT is the family of each channel's short-time spectrum, summed into cells:
// the power in each of Bands bands, as in Spectrum, in each of Spans equal parts of the window.
type STFT struct {
	Spans   int     `json:"spans"`
	Segment int     `json:"segment"`
	Bands   int     `json:"bands"`
	Low     float64 `json:"low"`
	High    float64 `json:"high"`
	Log     bool    `json:"log"`
}

// shortestSegment is the least number of samples that gives a spectrum.
const shortestSegment = 8

func (s *Spectrum) plan(signal WindowSignal) (windowPlan, error) {
	high := cmp.Or(s.High, signal.Rate/2)
	err := cmp.Or(
		checkNames(s.Names, []string{"mnf", "mdf", "peak", "peak_density", "sm0", "sm1", "sm2", "sm3", "bands"}),
		settings.Within("segment", s.Segment, shortestSegment, 1<<20),
		settings.Within("bands", s.Bands, 1, 1024),
		settings.Within("high", high, 0, signal.Rate/2),
		settings.Within("low", s.Low, 0, 0.99*high),
	)
	if err != nil {
		return windowPlan{}, err
	}
	w, size := &welch{rate: signal.Rate, segment: s.Segment}, magnitude{log: s.Log}
	var columns []Feature
	var measures []func() float64
	add := func(column Feature, measure func() float64) {
		columns, measures = append(columns, column), append(measures, measure)
	}
	for _, name := range s.Names {
		switch name {
		case "mnf":
			add(Feature{name, "Hz"}, func() float64 { return w.moment(1) / max(w.moment(0), leastMagnitude) })
		case "mdf":
			add(Feature{name, "Hz"}, w.median)
		case "peak":
			add(Feature{name, "Hz"}, func() float64 { return w.step * float64(floats.MaxIdx(w.density)) })
		case "peak_density":
			add(withUnitSuffix(size.column(name, signal, 2), "/Hz"), func() float64 {
				return size.of(floats.Max(w.density))
			})
		case "bands":
			width := (high - s.Low) / float64(s.Bands)
			for band := range s.Bands {
				low := s.Low + float64(band)*width
				add(size.column(fmt.Sprint("band", band+1), signal, 2), func() float64 {
					return size.of(w.power(low, low+width))
				})
			}
		default:
			order := int(name[len("sm")] - '0')
			column := withUnitSuffix(size.column(name, signal, 2), []string{"", "·Hz", "·Hz²", "·Hz³"}[order])
			add(column, func() float64 { return size.of(w.moment(order)) })
		}
	}
	return eachChannel(signal, columns, shortestSegment, func(dst, x []float64) error {
		if err := w.estimate(x); err != nil {
			return err
		}
		for i, measure := range measures {
			dst[i] = measure()
		}
		return nil
	}), nil
}

func withUnitSuffix(column Feature, suffix string) Feature {
	if column.Unit != "" {
		column.Unit += suffix
	}
	return column
}

func (s *STFT) plan(signal WindowSignal) (windowPlan, error) {
	if err := settings.Within("spans", s.Spans, 1, 256); err != nil {
		return windowPlan{}, err
	}
	bands, err := (&Spectrum{[]string{"bands"}, s.Segment, s.Bands, s.Low, s.High, s.Log}).plan(signal)
	return inSpans(bands, s.Spans), err
}

// inSpans applies a plan to each of several equal parts of the window.
func inSpans(whole windowPlan, spans int) windowPlan {
	plan := windowPlan{shortest: spans * whole.shortest, needsUnit: whole.needsUnit}
	for span := range spans {
		for _, column := range whole.columns {
			plan.columns = append(plan.columns, Feature{fmt.Sprint(column.Name, ".span", span+1), column.Unit})
		}
	}
	var part [][]float64
	plan.compute = func(dst []float64, window [][]float64) error {
		length := len(window[0]) / spans
		for span := range spans {
			part = part[:0]
			for _, x := range window {
				part = append(part, x[span*length:][:length])
			}
			if err := whole.compute(dst[span*len(whole.columns):][:len(whole.columns)], part); err != nil {
				return err
			}
		}
		return nil
	}
	return plan
}

// A welch holds the spectrum of the latest signal. Bin k spans half a step on each side of k·step.
type welch struct {
	rate    float64
	segment int

	stft    *dsp.STFT
	length  int // of the segments that stft takes
	step    float64
	density []float64
}

func (w *welch) estimate(x []float64) (err error) {
	if length := min(w.segment, len(x)); length != w.length {
		w.stft, err = dsp.NewSTFT(dsp.Hann(length), length-length/2)
		if err != nil {
			return err
		}
		w.length, w.step = length, w.rate/float64(length)
	}
	w.density, err = w.stft.Welch(w.density, x, w.rate)
	return err
}

func (w *welch) moment(order int) (sum float64) {
	for k, term := range w.density {
		for range order {
			term *= float64(k) * w.step
		}
		sum += term
	}
	return sum * w.step
}

// power takes a share of the bins at the edges, so that a band narrower than a bin is not empty.
func (w *welch) power(low, high float64) (sum float64) {
	from, to := low/w.step+0.5, high/w.step+0.5
	for k := int(from); float64(k) < to && k < len(w.density); k++ {
		sum += w.density[k] * (min(to, float64(k+1)) - max(from, float64(k)))
	}
	return sum * w.step
}

func (w *welch) median() float64 {
	left := floats.Sum(w.density) / 2
	for k, density := range w.density {
		if density > left {
			return math.Max(float64(k)-0.5+left/density, 0) * w.step
		}
		left -= density
	}
	return 0
}
