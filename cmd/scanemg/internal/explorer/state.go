package explorer

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// A state is all that a simulated scan depends on.
type state struct {
	size      size
	electrode electrode.Shape
	seed      uint64
	values    values
	moves     []move
}

// A move takes a fibre away from where it was drawn, so that it still follows the sliders.
type move struct {
	fibre  int     // from 0
	dx, dy float64 // mm
}

// maxMove is the farthest that a fibre can be moved either way, in mm.
const maxMove = 50

// otherKeys are those of a query that name no slider. The last three only choose what the page shows.
var otherKeys = []string{"size", "electrode", "seed", "move", "at", "whole", "cleaned"}

// parseState reads a query such as "size=full&n0=300&move=4_0.1_-0.25".
func parseState(query url.Values) (s state, err error) {
	name := cmp.Or(query.Get("size"), standard)
	index := slices.IndexFunc(sizes, func(s size) bool { return s.Name == name })
	if index < 0 {
		return s, suggest.Unknown("size", name, []string{standard, fullSize})
	}
	s.size = sizes[index]
	s.electrode, err = electrode.ParseShape(cmp.Or(query.Get("electrode"), string(electrode.Concentric)))
	if err != nil {
		return s, err
	}
	s.seed, err = strconv.ParseUint(cmp.Or(query.Get("seed"), "1"), 10, 64)
	if err != nil {
		return s, fmt.Errorf("the seed must be a whole number from 0, not %q", query.Get("seed"))
	}
	s.values, err = s.size.parseValues(query)
	if err != nil {
		return s, err
	}
	if s.electrode != electrode.Concentric {
		s.values[scene.Cannula.String()] = 0
	}
	for _, text := range query["move"] {
		m, err := parseMove(text)
		if err != nil {
			return s, err
		}
		if m.fibre < s.unit().N0 { // the others return when n0 grows again
			s.moves = append(s.moves, m)
		}
	}
	return s, nil
}

func (s size) parseValues(query url.Values) (values, error) {
	given, keys := values{}, slices.Clone(otherKeys)
	for _, control := range slices.Concat(s.Parameters, s.Conditions) {
		given[control.Name], keys = control.Usual, append(keys, control.Name)
		if !query.Has(control.Name) {
			continue
		}
		value, err := control.parse(query.Get(control.Name))
		if err != nil {
			return nil, err
		}
		given[control.Name] = value
	}
	for _, key := range slices.Sorted(maps.Keys(query)) {
		if !slices.Contains(keys, key) {
			return nil, suggest.Unknown("setting", key, keys)
		}
	}
	return given, model.N0.Check(given[model.N0.String()])
}

func (s slider) parse(text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !s.Contains(value) {
		allowed := strings.TrimSpace(fmt.Sprintf("%g to %g %s", s.Low, s.High, s.Unit))
		return 0, fmt.Errorf("%s (%s) must be %s here, not %q", s.Name, s.Meaning, allowed, text)
	}
	return value, nil
}

// parseMove reads FIBRE_DX_DY, in which fibres count from 1. A URL holds the underscore without an escape.
func parseMove(text string) (move, error) {
	fault := fmt.Errorf("a move is FIBRE_DX_DY within %d mm, such as 3_0.1_-0.2, not %q", maxMove, text)
	fields := strings.Split(text, "_")
	if len(fields) != 3 {
		return move{}, fault
	}
	number, badNumber := strconv.Atoi(fields[0])
	dx, badX := strconv.ParseFloat(fields[1], 64)
	dy, badY := strconv.ParseFloat(fields[2], 64)
	near := math.Abs(dx) <= maxMove && math.Abs(dy) <= maxMove
	if cmp.Or(badNumber, badX, badY) != nil || number < 1 || !near {
		return move{}, fault
	}
	return move{number - 1, dx, dy}, nil
}

func (s state) unit() (unit model.Unit) {
	for _, p := range model.Parameters() {
		unit.Set(p, s.values[p.String()])
	}
	return unit
}

// changedConditions returns those that are not at the defaults of simulate.
func (s state) changedConditions() []scene.Condition {
	usual := defaults()
	return slices.DeleteFunc(scene.All(), func(c scene.Condition) bool {
		return s.values[c.String()] == usual[c.String()]
	})
}

// ofTheRig holds the conditions that simulate takes as part of the setup, which other units then share.
var ofTheRig = []scene.Condition{scene.FibreLength, scene.Cannula, scene.Noise, scene.BandLow, scene.BandHigh}

func (s state) simulation() experiments.Simulation {
	simulation := s.size.base
	rig := scene.Scene{Setup: simulation.Setup}
	rig.Setup.Shape = s.electrode
	for _, c := range s.changedConditions() {
		if slices.Contains(ofTheRig, c) {
			rig.Set(c, s.values[c.String()])
		} else {
			simulation.Conditions.Fix(c, s.values[c.String()])
		}
	}
	simulation.Setup = rig.Setup
	return simulation
}

// record simulates the scan. One seed gives each fibre the same draws, so it keeps its identity while sliders move.
func (s state) record() (experiments.Sample, error) {
	simulation := s.simulation()
	if len(s.moves) == 0 {
		return simulation.RecordUnit(s.unit(), s.seed)
	}
	sketch := simulation // only its fibres are wanted
	sketch.Setup.Grid.Positions = 1
	sketch.Conditions.Fix(scene.Background, 0)
	drawn, err := sketch.RecordUnit(s.unit(), s.seed)
	if err != nil {
		return drawn, err
	}
	for _, m := range s.moves {
		drawn.Fibres[m.fibre].X += m.dx
		drawn.Fibres[m.fibre].Y += m.dy
	}
	return simulation.RecordFibres(drawn.Fibres, s.seed)
}
