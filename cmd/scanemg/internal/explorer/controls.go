package explorer

import (
	"maps"

	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// A slider sets a parameter or a condition. Its range also bounds the work of a request.
type slider struct {
	Name    string `json:"name"`
	Unit    string `json:"unit"`
	Meaning string `json:"meaning"`
	model.Range
	Step  float64 `json:"step"`
	Usual float64 `json:"usual"` // its value if the state does not name it
}

// values holds parameters and conditions by name.
type values map[string]float64

// A preset is what a disease typically does to a unit. It illustrates, and was not fitted to patients.
type preset struct {
	Name    string `json:"name"`
	Changes values `json:"changes"`
}

// A size is a kind of unit, with its corridor and its sliders.
type size struct {
	Name       string   `json:"name"`
	Parameters []slider `json:"parameters"`
	Conditions []slider `json:"conditions"`
	Presets    []preset `json:"presets"`

	base experiments.Simulation // under ideal conditions
}

// The names of the sizes.
const (
	standard = "standard"
	fullSize = "full"
)

var sizes = []size{standardSize(), clinicalSize()}

func standardSize() size {
	// The ranges reach past those of training, to show what an estimator then says.
	return newSize(standard, experiments.DefaultSimulation(), model.ExtendedRanges(), nil,
		values{"n0": 5, "v0": 3, "cov": 0.1},
		values{"n0": 20, "dz": 7, "cov": 0.06, "jitter": 0.03})
}

func clinicalSize() size {
	base, clinical := experiments.DefaultSimulation(), experiments.DefaultSimulation()
	clinical.MakeClinical()
	base.Setup.Grid = clinical.Setup.Grid
	healthy := values{
		"n0": 150, "r0": 2.5, "v0": 3.7, "x0": 0.4, "dz": 3, "cov": 0.1,
		"branches": 3, "branch_spread": 3, "cannula": clinical.Setup.Cannula, "tail": 0.8, "jitter": 0.02,
	}
	return newSize(fullSize, base, clinical.Ranges, healthy,
		values{"n0": 60, "v0": 3.3, "cov": 0.22},
		values{"n0": 500, "dz": 9, "cov": 0.13, "jitter": 0.08})
}

// newSize takes a healthy unit as changes to the defaults of simulate, and the diseases as changes to that unit.
func newSize(name string, base experiments.Simulation, ranges model.Ranges, healthy, myopathy, neuropathy values) size {
	s := size{
		Name: name, base: base,
		Presets: []preset{{"healthy", values{}}, {"myopathic", myopathy}, {"neuropathic", neuropathy}},
	}
	usual := defaults()
	maps.Copy(usual, healthy)
	for _, p := range model.Parameters() {
		control := slider{p.String(), p.Unit(), p.Meaning(), ranges[p], parameterSteps[p], usual[p.String()]}
		s.Parameters = append(s.Parameters, control)
	}
	for _, c := range scene.All() {
		span := conditionSpans[c]
		reach := model.Range{Low: span.low, High: span.high}
		control := slider{c.String(), c.Unit(), c.Meaning(), reach, span.step, usual[c.String()]}
		s.Conditions = append(s.Conditions, control)
	}
	return s
}

// defaults returns what simulate takes when it is given no flag.
func defaults() values {
	plain := scene.Scene{Unit: model.DefaultUnit(), Setup: experiments.DefaultSimulation().Setup}
	all := values{}
	for _, p := range model.Parameters() {
		all[p.String()] = plain.Unit.Get(p)
	}
	for _, c := range scene.All() {
		all[c.String()] = plain.Get(c)
	}
	return all
}

var parameterSteps = map[model.Parameter]float64{
	model.N0: 1, model.R0: 0.02, model.V0: 0.05, model.Z0: 0.5,
	model.X0: 0.02, model.Y0: 0.02, model.DZ: 0.1, model.CoV: 0.005,
}

var conditionSpans = map[scene.Condition]struct{ low, high, step float64 }{
	scene.Gain:         {0.2, 4, 0.05},
	scene.Tau:          {0.05, 0.3, 0.005},
	scene.TauExponent:  {0, 1, 0.05},
	scene.Anisotropy:   {1, 10, 0.04},
	scene.FibreLength:  {110, 200, 1},
	scene.TailShare:    {0, 0.95, 0.01},
	scene.TailTime:     {0.5, 10, 0.1},
	scene.Jitter:       {0, 0.2, 0.005},
	scene.BandLow:      {0, 500, 5},
	scene.BandHigh:     {0, 9000, 1000},
	scene.Cannula:      {0, 40, 1},
	scene.Noise:        {0, 20, 0.5},
	scene.Clearance:    {0, 0.5, 0.01},
	scene.Branches:     {1, 8, 1},
	scene.BranchSpread: {0, 10, 0.1},
	scene.Background:   {0, 30, 1},
	scene.Hum:          {0, 100, 1},
	scene.Wander:       {0, 100, 1},
}

// A menu is all that the page needs to build its controls.
type menu struct {
	Sizes []size `json:"sizes"`
	// Start is the size that suits the model.
	Start     string `json:"start"`
	MaxUpload int    `json:"maxUpload"` // bytes
}

func (s *Server) menu() menu {
	m := menu{Sizes: sizes, Start: standard, MaxUpload: maxUpload}
	if s.options.Model == nil {
		return m
	}
	conditions, _ := s.options.Model.Conditions()
	if conditions.Clinical {
		m.Start = fullSize
	}
	return m
}
