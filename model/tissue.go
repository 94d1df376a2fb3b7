package model

import (
	"fmt"

	"github.com/scanemg/scanemg/internal/suggest"
)

// Tissue holds the constants of the membrane and of the volume conductor.
// The intracellular action potential is A·(t/Tau)³·exp(−t/Tau).
//
// See Rosenfalck (1969), "Intra- and extracellular potential fields of active nerve and muscle fibres".
type Tissue struct {
	A   float64 `json:"a"`   // mV
	Tau float64 `json:"tau"` // ms
	K   float64 `json:"k"`   // anisotropy: conductivity along the fibres over that across them
	C   float64 `json:"c"`   // scale of a fibre's current, ms/mm
}

// Physiological returns anisotropic muscle, with amplitudes and rise times as needles record them.
func Physiological() Tissue { return Tissue{A: 96, Tau: 0.135, K: 5.24, C: 0.27} }

// Published returns the constants of Galarza (2017) as printed. They give amplitudes near 1 µV.
func Published() Tissue { return Tissue{A: 12, Tau: 0.5, K: 1, C: 0.02} }

// ParseTissue returns the tissue named "physiological" or "published".
func ParseTissue(name string) (Tissue, error) {
	switch name {
	case "physiological":
		return Physiological(), nil
	case "published":
		return Published(), nil
	}
	return Tissue{}, suggest.Unknown("tissue", name, []string{"physiological", "published"})
}

// String returns the tissue's name, or its constants if it has none.
func (t Tissue) String() string {
	switch t {
	case Physiological():
		return "physiological"
	case Published():
		return "published"
	}
	return fmt.Sprintf("A %g mV, τ %g ms, K %g, C %g ms/mm", t.A, t.Tau, t.K, t.C)
}

// Validate reports a constant that has no physical meaning.
func (t Tissue) Validate() error {
	for _, constant := range []struct {
		name    string
		value   float64
		allowed Range
	}{
		{"A (mV)", t.A, Range{0.001, 10_000}},
		{"tau (ms)", t.Tau, Range{0.02, 5}},
		{"K", t.K, Range{0.1, 100}},
		{"C (ms/mm)", t.C, Range{0.0001, 1000}},
	} {
		if !constant.allowed.Contains(constant.value) {
			return fmt.Errorf("the tissue's %s must be %g to %g, not %g",
				constant.name, constant.allowed.Low, constant.allowed.High, constant.value)
		}
	}
	return nil
}
