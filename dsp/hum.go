package dsp

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	humHarmonics = 10
	humCycles    = 2  // in a block
	humReach     = 15 // blocks on each side that inform a block's hum
)

// RemoveHum subtracts hum at the mains frequency and its multiples up to the
// tenth. It fits the amplitude and phase of each over about a second, trusting
// the quiet stretches most. Unlike a [Notch], it therefore does not ring at the
// signal's ends or beside a burst; but it is neither causal nor linear. dst may be x.
//
// A signal shorter than ten mains cycles gives a [ShortError].
func RemoveHum(dst, x []float64, mains, rate float64) ([]float64, error) {
	if err := checkRate(rate); err != nil {
		return nil, err
	}
	if err := checkFrequency("the mains frequency", mains, rate); err != nil {
		return nil, err
	}
	block := int(math.Round(humCycles * rate / mains))
	if need := 5 * block; len(x) < need {
		return nil, &ShortError{"removing hum", len(x), need}
	}
	dst = append(dst[:0], x...)
	blocks := (len(x) - 1) / block
	fit := humFit{
		x: dst, block: block, weights: slices.Repeat([]float64{1}, blocks), amplitudes: make([]complex128, blocks),
	}

	// Which stretches are quiet shows only once most of the hum is gone.
	const passes = 3
	var lines [humHarmonics][]complex128
	for pass := range passes {
		if pass > 0 {
			fit.reweigh()
		}
		for k := range lines {
			frequency := float64(k+1) * mains
			if k > 0 && frequency+mains/25 >= rate/2 {
				break
			}
			lines[k] = resize(lines[k], blocks+1)
			fit.refit(lines[k], 2*math.Pi*frequency/rate)
		}
	}
	return dst, nil
}

// A humFit measures hum in blocks of whole cycles. It works on the differences
// of samples, in which an offset or a slow drift adds nothing to any harmonic.
type humFit struct {
	x          []float64
	block      int // samples
	weights    []float64
	amplitudes []complex128
}

// reweigh gives each block the inverse of its power as its weight.
func (h *humFit) reweigh() {
	for b := range h.weights {
		samples := h.x[b*h.block:][:h.block+1]
		distance := floats.Distance(samples[1:], samples[:h.block], 2)
		h.weights[b] = distance * distance
	}
	floor := 1e-9*mean(h.weights) + 1e-200
	for b, energy := range h.weights {
		h.weights[b] = 1 / (energy + floor)
	}
}

// refit fits the line at omega radians a sample again. removed holds, for each
// block, the complex amplitude that has been subtracted so far.
func (h *humFit) refit(removed []complex128, omega float64) {
	cos, sin := make([]float64, h.block), make([]float64, h.block)
	for i := range cos {
		sin[i], cos[i] = math.Sincos(omega * float64(i))
	}
	advance := cmplx.Rect(1, omega*float64(h.block))
	phase := complex(2/float64(h.block), 0) / (cmplx.Rect(1, omega) - 1)
	for b := range h.amplitudes {
		now, next := h.x[b*h.block:][:h.block], h.x[b*h.block+1:][:h.block]
		h.amplitudes[b] = removed[b] +
			phase*complex(floats.Dot(next, cos)-floats.Dot(now, cos), floats.Dot(now, sin)-floats.Dot(next, sin))
		phase *= cmplx.Conj(advance)
	}

	taper := Hann(2 * (humReach + 1))[1:]
	phase = 1
	for b := range removed {
		var sum complex128
		var total float64
		for near := max(0, b-humReach); near < min(len(h.weights), b+humReach+1); near++ {
			weight := taper[near-b+humReach] * h.weights[near]
			sum += scaled(h.amplitudes[near], weight)
			total += weight
		}
		hum := (scaled(sum, 1/total) - removed[b]) * phase
		removed[b] = scaled(sum, 1/total)
		samples := h.x[b*h.block : min(len(h.x), (b+1)*h.block)]
		floats.AddScaled(samples, -real(hum), cos[:len(samples)])
		floats.AddScaled(samples, imag(hum), sin[:len(samples)])
		phase *= advance
	}
}
