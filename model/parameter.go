package model

import (
	"strings"

	"github.com/scanemg/scanemg/internal/suggest"
)

// A Parameter is one of the eight numbers that describe a motor unit.
type Parameter int

// The parameters, in the order of a data set's columns.
const (
	N0 Parameter = iota
	R0
	V0
	Z0
	X0
	Y0
	DZ
	CoV
	parameterCount
)

var parameters = [parameterCount]struct {
	name, unit, meaning                    string
	physical, standard, extended, clinical Range
	sweepStep                              float64
}{
	N0: {"n0", "", "number of fibres",
		Range{1, MaxFibres}, Range{1, 21}, Range{1, 31}, Range{20, 800}, 2},
	R0: {"r0", "mm", "territory radius",
		Range{0, 50}, Range{0.2, 1}, Range{0.1, 1.5}, Range{1.5, 5}, 0.2},
	V0: {"v0", "m/s", "mean conduction velocity",
		Range{MinVelocity, 15}, Range{2.25, 6}, Range{2.25, 9}, Range{2.75, 5.25}, 0.2},
	Z0: {"z0", "mm", "mean end-plate position",
		Range{0, maxDistance}, Range{65, 75}, Range{55, 85}, Range{60, 85}, 1},
	X0: {"x0", "mm", "centre, across the corridor",
		Range{-100, 100}, Range{0, 1}, Range{0, 3}, Range{0, 1.5}, 0.2},
	Y0: {"y0", "mm", "centre, along the corridor",
		Range{-100, 100}, Range{-0.6, 0.6}, Range{-2, 2}, Range{-2.5, 2.5}, 0.2},
	DZ: {"dz", "mm", "width of the end-plate zone",
		Range{0, 200}, Range{1, 10}, Range{0.5, 15}, Range{1, 15}, 1},
	CoV: {"cov", "", "coefficient of variation of velocity",
		Range{0, 1}, Range{0.01, 0.1}, Range{0.005, 0.15}, Range{0.03, 0.25}, 0.01},
}

// Parameters returns all eight, in order.
func Parameters() []Parameter { return []Parameter{N0, R0, V0, Z0, X0, Y0, DZ, CoV} }

// ParseParameter returns the parameter with a name such as "n0".
func ParseParameter(name string) (Parameter, error) {
	var names []string
	for _, p := range Parameters() {
		if strings.EqualFold(name, p.String()) {
			return p, nil
		}
		names = append(names, p.String())
	}
	return 0, suggest.Unknown("parameter", name, names)
}

// String returns the parameter's name, such as "n0".
func (p Parameter) String() string { return parameters[p].name }

// Unit returns its unit, or "" if it has none.
func (p Parameter) Unit() string { return parameters[p].unit }

// Meaning returns a few words on what it is.
func (p Parameter) Meaning() string { return parameters[p].meaning }

// Limits returns the values that the simulator accepts for it.
func (p Parameter) Limits() Range { return parameters[p].physical }

// SweepStep returns the step by which Galarza (2017) sweeps its standard range.
func (p Parameter) SweepStep() float64 { return parameters[p].sweepStep }
