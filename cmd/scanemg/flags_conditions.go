package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// The values of --conditions.
const (
	ideal     = "ideal"
	realistic = "realistic"
)

// rigFlags names the flags of withRig that fix a condition. Every other condition has a flag of its own name.
var rigFlags = map[scene.Condition]string{
	scene.FibreLength: "fibre-length", scene.Cannula: "cannula", scene.Noise: "noise",
	scene.BandLow: "band", scene.BandHigh: "band",
}

func flagOf(c scene.Condition) string {
	return cmp.Or(rigFlags[c], strings.ReplaceAll(c.String(), "_", "-"))
}

// synthTailTime is the name that synth has for --tail-decay.
const synthTailTime = "tail-time"

// conditionFlags choose what varies between units, besides their parameters.
type conditionFlags struct {
	world *string
	fixed map[scene.Condition]*float64
}

// withConditions adds --conditions, with that default, and a flag that fixes each condition.
func (f *simulationFlags) withConditions(world string) *simulationFlags {
	type sim = experiments.Simulation
	flags := f.cmd.Flags()
	f.conditions = &conditionFlags{fixed: map[scene.Condition]*float64{}}
	f.conditions.world = flags.String("conditions", world,
		"the `world`: ideal, or realistic, where each unit has its own gain, tissue, jitter, amplifier and noise")
	completeWith(f.cmd, "conditions", ideal, realistic)
	for _, c := range scene.All() {
		if rigFlags[c] != "" {
			continue
		}
		help := "fix the " + strings.Replace(c.Meaning(), "how far", "distance by which", 1)
		if c.Unit() != "" {
			help += ", in `" + c.Unit() + "`"
		}
		f.conditions.fixed[c] = flags.Float64(flagOf(c), 0, help)
	}
	flags.Var(flags.Lookup(flagOf(scene.TailTime)).Value, synthTailTime, "")
	flags.MarkHidden(synthTailTime)
	f.number("mains", "frequency of the hum in `Hz` (default 50)", func(s *sim) *float64 {
		return &s.Setup.Artefacts.Mains
	})
	f.number("resolution", "the converter's step in `µV`", func(s *sim) *float64 {
		return &s.Setup.Artefacts.Resolution
	})
	return f
}

// realistic reports whether the conditions are, or says that --conditions is wrong.
func (f *simulationFlags) realistic() (bool, error) {
	if f.conditions == nil {
		return false, nil
	}
	world := *f.conditions.world
	if world != ideal && world != realistic {
		return false, usage(fmt.Errorf("--conditions: %w",
			suggest.Unknown("conditions", world, []string{ideal, realistic})))
	}
	return world == realistic, nil
}

// applyConditions comes after the other flags, as realistic ranges lie about the setup that those give.
func (f *simulationFlags) applyConditions(s *experiments.Simulation) error {
	if f.conditions == nil {
		return nil
	}
	isRealistic, err := f.realistic()
	if err != nil {
		return err
	}
	given, changed := scene.Scene{Setup: s.Setup}, f.cmd.Flags().Changed
	if isRealistic {
		features := s.Features
		s.MakeRealistic()
		if changed("features") {
			s.Features = features
		}
	}
	for _, c := range scene.All() {
		_, drawn := s.Conditions.Spread(c)
		switch value := f.conditions.fixed[c]; {
		case !changed(flagOf(c)) && !(c == scene.TailTime && changed(synthTailTime)):
		case value != nil:
			s.Conditions.Fix(c, *value)
		case drawn:
			s.Conditions.Fix(c, given.Get(c))
		}
	}
	for _, r := range f.conditionRanges {
		if changed(flagOf(r.of)) && flagOf(r.of) != "band" {
			return usage(fmt.Errorf("--%s fixes what --range %v varies\nleave one of them out", flagOf(r.of), r.of))
		}
		s.Conditions.Set(r.of, scene.Spread{Range: r.Range})
	}
	return nil
}

// A conditionRange is a --range of a condition.
type conditionRange struct {
	of scene.Condition
	model.Range
}

// quantityNames returns those of the parameters and of the conditions.
func quantityNames() (names []string) {
	for _, p := range model.Parameters() {
		names = append(names, p.String())
	}
	for _, c := range scene.All() {
		names = append(names, c.String())
	}
	return names
}
