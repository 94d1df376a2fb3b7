package classify

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/datasets"
)

const tableKind = "extract"

// A table has a row for each window. Its columns are these, with the manifest's
// others before window_start, and the features after it.
const (
	entryColumn     = "entry"     // the entry's number in the manifest, from 1
	recordingColumn = "recording" // the manifest's file; under that name a CSV table would pass for a manifest
	labelColumn     = "label"
	startColumn     = "window_start"

	fileColumn    = "file"
	subjectColumn = "subject"
)

// carried returns the manifest's columns that a table holds as they are.
func (d *Data) carried() []string {
	return slices.DeleteFunc(slices.Clone(d.columns), func(column string) bool {
		return slices.Contains([]string{entryColumn, recordingColumn, labelColumn, startColumn, fileColumn, ""}, column)
	})
}

func (d *Data) schema() (datasets.Schema, error) {
	settings, err := json.Marshal(d.origin)
	schema := datasets.Schema{Kind: tableKind, Seed: d.origin.Seed, Settings: settings, Columns: []datasets.Column{
		{Name: entryColumn, Role: datasets.Group, Type: datasets.Integer},
		{Name: recordingColumn, Role: datasets.Group, Type: datasets.Text},
		{Name: labelColumn, Role: datasets.Label, Type: datasets.Text},
	}}
	for _, column := range d.carried() {
		schema.Columns = append(schema.Columns, datasets.Column{
			Name: column, Role: datasets.Group, Type: datasets.Text,
		})
	}
	schema.Columns = append(schema.Columns, datasets.Column{
		Name: startColumn, Unit: "s", Role: datasets.Group, Type: datasets.Float64,
	})
	for _, feature := range d.features {
		schema.Columns = append(schema.Columns, datasets.Column{
			Name: feature.Name, Unit: feature.Unit, Role: datasets.Feature, Type: datasets.Float32,
		})
	}
	return schema, err
}

// fill sets a table of the data's schema to the rows of entry i.
func (d *Data) fill(block *datasets.Table, i int, w windowed) {
	block.Resize(0)
	block.AppendRows(slices.Concat(w.rows...))
	e := d.entries[i]
	texts := []string{e.file, e.label}
	for _, column := range d.carried() {
		texts = append(texts, e.fields[column])
	}
	for row := range w.rows {
		block.Integers(0)[row] = int64(i + 1)
		for c, text := range texts {
			block.Texts(1 + c)[row] = text
		}
	}
	copy(block.Float64s(1+len(texts)), w.starts)
}

// decode reads an origin from a table or a model.
func (o *origin) decode(data []byte) error {
	if err := json.Unmarshal(data, o); err != nil {
		return fmt.Errorf("its recipe cannot be read: %w", err)
	}
	if err := o.Recipe.Validate(); err != nil {
		return fmt.Errorf("its recipe cannot be used: %v", err) // the file is at fault, and not the call
	}
	return nil
}
