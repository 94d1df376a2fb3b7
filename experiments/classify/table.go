package classify

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/features"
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
		schema.Columns = append(schema.Columns, datasets.Column{Name: column, Role: datasets.Group, Type: datasets.Text})
	}
	schema.Columns = append(schema.Columns, datasets.Column{Name: startColumn, Unit: "s", Role: datasets.Group, Type: datasets.Float64})
	for _, feature := range d.features {
		schema.Columns = append(schema.Columns, datasets.Column{Name: feature.Name, Unit: feature.Unit, Role: datasets.Feature, Type: datasets.Float32})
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

// featureColumns returns the columns that hold features. A table that another program saved has lost
// its roles: its features follow window_start or, without that, are all numbers but the label, entry and subject.
func featureColumns(schema datasets.Schema) (columns []int) {
	if columns = schema.WithRole(datasets.Feature); len(columns) > 0 {
		return columns
	}
	for c := schema.Index(startColumn) + 1; c < len(schema.Columns); c++ {
		name := strings.ToLower(schema.Columns[c].Name)
		if schema.Columns[c].Numeric() && !slices.Contains([]string{labelColumn, entryColumn, subjectColumn}, name) {
			columns = append(columns, c)
		}
	}
	return columns
}

// readTable reads a table of features. Without an entry column, each row is an entry.
func readTable(path string) (*Data, error) {
	reader, err := datasets.Open(path)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	schema, d := reader.Schema(), &Data{name: path}
	columns := featureColumns(schema)
	others := map[string]int{}
	for c, column := range schema.Columns {
		if slices.Contains(columns, c) {
			d.features = append(d.features, features.Feature{Name: column.Name, Unit: column.Unit})
			continue
		}
		name := strings.ToLower(column.Name)
		if name == recordingColumn {
			name = fileColumn
		}
		d.columns, others[name] = append(d.columns, name), c
	}
	if _, labelled := others[labelColumn]; !labelled || len(columns) == 0 || reader.Rows() == 0 {
		return nil, fmt.Errorf("%s: this is neither a manifest nor a table of labelled features\ngive a table with the columns file and label, or one from 'scanemg extract'", path)
	}
	if schema.Kind == tableKind {
		if err := d.origin.decode(schema.Settings); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}

	entryOf, rows := map[string]int{}, 0
	for block, err := range reader.All() {
		if err != nil {
			return nil, err
		}
		values := block.Matrix(nil, columns)
		for row := range block.Rows() {
			rows++
			key := fmt.Sprint("row ", rows)
			if c, ok := others[entryColumn]; ok {
				key = "entry " + block.Text(row, c)
			}
			if _, seen := entryOf[key]; !seen {
				entryOf[key] = len(d.entries)
				d.entries = append(d.entries, tableEntry(key, block, row, others))
			}
			e := &d.entries[entryOf[key]]
			if label := block.Text(row, others[labelColumn]); label != e.label {
				return nil, fmt.Errorf("%s: row %d: %s has the labels %q and %q\ngive each entry a number of its own", path, rows, key, e.label, label)
			}
			window := values[row*len(columns):][:len(columns)]
			if c := slices.IndexFunc(window, func(x float32) bool { return !(math.Abs(float64(x)) <= math.MaxFloat32) }); c >= 0 {
				return nil, fmt.Errorf("%s: row %d: %s is empty or not a finite number\nfill it in, or remove the row", path, rows, d.features[c].Name)
			}
			start := 0.0
			if c, ok := others[startColumn]; ok && block.Number(row, c) > 0 {
				start = min(block.Number(row, c), math.MaxFloat64)
			}
			e.starts, e.rows = append(e.starts, start), append(e.rows, window)
		}
	}
	return d, nil
}

func tableEntry(key string, block *datasets.Table, row int, columns map[string]int) entry {
	e := entry{name: key, fields: map[string]string{}}
	for name, c := range columns {
		e.fields[name] = block.Text(row, c)
	}
	e.label, e.file = e.fields[labelColumn], cmp.Or(e.fields[fileColumn], key)
	if e.file != key {
		e.name = fmt.Sprintf("%s (%s)", e.file, key)
	}
	return e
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
