package classify

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/naming"
	"github.com/scanemg/scanemg/internal/textable"
)

// extractedName matches the names that Extract gives to features.
var extractedName = regexp.MustCompile(`^ch\d+(_lag\d+)?\.[a-z]`)

// fieldName returns the key of a table's column among an entry's fields.
func fieldName(heading string) string {
	switch key := textable.Key(heading); key {
	case recordingColumn:
		return fileColumn
	case labelColumn, subjectColumn, entryColumn, fileColumn:
		return key
	case "windowstart":
		return startColumn
	}
	return strings.ToLower(heading)
}

// rolesByName returns what the name of a column says of its role, for a table that another program has saved.
// The columns that the split goes by are never features.
func rolesByName(schema datasets.Schema, splitBy []string) func(name string) datasets.Role {
	groups := slices.Concat(splitBy, []string{entryColumn, fileColumn, startColumn})
	// Extract puts the manifest's columns, which may be numbers, between these two.
	first, last := schema.Index(labelColumn), schema.Index(startColumn)
	if schema.Index(entryColumn) == first-2 && schema.Index(recordingColumn) == first-1 && first < last {
		for _, column := range schema.Columns[first:last] {
			groups = append(groups, fieldName(column.Name))
		}
	} else if last >= 0 {
		groups = append(groups, "rate", "channels")
	}
	return func(name string) datasets.Role {
		switch field := fieldName(name); {
		case field == labelColumn:
			return datasets.Label
		case extractedName.MatchString(name):
			return datasets.Feature
		case slices.Contains(groups, field) || naming.Subject([]string{name}) == 0:
			return datasets.Group
		}
		return ""
	}
}

// readTable reads a table of features, whose columns go by their names.
func readTable(path string, o Options) (*Data, error) {
	reader, err := datasets.Open(path)
	if err != nil {
		return nil, err
	}
	defer reader.Close()
	schema, d := reader.Schema(), &Data{name: path}
	if schema.Kind == tableKind {
		if err := d.origin.decode(schema.Settings); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	columns, err := d.chooseColumns(reader, o)
	if err != nil {
		return nil, err
	}
	if reader.Rows() == 0 {
		return nil, fmt.Errorf("%s: the table has no rows", path)
	}
	fields, isFeature := map[string]int{}, make([]bool, len(schema.Columns))
	for _, c := range columns {
		d.features = append(d.features, features.Feature{Name: schema.Columns[c].Name, Unit: schema.Columns[c].Unit})
		isFeature[c] = true
	}
	for c, column := range schema.Columns {
		if name := fieldName(column.Name); !isFeature[c] && !extractedName.MatchString(name) {
			d.columns, fields[name] = append(d.columns, name), c
		}
	}
	if err := d.readRows(reader, columns, fields); err != nil {
		return nil, err
	}
	d.nameSubjects()
	return d, nil
}

// chooseColumns returns the columns of the features: those that a model takes,
// or else those that are fit to learn from.
func (d *Data) chooseColumns(reader *datasets.Reader, o Options) ([]int, error) {
	schema := reader.Schema()
	if o.model != nil {
		if err := o.model.checkOrigin(d); err != nil {
			return nil, err
		}
		columns, err := schema.Numbers(o.model.fitted.Features)
		if err != nil {
			return nil, fmt.Errorf("%s does not fit the model: %w\n"+
				"give a table with the features that the model was trained on", d.name, err)
		}
		return columns, nil
	}
	chosen, err := reader.ChooseFeatures(o.Features, rolesByName(schema, o.splitBy))
	if _, wrong := errors.AsType[datasets.ChoiceError](err); wrong {
		return nil, SettingsError{err}
	} else if err != nil {
		return nil, err
	}
	isLabel := func(c datasets.Column) bool { return fieldName(c.Name) == labelColumn }
	labelled := slices.ContainsFunc(schema.Columns, isLabel)
	if _, leftOut := chosen.Summary(); labelled && len(chosen.Used) == 0 && leftOut != "" {
		return nil, fmt.Errorf("%s: this is neither a manifest nor a table of labelled features: "+
			"it has no column file, and none of its columns is a feature\nleft out: %s", d.name, leftOut)
	}
	if !labelled || len(chosen.Used) == 0 {
		return nil, fmt.Errorf("%s: this is neither a manifest nor a table of labelled features\n"+
			"give a table with the columns file and label, or one from 'scanemg extract'", d.name)
	}
	asExtracted := !slices.ContainsFunc(schema.Columns, func(c datasets.Column) bool { return c.Role == "" })
	if !asExtracted || o.Features.Given() {
		d.chosen = &chosen
	}
	return schema.Numbers(chosen.Used)
}

// entryKeys returns the columns in which the windows of one entry agree, or nil if each row is an entry.
// An entry's number alone would not do: tables that were stacked count from 1 each.
func entryKeys(fields map[string]int) (columns []int) {
	_, numbered := fields[entryColumn]
	_, windows := fields[startColumn]
	_, files := fields[fileColumn]
	names := []string{entryColumn, fileColumn, subjectColumn}
	switch {
	case !numbered && windows && files:
		names = append(names, labelColumn, "channels", "trial", "start", "end")
	case !numbered:
		return nil
	}
	for _, name := range names {
		if c, ok := fields[name]; ok {
			columns = append(columns, c)
		}
	}
	return columns
}

func (d *Data) readRows(reader *datasets.Reader, columns []int, fields map[string]int) error {
	keys, entryOf, rows := entryKeys(fields), map[string]int{}, 0
	for block, err := range reader.All() {
		if err != nil {
			return err
		}
		values := block.Matrix(nil, columns)
		for row := range block.Rows() {
			rows++
			key := ""
			for _, c := range keys {
				key += block.Text(row, c) + "\x00"
			}
			if _, seen := entryOf[key]; !seen || keys == nil {
				entryOf[key] = len(d.entries)
				d.entries = append(d.entries, tableEntry(block, row, rows, fields))
			}
			window := values[row*len(columns):][:len(columns)]
			if err := d.addWindow(&d.entries[entryOf[key]], window, block, row, fields); err != nil {
				return fmt.Errorf("%s: row %d: %w", d.name, rows, err)
			}
		}
	}
	d.restoreOrder()
	return nil
}

func (d *Data) addWindow(e *entry, window []float32, block *datasets.Table, row int, fields map[string]int) error {
	if c, ok := fields[labelColumn]; ok && block.Text(row, c) != e.label {
		return fmt.Errorf("%s has the labels %q and %q\n"+
			"give each entry a number of its own", e.name, e.label, block.Text(row, c))
	}
	unfit := func(x float32) bool { return !(math.Abs(float64(x)) <= math.MaxFloat32) }
	if c := slices.IndexFunc(window, unfit); c >= 0 {
		return fmt.Errorf("%s is empty or not a finite number\n"+
			"fill it in, or remove the row or the column", d.features[c].Name)
	}
	start := 0.0
	if c, ok := fields[startColumn]; ok && block.Number(row, c) > 0 {
		start = min(block.Number(row, c), math.MaxFloat64)
	}
	e.starts, e.rows = append(e.starts, start), append(e.rows, window)
	return nil
}

// tableEntry starts an entry from a row of a block, which has the given number in the table.
func tableEntry(block *datasets.Table, row, number int, fields map[string]int) entry {
	e := entry{name: fmt.Sprint("row ", number), fields: make(map[string]string, len(fields))}
	for name, c := range fields {
		e.fields[name] = block.Text(row, c)
	}
	if entry, ok := e.fields[entryColumn]; ok {
		e.name = "entry " + entry
	}
	e.label, e.file = e.fields[labelColumn], cmp.Or(e.fields[fileColumn], e.name)
	if e.file != e.name {
		e.name = fmt.Sprintf("%s (%s)", e.file, e.name)
	}
	return e
}

// restoreOrder sorts entries by their numbers and windows by their starts, so that shuffled rows score the same.
func (d *Data) restoreOrder() {
	number := func(e entry) int {
		n, _ := strconv.Atoi(e.fields[entryColumn]) // entries without numbers stay as they are
		return n
	}
	if slices.Contains(d.columns, entryColumn) {
		slices.SortStableFunc(d.entries, func(a, b entry) int { return cmp.Compare(number(a), number(b)) })
	}
	for i := range d.entries {
		if e := &d.entries[i]; !slices.IsSorted(e.starts) {
			order := indices(len(e.starts))
			slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(e.starts[a], e.starts[b]) })
			e.starts, e.rows = pick(e.starts, order), pick(e.rows, order)
		}
	}
}
