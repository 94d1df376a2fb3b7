package model

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/scanemg/scanemg/internal/settings"
)

// MaxFibres is the most fibres that a unit may have. The largest human units have about 2,000.
const MaxFibres = 100_000

// A Unit describes a motor unit by the distribution that its fibres are drawn from.
type Unit struct {
	N0  int     `json:"n0"`  // number of fibres
	R0  float64 `json:"r0"`  // territory radius, mm
	V0  float64 `json:"v0"`  // mean conduction velocity, m/s
	Z0  float64 `json:"z0"`  // mean end-plate position, mm
	X0  float64 `json:"x0"`  // centre, across the corridor, mm
	Y0  float64 `json:"y0"`  // centre, along the corridor, mm
	DZ  float64 `json:"dz"`  // width of the end-plate zone, mm
	CoV float64 `json:"cov"` // coefficient of variation of velocity

	// Branches, if above 1, gathers the fibres in that many patches of the territory. Each has an end-plate
	// zone of the width DZ, whose middle is Gaussian about Z0 with the deviation BranchSpread, in mm.
	Branches     int     `json:"branches,omitempty"`
	BranchSpread float64 `json:"branch_spread,omitempty"`
}

// DefaultUnit returns eleven fibres round the middle of the default corridor.
func DefaultUnit() Unit { return Unit{N0: 11, R0: 0.4, V0: 3.5, Z0: 70, DZ: 1, CoV: 0.03} }

// Get returns one parameter.
func (u Unit) Get(p Parameter) float64 {
	if p == N0 {
		return float64(u.N0)
	}
	return *u.field(p)
}

// Set changes one parameter. N0 is rounded.
func (u *Unit) Set(p Parameter, value float64) {
	if p == N0 {
		u.N0 = int(math.Round(value))
		return
	}
	*u.field(p) = value
}

func (u *Unit) field(p Parameter) *float64 {
	return [...]*float64{R0: &u.R0, V0: &u.V0, Z0: &u.Z0, X0: &u.X0, Y0: &u.Y0, DZ: &u.DZ, CoV: &u.CoV}[p]
}

// Check reports a value that has no physical meaning for the parameter.
func (p Parameter) Check(value float64) error {
	if limits := p.Limits(); !limits.Contains(value) {
		allowed := strings.TrimSpace(fmt.Sprintf("%g to %g %s", limits.Low, limits.High, p.Unit()))
		return fmt.Errorf("%v (%s) must be %s, not %g", p, p.Meaning(), allowed, value)
	}
	if p == N0 && value != math.Trunc(value) {
		return fmt.Errorf("%v (%s) must be a whole number, not %g", p, p.Meaning(), value)
	}
	return nil
}

// Validate reports the first parameter that has no physical meaning.
func (u Unit) Validate() error {
	for _, p := range Parameters() {
		if err := p.Check(u.Get(p)); err != nil {
			return err
		}
	}
	return cmp.Or(
		settings.Within("the number of branches", u.Branches, 0, MaxBranches),
		settings.Within("the spread of the branches' end plates (mm)", u.BranchSpread, 0, maxDistance),
	)
}

// Density returns the number of fibres per mm² of the territory.
func (u Unit) Density() float64 { return float64(u.N0) / (math.Pi * u.R0 * u.R0) }

// Fibres draws the unit's fibres into dst, which may be nil, and returns them. They are
// uniform by area in the territory, or in their branch's patch, and uniform in the end-plate zone,
// with Gaussian velocities that are kept between 1.75 and 20 m/s.
func (u Unit) Fibres(dst []Fibre, rng *rand.Rand) []Fibre {
	territory := Disc{u.X0, u.Y0, u.R0}
	branches := []Branch{{territory, u.Z0}}
	if u.Branches > 1 {
		branches = axon{territory, u.Branches, u.Z0, u.BranchSpread, math.Inf(1)}.draw(rng)
	}
	dst = dst[:0]
	for i := range u.N0 {
		branch := branches[i%len(branches)]
		radius := branch.Radius * math.Sqrt(rng.Float64())
		sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
		dst = append(dst, Fibre{
			X:        branch.X + radius*cos,
			Y:        branch.Y + radius*sin,
			Z:        branch.Z + u.DZ*(rng.Float64()-0.5),
			Velocity: min(max(u.V0*(1+u.CoV*rng.NormFloat64()), MinVelocity), maxVelocity),
		})
	}
	return dst
}
