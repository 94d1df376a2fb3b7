package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// A situation is all that a row's scan depends on, apart from chance.
type situation struct {
	unit  model.Unit
	setup electrode.Setup
	drawn scene.Conditions
}

func (s situation) validate() error {
	return cmp.Or(s.setup.Validate(), s.setup.CheckRanges(s.unit.Only()), s.drawn.Validate(s.setup, s.unit.Only()))
}

// A setting is something that a sweep can vary. It takes either numbers or names.
type setting struct {
	name, unit, meaning string
	text                func(situation) string // its value

	set       func(*situation, float64)
	parameter *model.Parameter // if it is one of the unit's
	condition *scene.Condition // if it is one

	choose  func(*situation, string)
	choices []string
}

// drawnBy reports whether the conditions, and not the setup, tell the setting's value.
func (s setting) drawnBy(c scene.Conditions) bool {
	if s.condition == nil {
		return false
	}
	_, given := c.Spread(*s.condition)
	return given || s.text == nil
}

// label names the setting on an axis: with its unit, or with its meaning if it is a bare number.
func (s setting) label() string {
	if s.choices != nil {
		return s.name
	}
	return report.Label(s.name, cmp.Or(s.unit, s.meaning))
}

var settings = withConditions(append(unitSettings(),
	setting{
		name:    "electrode",
		meaning: "shape of the electrode",
		choices: []string{string(electrode.Point), string(electrode.Concentric)},
		text:    func(s situation) string { return string(s.setup.Shape) },
		choose:  func(s *situation, name string) { s.setup.Shape = electrode.Shape(name) },
	},
	number("cannula", "mm", "length of the cannula", func(s *electrode.Setup) *float64 { return &s.Cannula }),
	number("needle-x", "mm",
		"the corridor's place across the fibres", func(s *electrode.Setup) *float64 { return &s.X }),
	number("needle-z", "mm",
		"the corridor's place along the fibres", func(s *electrode.Setup) *float64 { return &s.Z }),
	number("fibre-length", "mm", "distance between the tendons", func(s *electrode.Setup) *float64 {
		return &s.FibreLength
	}),
	number("step", "mm", "step along a corridor of the same length",
		func(s *electrode.Setup) *float64 { return &s.Grid.Step }).setBy(setStep),
	number("rate", "Hz", "sampling rate, over the same duration",
		func(s *electrode.Setup) *float64 { return &s.Grid.Rate }).setBy(setRate),
	number("band-low", "Hz", "lower edge of the amplifier's band",
		func(s *electrode.Setup) *float64 { return &s.Band.Low }),
	number("band-high", "Hz", "upper edge of the amplifier's band",
		func(s *electrode.Setup) *float64 { return &s.Band.High }),
	number("noise", "µV", "RMS of the noise", func(s *electrode.Setup) *float64 { return &s.Noise }),
	setting{
		name:    "tissue",
		meaning: "set of tissue constants",
		choices: []string{model.Physiological().String(), model.Published().String()},
		text:    func(s situation) string { return s.setup.Tissue.String() },
		choose:  func(s *situation, name string) { s.setup.Tissue, _ = model.ParseTissue(name) },
	},
	number("tissue-a", "mV", "scale of the intracellular potential",
		func(s *electrode.Setup) *float64 { return &s.Tissue.A }),
	number("tissue-tau", "ms", "time constant of the intracellular potential",
		func(s *electrode.Setup) *float64 { return &s.Tissue.Tau }),
	number("tissue-k", "", "anisotropy", func(s *electrode.Setup) *float64 { return &s.Tissue.K }),
	number("tissue-c", "ms/mm", "scale of a fibre's current", func(s *electrode.Setup) *float64 { return &s.Tissue.C }),
))

// olderNames are those of settings that are conditions under another name.
var olderNames = map[string]scene.Condition{"tissue-tau": scene.Tau, "tissue-k": scene.Anisotropy}

// withConditions adds a setting for each condition that has none. One
// that has a setting already is fixed by it too, if it would be drawn.
func withConditions(all []setting) []setting {
	named := func(c scene.Condition) string { return strings.ReplaceAll(c.String(), "_", "-") }
	for i, s := range all {
		c, isCondition := olderNames[s.name]
		if found, err := scene.ParseCondition(s.name); err == nil {
			c, isCondition = found, true
		}
		if !isCondition {
			continue
		}
		all[i].condition = &c
		all[i].set = func(to *situation, value float64) {
			s.set(to, value)
			if _, drawn := to.drawn.Spread(c); drawn {
				to.drawn.Fix(c, value)
			}
		}
	}
	for _, c := range scene.All() {
		if slices.ContainsFunc(all, func(s setting) bool { return s.name == named(c) }) {
			continue
		}
		all = append(all, setting{
			name: named(c), unit: c.Unit(), meaning: c.Meaning(), condition: &c,
			set: func(s *situation, value float64) { s.drawn.Fix(c, value) },
		})
	}
	return all
}

func unitSettings() (all []setting) {
	for _, p := range model.Parameters() {
		all = append(all, setting{
			name: p.String(), unit: p.Unit(), meaning: p.Meaning(), parameter: &p,
			text: func(s situation) string { return fmt.Sprint(s.unit.Get(p)) },
			set:  func(s *situation, value float64) { s.unit.Set(p, value) },
		})
	}
	return all
}

// number returns the setting of one of the setup's fields.
func number(name, unit, meaning string, field func(*electrode.Setup) *float64) setting {
	return setting{
		name: name, unit: unit, meaning: meaning,
		text: func(s situation) string { return fmt.Sprint(*field(&s.setup)) },
		set:  func(s *situation, value float64) { *field(&s.setup) = value },
	}
}

func (s setting) setBy(set func(*situation, float64)) setting {
	s.set = set
	return s
}

func setStep(s *situation, step float64) {
	g := &s.setup.Grid
	g.Positions, g.Step = 1+count(float64(g.Positions-1)*g.Step/step), step
}

func setRate(s *situation, rate float64) {
	g := &s.setup.Grid
	g.Samples, g.Rate = max(1, count(float64(g.Samples)*rate/g.Rate)), rate
}

// count rounds to a whole number. What is no count gives zero, so that the grid blames the step or the rate.
func count(x float64) int {
	if !(x > 0 && x < math.MaxInt32) {
		return 0
	}
	return int(math.Round(x))
}

// Settings returns the names of the settings that a sweep can vary.
func Settings() (names []string) {
	for _, s := range settings {
		names = append(names, s.name)
	}
	return names
}

func findSetting(name string) (setting, error) {
	wanted := strings.ReplaceAll(strings.ToLower(name), "_", "-")
	i := slices.IndexFunc(settings, func(s setting) bool { return s.name == wanted })
	if i < 0 {
		return setting{}, suggest.Unknown("setting", name, Settings())
	}
	return settings[i], nil
}
