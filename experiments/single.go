package experiments

import (
	"cmp"
	"errors"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// RecordUnit simulates the scan of one unit, whatever the simulation's ranges. The sample has no features.
// A seed gives the same fibres under all conditions, but for those that shape the unit's branches.
func (s Simulation) RecordUnit(unit model.Unit, seed uint64) (Sample, error) {
	drawn, err := s.drawScene(unit, seed)
	if err != nil {
		return Sample{}, err
	}
	return s.recordOnce(drawn, drawn.Fibres(nil, random.Stream(seed, "fibres", 0)), seed)
}

// RecordFibres is like RecordUnit for fibres that are given. The sample's unit has only their number and their means.
func (s Simulation) RecordFibres(fibres []model.Fibre, seed uint64) (Sample, error) {
	if len(fibres) == 0 {
		return Sample{}, errors.New("no fibre is given")
	}
	if err := s.Setup.CheckFibres(fibres); err != nil {
		return Sample{}, err
	}
	var velocity, z float64
	for _, f := range fibres {
		velocity, z = velocity+f.Velocity, z+f.Z
	}
	count, velocities := float64(len(fibres)), model.V0.Limits()
	unit := model.Unit{
		N0: min(len(fibres), model.MaxFibres),
		V0: min(max(velocity/count, velocities.Low), velocities.High), Z0: min(z/count, s.Setup.FibreLength),
	}
	drawn, err := s.drawScene(unit, seed)
	if err != nil {
		return Sample{}, err
	}
	if err := drawn.Setup.CheckFibres(fibres); err != nil { // the tendon may have come nearer
		return Sample{}, err
	}
	return s.recordOnce(drawn, fibres, seed)
}

func (s Simulation) drawScene(unit model.Unit, seed uint64) (scene.Scene, error) {
	given := scene.Scene{Unit: unit, Setup: s.Setup}
	if err := cmp.Or(given.Validate(), s.Conditions.Validate(s.Setup, unit.Only())); err != nil {
		return given, err
	}
	return s.Conditions.Draw(given, random.Stream(seed, "conditions", 0)), nil
}

func (s Simulation) recordOnce(drawn scene.Scene, fibres []model.Fibre, seed uint64) (Sample, error) {
	recorded, moved := drawn, fibres
	if s.Trigger {
		moved = append([]model.Fibre(nil), fibres...)
		recorded = drawn.HideOrigin(moved, random.Stream(seed, "trigger", 0))
	}
	recorder, err := scene.NewRecorder(s.Setup)
	if err != nil {
		return Sample{}, err
	}
	scan, err := recorder.Record(nil, recorded, moved, random.Stream(seed, "noise", 0))
	return Sample{Unit: drawn.Unit, Fibres: fibres, Scan: scan, Scene: drawn}, err
}

// Usual reports whether the scans are those of the ideal world with the default needle, tissue and amplifier,
// on whatever grid and with whatever noise.
func (s Simulation) Usual() bool {
	usual := electrode.DefaultSetup()
	usual.Grid, usual.Noise = s.Setup.Grid, s.Setup.Noise
	return s.Setup == usual && s.Conditions == scene.Conditions{}
}
