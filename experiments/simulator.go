package experiments

import (
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// A Sample is one simulated motor unit and what was recorded of it.
type Sample struct {
	Unit     model.Unit
	Fibres   []model.Fibre
	Scan     *electrode.Scan
	Features []float32 // in the order of the set's Features
	// Scene holds the conditions that the unit drew, before a trigger moved its tendons.
	Scene scene.Scene
}

// A Simulator takes motor units to their scans and features. It owns its
// scratch space, so each goroutine needs its own, and a Sample is valid until the next.
type Simulator struct {
	simulation Simulation
	recorder   *scene.Recorder
	extractor  *features.ScanExtractor
	sample     Sample
	spare      []model.Fibre
}

// NewSimulator returns a simulator, or the reason why the simulation is not valid.
func NewSimulator(simulation Simulation) (*Simulator, error) {
	if err := simulation.Validate(); err != nil {
		return nil, err
	}
	recorder, err := scene.NewRecorder(simulation.Setup)
	if err != nil {
		return nil, err
	}
	if background, _ := simulation.Conditions.Spread(scene.Background); background.High > 0 {
		if err := recorder.PrepareBackground(); err != nil {
			return nil, err
		}
	}
	extractor, err := features.NewScanExtractor(simulation.Features, simulation.Setup.Grid)
	if err != nil {
		return nil, err
	}
	return &Simulator{simulation: simulation, recorder: recorder, extractor: extractor}, nil
}

// Draw returns the unit with the given number in the data set that has the given seed.
func (s *Simulator) Draw(seed uint64, number int) Sample {
	rng := random.Stream(seed, "unit", number)
	return s.Record(s.simulation.drawUnit(rng), rng)
}

func (s Simulation) drawUnit(rng *rand.Rand) model.Unit {
	unit := s.Ranges.Draw(rng)
	if n0 := s.Ranges[model.N0]; s.Clinical {
		unit.Set(model.N0, n0.Low*math.Pow(n0.High/n0.Low, rng.Float64()))
	}
	return unit
}

// Record draws a unit's conditions, its fibres and its noise from rng.
// The unit must be valid, with its end plates between the tendons.
func (s *Simulator) Record(unit model.Unit, rng *rand.Rand) Sample {
	sample := &s.sample
	sample.Scene = s.simulation.Conditions.Draw(scene.Scene{Unit: unit, Setup: s.simulation.Setup}, rng)
	sample.Unit, sample.Fibres = sample.Scene.Unit, sample.Scene.Fibres(sample.Fibres, rng)
	if s.simulation.Clinical && sample.Unit.Branches > 1 {
		s.seek(rng)
	}
	recorded := sample.Scene
	if s.simulation.Trigger {
		recorded = recorded.HideOrigin(sample.Fibres, rng)
	}
	if band := s.simulation.NoiseBand; band > 1 {
		recorded.Setup.Noise = min(recorded.Setup.Noise*math.Pow(band, 2*rng.Float64()-1), scene.Noise.Limits().High)
		sample.Scene.Setup.Noise = recorded.Setup.Noise
	}
	scan, err := s.recorder.Record(sample.Scan, recorded, sample.Fibres, rng)
	if err != nil {
		panic("experiments: a valid simulation drew a scene that is not: " + err.Error())
	}
	if s.simulation.inverted {
		scan.Scale(-1)
	}
	sample.Scan, sample.Features = scan, s.extractor.Extract(sample.Features[:0], scan)
	return *sample
}

// seek stands for the examiner, who moves the needle until it crosses the unit's fractions and not the silent
// areas between them. It draws the branches some more times, and keeps those with the most fibres near the corridor.
func (s *Simulator) seek(rng *rand.Rand) {
	const mostTries, reach = 16, 0.6 // mm
	near := func(fibres []model.Fibre) (count int) {
		for _, f := range fibres {
			if math.Abs(f.X-s.simulation.Setup.X) < reach {
				count++
			}
		}
		return count
	}
	for range rng.IntN(mostTries) { // examiners differ in their patience
		s.spare = s.sample.Scene.Fibres(s.spare, rng)
		if near(s.spare) > near(s.sample.Fibres) {
			s.spare, s.sample.Fibres = s.sample.Fibres, s.spare
		}
	}
}
