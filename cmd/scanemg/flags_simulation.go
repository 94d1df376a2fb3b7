package main

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// simulationFlags change a simulation. A command adds the groups of flags that
// apply to it, and only the flags that the user gave have an effect.
type simulationFlags struct {
	cmd     *cobra.Command
	base    experiments.Simulation
	changes []simulationChange

	conditions      *conditionFlags // nil for a command that has none
	conditionRanges []conditionRange
}

type simulationChange struct {
	flag  string
	apply func(*experiments.Simulation) error
}

// newSimulationFlags starts with no flags. The help shows base as the defaults.
func newSimulationFlags(cmd *cobra.Command, base experiments.Simulation) *simulationFlags {
	return &simulationFlags{cmd: cmd, base: base}
}

func (f *simulationFlags) text(name, value, help string, apply func(*experiments.Simulation, string) error) {
	given := f.cmd.Flags().String(name, value, help)
	f.changes = append(f.changes, simulationChange{
		name, func(s *experiments.Simulation) error { return apply(s, *given) },
	})
}

func (f *simulationFlags) number(name, help string, field func(*experiments.Simulation) *float64) {
	given := f.cmd.Flags().Float64(name, *field(&f.base), help)
	f.changes = append(f.changes, simulationChange{
		name, func(s *experiments.Simulation) error { *field(s) = *given; return nil },
	})
}

// withRig adds the electrode, the tissue, the amplifier and the needle's place.
func (f *simulationFlags) withRig() *simulationFlags {
	type sim = experiments.Simulation
	f.text("electrode", string(f.base.Setup.Shape),
		"the electrode's `shape`: point or concentric", func(s *sim, name string) (err error) {
			s.Setup.Shape, err = electrode.ParseShape(name)
			if s.Clinical && s.Setup.Shape != electrode.Concentric {
				s.Setup.Cannula = 0
			}
			return err
		})
	f.text("tissue", f.base.Setup.Tissue.String(),
		"the tissue's `name` (physiological or published), or its constants as A,tau,K,C", setTissue)
	f.number("noise", "RMS noise in `µV`; published tissue has none unless this is given", func(s *sim) *float64 {
		return &s.Setup.Noise
	})
	f.number("cannula", "subtract the potential on a cannula of this length in `mm`", func(s *sim) *float64 {
		return &s.Setup.Cannula
	})
	f.text("band", "", "the amplifier's band as `LOW:HIGH` in Hz, such as 5:5000; 0 leaves an edge open",
		func(s *sim, text string) error {
			band, err := parseRange(text)
			s.Setup.Band = electrode.Band(band)
			return err
		})
	f.number("fibre-length", "distance between the tendons in `mm`", func(s *sim) *float64 {
		return &s.Setup.FibreLength
	})
	f.number("needle-x", "the corridor's place across the fibres, in `mm`", func(s *sim) *float64 { return &s.Setup.X })
	f.number("needle-z", "the corridor's place along the fibres, in `mm` from the first tendon",
		func(s *sim) *float64 { return &s.Setup.Z })
	completeWith(f.cmd, "electrode", "point", "concentric")
	completeWith(f.cmd, "tissue", "physiological", "published")
	return f
}

func setTissue(s *experiments.Simulation, text string) (err error) {
	if !strings.Contains(text, ",") {
		s.Setup.Tissue, err = model.ParseTissue(text)
		if err != nil {
			return err
		}
		s.Setup.Noise = electrode.DefaultSetup().Noise
		if s.Setup.Tissue == model.Published() { // its potentials would drown
			s.Setup.Noise = 0
		}
		return nil
	}
	constants, err := parseNumbers(text, ",", 4)
	if err != nil {
		return fmt.Errorf("%w\ngive A in mV, tau in ms, K, and C in ms/mm, such as 96,0.135,5.24,0.27", err)
	}
	s.Setup.Tissue = model.Tissue{A: constants[0], Tau: constants[1], K: constants[2], C: constants[3]}
	return nil
}

// withGrid adds where and when a scan is sampled.
func (f *simulationFlags) withGrid() *simulationFlags {
	type sim = experiments.Simulation
	flags, grid := f.cmd.Flags(), f.base.Setup.Grid
	corridor := flags.String("corridor", model.Range{Low: grid.First, High: grid.Position(grid.Positions - 1)}.String(),
		"first and last position as `FROM:TO` in mm")
	step := flags.Float64("step", grid.Step, "distance between positions in `mm`")
	setCorridor := func(s *sim) error {
		if g := s.Setup.Grid; !flags.Changed("corridor") { // it may be that of --ranges clinical
			*corridor = model.Range{Low: g.First, High: g.Position(g.Positions - 1)}.String()
		}
		return placeCorridor(&s.Setup.Grid, *corridor, *step)
	}
	f.changes = append(f.changes, simulationChange{"corridor", setCorridor}, simulationChange{"step", setCorridor})

	rate := flags.Float64("rate", grid.Rate, "sampling rate in `Hz`")
	samples := flags.Int("samples", 0, fmt.Sprintf(
		"`number` of samples at each position (default as many as fill %g ms)", float64(grid.Samples)*grid.Interval()))
	f.changes = append(f.changes,
		simulationChange{"rate", func(s *sim) error {
			g := &s.Setup.Grid
			g.Samples, g.Rate = max(int(math.Round(float64(g.Samples)**rate/g.Rate)), 1), *rate
			return nil
		}},
		simulationChange{"samples", func(s *sim) error { s.Setup.Grid.Samples = *samples; return nil }})
	f.number("start", "time of the first sample in `ms` after the end plates fire", func(s *sim) *float64 {
		return &s.Setup.Grid.Start
	})
	return f
}

func placeCorridor(grid *electrode.Grid, text string, step float64) error {
	ends, err := parseRange(text)
	switch {
	case err != nil:
		return err
	case ends.Low > ends.High:
		return fmt.Errorf("the corridor %v is reversed\ngive the lower end first", ends)
	case !(step > 0):
		return fmt.Errorf("the step between positions must be above 0 mm, not %g", step)
	}
	const rounding = 1e-6
	grid.First = ends.Low
	grid.Step = step
	grid.Positions = int(min((ends.High-ends.Low)/step+rounding, math.MaxInt32-1)) + 1
	return nil
}

// withRanges adds the ranges that the parameters are drawn from.
func (f *simulationFlags) withRanges() *simulationFlags {
	name := "standard"
	if f.base.Ranges == model.ExtendedRanges() {
		name = "extended"
	}
	choices := []string{"standard", "extended", "clinical"}
	const help = "the parameters' `ranges`: standard, extended, or clinical for full-size units on a long corridor"
	f.text("ranges", name, help, func(s *experiments.Simulation, name string) error {
		switch name {
		case "standard":
			s.Ranges = model.StandardRanges()
		case "extended":
			s.Ranges = model.ExtendedRanges()
		case "clinical":
			s.MakeClinical()
		default:
			return suggest.Unknown("ranges", name, choices)
		}
		return nil
	})
	completeWith(f.cmd, "ranges", choices...)
	given := f.cmd.Flags().StringArray("range", nil,
		"a parameter's or a condition's range as `NAME=LOW:HIGH`, such as n0=1:31, or its fixed value; may be repeated")
	f.changes = append(f.changes, simulationChange{"range", func(s *experiments.Simulation) error {
		f.conditionRanges = nil
		for _, text := range *given {
			if err := f.setRange(&s.Ranges, text); err != nil {
				return err
			}
		}
		return nil
	}})
	return f
}

// setRange sets a parameter's range at once, and keeps a condition's for applyConditions.
func (f *simulationFlags) setRange(ranges *model.Ranges, text string) error {
	name, ends, found := strings.Cut(text, "=")
	if !found {
		return fmt.Errorf("%q is not NAME=LOW:HIGH, such as n0=1:31", text)
	}
	name = strings.TrimSpace(name)
	p, notParameter := model.ParseParameter(name)
	c, notCondition := scene.ParseCondition(name)
	if notParameter != nil && f.conditions == nil {
		return notParameter
	}
	if notParameter != nil && notCondition != nil {
		return suggest.Unknown("parameter", name, quantityNames())
	}
	if !strings.ContainsAny(ends, ":,") {
		ends += ":" + ends
	}
	given, err := parseRange(ends)
	if notParameter == nil {
		ranges[p] = given
	} else {
		f.conditionRanges = append(f.conditionRanges, conditionRange{c, given})
	}
	return err
}

// withFeatures adds the choice of a feature set. It must follow withRanges, which may choose another.
func (f *simulationFlags) withFeatures() *simulationFlags {
	const help = "the feature `set`: profile (the twenty), rich, " +
		"robust (the default of realistic conditions) or clinical"
	f.text("features", string(f.base.Features), help, func(s *experiments.Simulation, name string) (err error) {
		s.Features, err = features.ParseScanSet(name)
		return err
	})
	var names []string
	for _, set := range features.ScanSets() {
		names = append(names, string(set))
	}
	completeWith(f.cmd, "features", names...)
	return f
}

// apply returns s with the given flags applied, and does not validate it. Its errors are wrong calls.
func (f *simulationFlags) apply(s experiments.Simulation) (experiments.Simulation, error) {
	for _, change := range f.changes {
		if !f.cmd.Flags().Changed(change.flag) {
			continue
		}
		if err := change.apply(&s); err != nil {
			return s, usage(fmt.Errorf("--%s: %w", change.flag, err))
		}
	}
	return s, f.applyConditions(&s)
}

// simulation returns the base with the given flags applied, once it is valid.
func (f *simulationFlags) simulation() (experiments.Simulation, error) {
	s, err := f.apply(f.base)
	if err != nil {
		return s, err
	}
	return s, usage(s.Validate())
}

// parseRange reads "LOW:HIGH", or a list of two from a settings file, which arrives with a comma.
func parseRange(text string) (model.Range, error) {
	if !strings.Contains(text, ":") {
		text = strings.Replace(text, ",", ":", 1)
	}
	ends, err := parseNumbers(text, ":", 2)
	if err != nil {
		return model.Range{}, err
	}
	return model.Range{Low: ends[0], High: ends[1]}, nil
}

// parseNumbers reads a given count of finite numbers with a separator between them.
func parseNumbers(text, separator string, count int) ([]float64, error) {
	var numbers []float64
	for field := range strings.SplitSeq(text, separator) {
		number, err := strconv.ParseFloat(strings.TrimSpace(field), 64)
		if err != nil || math.IsNaN(number) || math.IsInf(number, 0) {
			return nil, fmt.Errorf("%q is not a number", field)
		}
		numbers = append(numbers, number)
	}
	if len(numbers) != count {
		return nil, fmt.Errorf("%q is not %d numbers parted by %q", text, count, separator)
	}
	return numbers, nil
}
