package experiments

import (
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
)

// A Sample is one simulated motor unit and what was recorded of it.
type Sample struct {
	Unit     model.Unit
	Fibres   []model.Fibre
	Scan     *electrode.Scan
	Features []float32 // in the order of the set's Features
}

// A Simulator takes motor units to their scans and features. It owns its
// scratch space, so each goroutine needs its own, and a Sample is valid until the next.
type Simulator struct {
	simulation Simulation
	solver     *electrode.Solver
	extractor  *features.ScanExtractor
	sample     Sample
}

// NewSimulator returns a simulator, or the reason why the simulation is not valid.
func NewSimulator(simulation Simulation) (*Simulator, error) {
	if err := simulation.Validate(); err != nil {
		return nil, err
	}
	solver, err := electrode.NewSolver(simulation.Setup)
	if err != nil {
		return nil, err
	}
	extractor, err := features.NewScanExtractor(simulation.Features, simulation.Setup.Grid)
	if err != nil {
		return nil, err
	}
	return &Simulator{simulation: simulation, solver: solver, extractor: extractor}, nil
}

// Draw returns the unit with the given number in the data set that has the given seed.
func (s *Simulator) Draw(seed uint64, number int) Sample {
	rng := random.Stream(seed, "unit", number)
	return s.Record(s.simulation.Ranges.Draw(rng), rng)
}

// Record draws a unit's fibres and its noise from rng. The unit must be valid,
// with its end plates between the tendons.
func (s *Simulator) Record(unit model.Unit, rng *rand.Rand) Sample {
	sample := &s.sample
	sample.Unit, sample.Fibres = unit, unit.Fibres(sample.Fibres, rng)
	solver, noise := s.solver, s.simulation.Setup.Noise
	if s.simulation.Trigger {
		solver = s.hideOrigin(rng)
	}
	if band := s.simulation.NoiseBand; band > 1 {
		noise *= math.Pow(band, 2*rng.Float64()-1)
	}
	sample.Scan = solver.Scan(sample.Scan, sample.Fibres)
	solver.Amplify(sample.Scan, noise, rng)
	sample.Features = s.extractor.Extract(sample.Features[:0], sample.Scan)
	return *sample
}

// What a triggered scan leaves unknown: where in its window the potential
// comes, and the factor by which each tendon is farther off than assumed.
var (
	arrivalShare = model.Range{Low: 0.1, High: 0.7}
	tendonFactor = model.Range{Low: 0.5, High: 1.5}
)

// hideOrigin delays the sample's fibres at random, and returns a solver whose tendons are moved at random.
func (s *Simulator) hideOrigin(rng *rand.Rand) *electrode.Solver {
	setup, unit := s.simulation.Setup, s.sample.Unit
	window := model.Range{Low: setup.Grid.Start, High: setup.Grid.Time(setup.Grid.Samples - 1)}
	delay := window.At(arrivalShare.At(rng.Float64())) - math.Abs(setup.Z-unit.Z0)/unit.V0

	// The stretch that holds the end plates and the needle keeps its length.
	low, high := min(unit.Z0-unit.DZ/2, setup.Z), max(unit.Z0+unit.DZ/2, setup.Z)
	shift := max(low, 0) * (tendonFactor.At(rng.Float64()) - 1)
	setup.FibreLength += shift + max(setup.FibreLength-high, 0)*(tendonFactor.At(rng.Float64())-1)
	setup.Z += shift
	solver, err := electrode.NewSolver(setup)
	if err != nil { // fibres near the limit of 1 m cannot grow
		solver, shift = s.solver, 0
	}
	for i := range s.sample.Fibres {
		s.sample.Fibres[i].Z += shift
		s.sample.Fibres[i].Delay = delay
	}
	return solver
}
