package experiments

import (
	"encoding/json"
	"fmt"
	"math"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// KindUnits is the kind of a table that Generate made.
const KindUnits = "units"

// A Simulation is all that shapes a data set of motor units, but for the seed.
// It is stored with the data set as its settings.
type Simulation struct {
	Setup    electrode.Setup  `json:"setup"`
	Ranges   model.Ranges     `json:"ranges"`
	Features features.ScanSet `json:"features"`
	// NoiseBand, if above 1, gives each unit its own noise: Setup.Noise divided
	// or multiplied by up to this factor, uniformly in the logarithm.
	NoiseBand float64 `json:"noise_band,omitempty"`
	// Trigger hides what an experimenter does not know: each unit gets a random
	// delay and random distances to its tendons.
	Trigger bool `json:"trigger,omitempty"`
	// Scans keeps each unit's scan, in the column "scan".
	Scans bool `json:"scans,omitempty"`
	// Conditions say what else each unit draws for itself. The zero value is the ideal world.
	Conditions scene.Conditions `json:"conditions,omitzero"`
	// Clinical marks full-size units. Their number of fibres, which spans a factor of 40, is uniform in the logarithm.
	Clinical bool `json:"clinical,omitempty"`

	inverted bool // each scan's sign is reversed, to show a guard what that is like
	// Design is a digest of the [Design] that gave the units, if one did. The ranges are then those that it spans.
	Design string `json:"design,omitempty"`
}

// DefaultSimulation returns the default setup with the standard ranges and the rich features.
func DefaultSimulation() Simulation {
	return Simulation{Setup: electrode.DefaultSetup(), Ranges: model.StandardRanges(), Features: features.RichSet}
}

// Full-size units get a corridor and a cannula of these lengths, in mm.
const clinicalCorridor, clinicalCannula = 15.0, 20.0

// MakeClinical turns to full-size units on axon branches, as a rig sees them: on a corridor
// of 15 mm about y = 0, against a cannula, and with a trigger as time zero.
func (s *Simulation) MakeClinical() {
	s.Clinical, s.Trigger, s.Features = true, true, features.ClinicalSet
	s.Ranges, s.Conditions = model.ClinicalRanges(), s.Conditions.Branched()
	grid := &s.Setup.Grid
	grid.First, grid.Positions = -clinicalCorridor/2, int(math.Round(clinicalCorridor/grid.Step))+1
	if s.Setup.Shape == electrode.Concentric {
		s.Setup.Cannula = clinicalCannula
	}
}

// MakeRealistic gives each unit conditions of its own, which lie about the setup's, and so replaces any that
// were set. The rich features give way to the robust ones. For full-size units, call MakeClinical first.
func (s *Simulation) MakeRealistic() {
	s.Conditions = scene.Realistic(s.Setup)
	if s.Clinical {
		s.Conditions = s.Conditions.Branched().InClinic()
	}
	if s.Features == features.RichSet {
		s.Features = features.RobustSet
	}
}

const maxNoiseBand = 1000

// Validate reports the first setting that makes no sense.
func (s Simulation) Validate() error {
	if err := s.Setup.Validate(); err != nil {
		return err
	}
	if err := s.Setup.CheckRanges(s.Ranges); err != nil {
		return err
	}
	if err := s.Conditions.Validate(s.Setup, s.Ranges); err != nil {
		return err
	}
	if s.NoiseBand != 0 && !(s.NoiseBand >= 1 && s.NoiseBand <= maxNoiseBand) {
		return fmt.Errorf("the noise band is a factor from 1 to %d, not %g", maxNoiseBand, s.NoiseBand)
	}
	_, err := features.ParseScanSet(string(s.Features))
	return err
}

// Schema returns the columns of the simulation's data set: "unit" (its number, from 0), the eight
// parameters, "density", "nearest", each condition that has a spread and with any of those
// the traits of the fibres as they were drawn, the features, and "scan" if it is kept.
func (s Simulation) Schema(seed uint64) (datasets.Schema, error) {
	if err := s.Validate(); err != nil {
		return datasets.Schema{}, err
	}
	settings, err := json.Marshal(s)
	if err != nil {
		return datasets.Schema{}, err
	}
	return datasets.Schema{Kind: KindUnits, Seed: seed, Settings: settings, Columns: s.columns()}, nil
}

func (s Simulation) columns() []datasets.Column {
	columns := []datasets.Column{{Name: unitColumn, Role: datasets.Group, Type: datasets.Integer}}
	add := func(name, unit string, role datasets.Role) {
		columns = append(columns, datasets.Column{Name: name, Unit: unit, Role: role, Type: datasets.Float32})
	}
	for _, p := range model.Parameters() {
		add(p.String(), p.Unit(), datasets.Parameter)
	}
	add("density", "1/mm²", datasets.Parameter)
	add("nearest", "mm", datasets.Parameter)
	for _, c := range s.Conditions.Given() {
		add(c.String(), c.Unit(), datasets.Parameter)
	}
	if s.hasTraits() {
		for _, trait := range traitColumns {
			add(trait.name, trait.unit, datasets.Parameter)
		}
	}
	for _, feature := range s.Features.Features() {
		add(feature.Name, feature.Unit, datasets.Feature)
	}
	if grid := s.Setup.Grid; s.Scans {
		columns = append(columns, datasets.Column{
			Name: "scan", Unit: "µV", Role: datasets.Scan, Type: datasets.List, Size: grid.Samples * grid.Positions,
		})
	}
	return columns
}
