package model

import (
	"cmp"
	"math"

	"github.com/scanemg/scanemg/internal/settings"
)

// A Tail is the slow end of a membrane's repolarisation, which a Tissue's action
// potential lacks. It gives a potential its slow wave, and a recording its low
// frequencies. The default is fitted to needle recordings, not measured in a fibre.
type Tail struct {
	Share float64 `json:"share"` // of the action potential's area that is moved into the tail
	Time  float64 `json:"time"`  // constant of the tail's exponential decay, ms
}

// Validate reports a value that has no physical meaning.
func (t Tail) Validate() error {
	return cmp.Or(
		settings.Within("the tail's share", t.Share, 0, 0.95),
		settings.Within("the tail's time (ms)", t.Time, 0.1, 20),
	)
}

// Filter returns the tail as the filter (b0 + b1·z⁻¹)/(1 − pole·z⁻¹), for samples that lie interval ms apart.
// As a potential is linear in the action potential, the tail is (1 − Share) + Share/(1 + s·Time).
func (t Tail) Filter(interval float64) (b0, b1, pole float64) {
	// The weights are exact for a potential that is straight between its samples.
	pole = math.Exp(-interval / t.Time)
	present := 1 - (1-pole)*t.Time/interval
	past := 1 - pole - present
	return 1 - t.Share + t.Share*present, t.Share*past - (1-t.Share)*pole, pole
}

// Apply turns a potential that was computed without the tail, and sampled every interval ms, into the one with it.
func (t Tail) Apply(potential []float64, interval float64) {
	b0, b1, pole := t.Filter(interval)
	var output, before float64
	for i, value := range potential {
		output = pole*output + b0*value + b1*before
		potential[i], before = output, value
	}
}
