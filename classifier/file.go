package classifier

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/scale"
)

// Version 2 adds classes that are divided by source. A model without those is stored as version 1.
const formatVersion = 2

type header struct {
	Settings Settings        `json:"settings"`
	Features []string        `json:"features"`
	Classes  []string        `json:"classes"`
	Origin   json.RawMessage `json:"origin,omitempty"`
	Input    string          `json:"input,omitempty"`
}

// Write stores the model. The same model always gives the same bytes.
func (m *Model) Write(w io.Writer) error {
	version := 1
	if m.owners != nil {
		version = formatVersion
	}
	f, err := modelfile.New(modelfile.Classifier, version, header{m.Settings, m.Features, m.Classes, m.Origin, m.Input},
		modelfile.Fact{Name: "input", Value: cmp.Or(m.Input, "rows of features")},
		modelfile.Fact{Name: "classes", Value: strings.Join(m.Classes, ", ")},
		modelfile.Fact{
			Name: "features", Value: fmt.Sprintf("%d, of which %d are used", len(m.Features), len(m.Selected)),
		},
		modelfile.Fact{Name: "selection", Value: m.Settings.Selection.Method},
		modelfile.Fact{Name: "projection", Value: m.Settings.Projection.Method},
		modelfile.Fact{Name: "classifier", Value: m.Settings.Rule.Method})
	if err != nil {
		return err
	}
	m.scaler.Put(f, "scale")
	putIndices(f, "selected", m.Selected)
	if m.projection != nil {
		m.projection.putAs(f, "projection")
	}
	if m.owners != nil {
		putIndices(f, "owners", m.owners)
	}
	m.rule.put(f)
	return f.Write(w)
}

// Open reads the model at path.
func Open(path string) (*Model, error) {
	f, err := modelfile.Open(path)
	if err != nil {
		return nil, err
	}
	m, err := decode(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// Read reads a model that Write stored.
func Read(r io.Reader) (*Model, error) {
	f, err := modelfile.Read(r)
	if err != nil {
		return nil, err
	}
	return decode(f)
}

func decode(f *modelfile.File) (*Model, error) {
	h, err := modelfile.Decode[header](f, modelfile.Classifier, formatVersion)
	if err != nil {
		return nil, err
	}
	if err := h.Settings.Validate(); err != nil {
		return nil, err
	}
	if len(h.Classes) < 2 || len(h.Classes) > MaxClasses {
		return nil, modelfile.Damaged("it has %d classes", len(h.Classes))
	}
	m := &Model{Settings: h.Settings, Features: h.Features, Classes: h.Classes, Origin: h.Origin, Input: h.Input}
	m.scaler, err = scale.Get(f, "scale", len(m.Features))
	if err != nil {
		return nil, err
	}
	m.Selected, err = getIndices(f, "selected", len(m.Features))
	if err != nil {
		return nil, err
	}
	for _, feature := range m.Selected {
		if m.scaler.Deviation[feature] <= 0 {
			return nil, modelfile.Damaged("it uses the constant feature %s", m.Features[feature])
		}
	}
	if m.Settings.Projection.Method != none {
		projection, err := getAffine(f, "projection", len(m.Selected), modelfile.AnyLength)
		if err != nil {
			return nil, err
		}
		m.projection = &projection
		if m.dimensions() == 0 {
			return nil, modelfile.Damaged("its projection is empty")
		}
	}
	if f.Version >= 2 {
		m.owners, err = getIndices(f, "owners", len(m.Classes))
		if err != nil {
			return nil, err
		}
		if len(m.owners) < len(m.Classes) || len(m.owners) > MaxClasses {
			return nil, modelfile.Damaged("it divides %d classes into %d", len(m.Classes), len(m.owners))
		}
	}
	m.rule, err = methods[m.Settings.Rule.Method].get(f, m.Settings.Rule, m.dimensions(), m.ruleClasses())
	if err != nil {
		return nil, err
	}
	return m, nil
}

func putIndices(f *modelfile.File, name string, indices []int) {
	values := make([]float64, len(indices))
	for i, index := range indices {
		values[i] = float64(index)
	}
	modelfile.Put(f, name, values)
}

// getIndices returns an array of one or more indices, each below limit.
func getIndices(f *modelfile.File, name string, limit int) ([]int, error) {
	values, err := modelfile.Get[float64](f, name, modelfile.AnyLength)
	if err != nil {
		return nil, err
	}
	if len(values) == 0 {
		return nil, modelfile.Damaged("%s is empty", name)
	}
	indices := make([]int, len(values))
	for i, value := range values {
		if value < 0 || value >= float64(limit) {
			return nil, modelfile.Damaged("%s holds %g, where the limit is %d", name, value, limit)
		}
		indices[i] = int(value)
	}
	return indices, nil
}
