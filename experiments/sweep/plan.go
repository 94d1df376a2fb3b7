package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// Limits on a sweep. Its table is analysed in memory, where 250 million values take 1 GB.
const (
	maxAxes    = 2
	maxValues  = 250e6
	maxFibres  = 1e9
	minSamples = 30 // for the normal approximation behind the intervals
)

// A Plan is everything that shapes a sweep. It has either Vary or Global.
type Plan struct {
	Setup    electrode.Setup  `json:"setup"`
	Features features.ScanSet `json:"features"`
	Seed     uint64           `json:"-"` // a table holds it beside its settings
	// Conditions are drawn for each unit, but for those that Vary sets. The zero value is the ideal world.
	Conditions scene.Conditions `json:"conditions,omitzero"`
	// Trigger makes time zero a trigger, as it does in an experiments.Simulation.
	Trigger bool `json:"trigger,omitempty"`

	Vary    []Axis     `json:"vary,omitempty"`    // one or two
	Unit    model.Unit `json:"unit,omitzero"`     // gives the parameters that do not vary
	Repeats int        `json:"repeats,omitempty"` // units at each value, or pair of values

	Global *Global `json:"global,omitempty"`
}

// Global varies all eight parameters at once, for Sobol indices.
type Global struct {
	Ranges  model.Ranges `json:"ranges"`
	Samples int          `json:"samples"` // each takes 20 units
}

// Rows returns the number of rows in a valid plan's table.
func (p Plan) Rows() int {
	if p.Global != nil {
		return p.saltelli().runs()
	}
	return p.grid().cells() * p.Repeats
}

func (p Plan) grid() grid {
	g := grid{repeats: p.Repeats}
	for _, axis := range p.Vary {
		g.levels = append(g.levels, axis.levels())
	}
	return g
}

func (p Plan) saltelli() saltelli {
	return saltelli{inputs: len(model.Parameters()), samples: p.Global.Samples, seed: p.Seed}
}

// varied returns the settings that differ between the rows.
func (p Plan) varied() []setting {
	if p.Global != nil {
		return unitSettings()
	}
	var varied []setting
	for _, axis := range p.Vary {
		varied = append(varied, axis.setting())
	}
	return varied
}

// situation returns what a row simulates, and the number of its random draw.
func (p Plan) situation(row int) (s situation, draw int) {
	s = situation{p.Unit, p.Setup, p.Conditions}
	if p.Global != nil {
		shares, draw := p.saltelli().run(row)
		for i, parameter := range model.Parameters() {
			s.unit.Set(parameter, p.Global.Ranges.At(parameter, shares[i]))
		}
		return s, draw
	}
	// Names come first, so that a tissue does not undo one of its constants.
	g := p.grid()
	for i, axis := range p.Vary {
		if axis.Names != nil {
			axis.setting().choose(&s, axis.Names[g.level(row, i)])
		}
	}
	for i, axis := range p.Vary {
		if axis.Values != nil {
			axis.setting().set(&s, axis.Values[g.level(row, i)])
		}
	}
	return s, row
}

// Validate reports a plan that makes no sense at any of its values, or is too large to run. It simulates nothing.
func (p Plan) Validate() error {
	if _, err := features.ParseScanSet(string(p.Features)); err != nil {
		return err
	}
	if p.Global != nil {
		return p.validateGlobal(len(p.Features.Features()))
	}
	return p.validateGrid(len(p.Features.Features()))
}

func (p Plan) validateGlobal(columns int) error {
	ranges := p.Global.Ranges
	switch {
	case len(p.Vary) > 0:
		return errors.New("a global sweep varies all eight parameters, and nothing else")
	case p.Global.Samples < minSamples:
		return fmt.Errorf("a global sweep needs at least %d samples, not %d", minSamples, p.Global.Samples)
	}
	err := cmp.Or(p.Setup.Validate(), p.Setup.CheckRanges(ranges), p.Conditions.Validate(p.Setup, ranges))
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(ranges[:], func(r model.Range) bool { return r.Low < r.High }) {
		return errors.New("every range is a single value, so nothing varies")
	}
	units := float64(p.Global.Samples) * float64(p.saltelli().runsPerSample())
	return checkSize(units, ranges[model.N0].At(0.5), columns, "samples")
}

func (p Plan) validateGrid(columns int) error {
	switch {
	case len(p.Vary) == 0 || len(p.Vary) > maxAxes:
		return fmt.Errorf("a sweep varies one or two settings, not %d\na global sweep varies all eight parameters",
			len(p.Vary))
	case p.Repeats < 1:
		return fmt.Errorf("a sweep needs at least one repeat, not %d", p.Repeats)
	}
	fibres := float64(p.Unit.N0)
	for i, axis := range p.Vary {
		if err := axis.validate(); err != nil {
			return err
		}
		if i > 0 && axis.setting().name == p.Vary[0].setting().name {
			return fmt.Errorf("%s is varied twice\ngive all of its values at once", axis.Setting)
		}
		if axis.setting().name == model.N0.String() {
			fibres = (axis.Values[0] + axis.Values[axis.levels()-1]) / 2
		}
	}
	err := checkSize(float64(p.grid().cells())*float64(p.Repeats), fibres, columns, "values or repeats")
	if err != nil {
		return err
	}
	for row := 0; row < p.Rows(); row += p.Repeats {
		s, _ := p.situation(row)
		if err := s.validate(); err != nil {
			return fmt.Errorf("at %s: %w", p.describeRow(row), err)
		}
	}
	return nil
}

func (p Plan) describeRow(row int) string {
	var parts []string
	for i, axis := range p.Vary {
		parts = append(parts, axis.Setting+"="+axis.text(p.grid().level(row, i)))
	}
	return strings.Join(parts, " and ")
}

func checkSize(units, fibresEach float64, columns int, counts string) error {
	switch most := maxValues / float64(columns); {
	case units > most:
		return fmt.Errorf("the sweep is too large: it has %.0f units, and the limit with %d features is %.0f\n"+
			"give fewer %s", units, columns, most, counts)
	case units*fibresEach > maxFibres:
		return fmt.Errorf("the sweep is too large: it has %.0f fibres in all, and the limit is %.0f\n"+
			"give fewer fibres, or fewer %s", units*fibresEach, maxFibres, counts)
	}
	return nil
}
