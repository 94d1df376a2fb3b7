package scene

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// A Scene is all that a scan depends on, apart from chance.
type Scene struct {
	Unit  model.Unit
	Setup electrode.Setup
	// TauExponent is e in τ = Tissue.Tau·(3.7 m/s / v0)^e. At 0 the action potential
	// has one duration in every unit, and at 1 it has one length along the fibre.
	TauExponent float64
	// Background is the number of other units that fire meanwhile.
	Background int
}

// referenceVelocity is that of a unit whose τ is the tissue's whatever the exponent, in m/s.
const referenceVelocity = 3.7

// Validate reports the first setting that has no physical meaning.
func (s Scene) Validate() error {
	return cmp.Or(
		s.Unit.Validate(), s.Setup.Validate(), s.Setup.CheckRanges(s.Unit.Only()),
		TauExponent.Check(s.TauExponent), Background.Check(float64(s.Background)),
	)
}

// Fibres draws the unit's fibres into dst, which may be nil. The end plates of a stray branch stop at the tendons.
func (s Scene) Fibres(dst []model.Fibre, rng *rand.Rand) []model.Fibre {
	dst = s.Unit.Fibres(dst, rng)
	for i := range dst {
		dst[i].Z = min(max(dst[i].Z, 0), s.Setup.FibreLength)
	}
	return dst
}

// Solved returns the setup that the solver takes, in which τ is this unit's own.
func (s Scene) Solved() electrode.Setup {
	setup := s.Setup
	if s.TauExponent != 0 {
		tau, limits := setup.Tissue.Tau*math.Pow(referenceVelocity/s.Unit.V0, s.TauExponent), Tau.Limits()
		setup.Tissue.Tau = min(max(tau, limits.Low), limits.High)
	}
	return setup
}

// What a triggered scan leaves unknown: where in its window the potential
// comes, and the factor by which each tendon is farther off than assumed.
var (
	arrivalShare = model.Range{Low: 0.1, High: 0.7}
	tendonFactor = model.Range{Low: 0.5, High: 1.5}
)

// HideOrigin makes time zero a trigger needle's spike, which says nothing of when the end plates fired.
// It delays the fibres at random, in place, and returns the scene with its tendons moved at random.
func (s Scene) HideOrigin(fibres []model.Fibre, rng *rand.Rand) Scene {
	setup, unit := s.Setup, s.Unit
	window := model.Range{Low: setup.Grid.Start, High: setup.Grid.Time(setup.Grid.Samples - 1)}
	delay := window.At(arrivalShare.At(rng.Float64())) - math.Abs(setup.Z-unit.Z0)/unit.V0

	// The stretch that holds the end plates and the needle keeps its length.
	low, high := min(unit.Z0-unit.DZ/2, setup.Z), max(unit.Z0+unit.DZ/2, setup.Z)
	shift := max(low, 0) * (tendonFactor.At(rng.Float64()) - 1)
	setup.FibreLength += shift + max(setup.FibreLength-high, 0)*(tendonFactor.At(rng.Float64())-1)
	setup.Z += shift
	if setup.Validate() != nil { // fibres near the limit of 1 m cannot grow
		setup, shift = s.Setup, 0
	}
	for i := range fibres {
		fibres[i].Z = min(max(fibres[i].Z+shift, 0), setup.FibreLength)
		fibres[i].Delay = delay
	}
	s.Setup = setup
	return s
}
