package reconstruct

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/model"
)

// The parameters of one fibre. Arrival stands for the end plate, which a scan can hardly tell from the velocity.
const (
	atX         = iota // from the corridor, mm
	atY                // mm
	arrival            // of its wave at the corridor, ms
	logVelocity        // of m/s
	logSize            // of its potential, over that which its velocity gives at a gain of one
	fibreParameters
)

// A fibre is one source of the fit.
type fibre [fibreParameters]float64

func (f fibre) velocity() float64 { return math.Exp(f[logVelocity]) }

func (f fibre) diameter() float64 { return model.Fibre{Velocity: f.velocity()}.Diameter() }

// apart returns how far two fibres are from each other, whichever side they are on:
// the larger of their distance in mm and the time between their arrivals in ms.
func (f fibre) apart(g fibre) float64 {
	across := math.Hypot(math.Abs(f[atX])-math.Abs(g[atX]), f[atY]-g[atY])
	return max(across, math.Abs(f[arrival]-g[arrival]))
}

// The parameters that all fibres share. Those before logGain shape the potentials, and the rest only the prior.
const (
	logTau        = iota // of ms, at the reference velocity
	tauExponent          // a fibre's τ goes as its velocity to minus this power
	logAnisotropy        // of K
	tailShare
	logTailTime // of ms
	highPass    // the edge, prewarped, in rad/ms; 0 for none
	lowPass     // one over the edge, prewarped, in ms; 0 for none
	cannula     // one over its length, 1/mm; 0 for none
	logGain
	sizeExponent    // a fibre's size goes as its velocity to this power
	meanLogVelocity // of the unit
	meanDistance    // from the unit's end plates to the corridor, mm
	sharedParameters
)

// shared holds the parameters that all fibres share.
type shared [sharedParameters]float64

// A state is one answer that the search holds.
type state struct {
	fibres []fibre
	shared shared
}

func (s state) clone() state { return state{slices.Clone(s.fibres), s.shared} }

// with returns a copy with more fibres, at the end.
func (s state) with(fibres ...fibre) state { return state{slices.Concat(s.fibres, fibres), s.shared} }

// without returns a copy that lacks fibre i.
func (s state) without(i int) state {
	return state{slices.Concat(s.fibres[:i], s.fibres[i+1:]), s.shared}
}

// mirrored returns a copy with fibre i on the other side of the corridor.
func (s state) mirrored(i int) state {
	s = s.clone()
	s.fibres[i][atX] *= -1
	return s
}

// nearest returns the index of the fibre that is least apart from f, and how far that is. There may be none.
func (s state) nearest(f fibre) (index int, apart float64) {
	index, apart = -1, math.Inf(1)
	for i, g := range s.fibres {
		if d := f.apart(g); d < apart {
			index, apart = i, d
		}
	}
	return index, apart
}

// closestPair returns the two fibres, with i < j, that are least apart. There may be none.
func (s state) closestPair() (i, j int, apart float64) {
	apart = math.Inf(1)
	for second, f := range s.fibres {
		if first, d := (state{fibres: s.fibres[:second]}).nearest(f); d < apart {
			i, j, apart = first, second, d
		}
	}
	return i, j, apart
}

func square(x float64) float64 { return x * x }

func clamp(x, low, high float64) float64 { return min(max(x, low), high) }
