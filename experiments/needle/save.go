package needle

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/potentials"
)

// A measure is one number of a unit, as the table and the report show it.
type measure struct {
	key, title, unit string
	decimals         int
	of               func(potentials.Unit) float64
}

// firingMeasures is how many of the measures, from the first, tell of the firing.
const firingMeasures = 3

var measures = []measure{
	{"discharges", "discharges", "", 0, func(u potentials.Unit) float64 { return float64(len(u.Discharges)) }},
	{"rate", "rate", "Hz", 1, func(u potentials.Unit) float64 { return u.Rate }},
	{"interval_cov", "interval CoV", "", 2, func(u potentials.Unit) float64 { return u.IntervalCoV }},
	{"amplitude", "amplitude", "µV", 0, amplitudeOf},
	{"duration", "duration", "ms", 1, durationOf},
	{"area", "area", "µV·ms", 0, func(u potentials.Unit) float64 { return u.Area }},
	{"rise_time", "rise time", "ms", 2, func(u potentials.Unit) float64 { return u.RiseTime }},
	{"phases", "phases", "", 0, func(u potentials.Unit) float64 { return float64(u.Phases) }},
	{"turns", "turns", "", 0, func(u potentials.Unit) float64 { return float64(u.Turns) }},
	{"size_index", "size index", "", 2, func(u potentials.Unit) float64 { return u.SizeIndex }},
	{"baseline", "baseline", "µV", 0, func(u potentials.Unit) float64 { return u.Baseline }},
}

// Table returns a row for each unit, with its recording, the label and subject of that, and its measures.
func Table(results []Result) *datasets.Table {
	columns := []datasets.Column{
		{Name: "file", Role: datasets.Group, Type: datasets.Text},
		{Name: "channel", Role: datasets.Group, Type: datasets.Text},
		{Name: "subject", Role: datasets.Group, Type: datasets.Text},
		{Name: "label", Role: datasets.Label, Type: datasets.Text},
		{Name: "too_dense", Role: datasets.Group, Type: datasets.Text},
		{Name: "id", Role: datasets.Group, Type: datasets.Integer},
	}
	id := len(columns) - 1
	for _, m := range measures {
		columns = append(columns, datasets.Column{
			Name: m.key, Unit: m.unit, Role: datasets.Feature, Type: datasets.Float32,
		})
	}
	table := datasets.NewTable(datasets.Schema{Kind: "potentials", Columns: columns}, 0)
	for _, r := range results {
		for _, unit := range r.Units {
			row := table.Rows()
			table.Resize(row + 1)
			for column, text := range []string{r.Name(), r.Channel, r.Subject, r.Label, fmt.Sprint(r.TooDense)} {
				table.Texts(column)[row] = text
			}
			table.Integers(id)[row] = int64(unit.ID)
			for i, m := range measures {
				table.Float32s(id + 1 + i)[row] = float32(m.of(unit))
			}
		}
	}
	return table
}

// Files says where results go. An empty path is not written.
type Files struct {
	// Table is a CSV, Arrow or Parquet file with a row for each unit.
	Table string
	// Annotations is an .eaf file for one recording, or else a folder for NAME.eaf of each.
	Annotations string
	// Report is an HTML file, and Figures a folder for its figures, as "svg" or "png".
	Report, Figures, FigureFormat string
}

// annotationPaths returns the .eaf of each entry, or none.
func (j *Job) annotationPaths(f Files) (paths []string, err error) {
	switch {
	case f.Annotations == "":
		return nil, nil
	case input.Extension(f.Annotations) == "eaf" && len(j.entries) > 1:
		return nil, fmt.Errorf("%s holds one recording, and there are %d\ngive a folder", f.Annotations, len(j.entries))
	case input.Extension(f.Annotations) == "eaf":
		return []string{f.Annotations}, nil
	}
	taken := map[string]bool{}
	for _, e := range j.entries {
		name := stem(filepath.Base(e.Path))
		for n := 2; taken[name]; n++ {
			name = fmt.Sprintf("%s-%d", stem(filepath.Base(e.Path)), n)
		}
		taken[name], paths = true, append(paths, filepath.Join(f.Annotations, name+".eaf"))
	}
	return paths, nil
}

// Check reports, before the work, an output that cannot be written or that would replace an input.
func (j *Job) Check(f Files) error {
	inputs := slices.Clone(j.paths)
	for _, e := range j.entries {
		inputs = append(inputs, e.Path)
	}
	for _, path := range []string{j.options.Truth, j.options.Discharges} {
		if path != "" && path != Beside {
			inputs = append(inputs, path)
		}
	}
	return j.check(f, inputs)
}

func (j *Job) check(f Files, inputs []string) error {
	outputs, err := j.annotationPaths(f)
	if err != nil {
		return err
	}
	var folders atomicfile.Set
	defer folders.Discard()
	if len(outputs) > 0 && outputs[0] != f.Annotations {
		if err := folders.Folder(f.Annotations); err != nil {
			return err
		}
	}
	if f.Table != "" {
		_, paths, err := datasets.Outputs(f.Table)
		if err != nil {
			return err
		}
		outputs = append(outputs, paths...)
	}
	for _, output := range outputs {
		if err := atomicfile.Check(output, inputs...); err != nil {
			return err
		}
	}
	return f.reports().Check(append(inputs, outputs...)...)
}

// Save writes the results of Run.
func (j *Job) Save(results []Result, f Files) error {
	var inputs []string
	for _, r := range results {
		inputs = append(inputs, r.paths...)
	}
	if err := j.check(f, inputs); err != nil {
		return err
	}
	var files atomicfile.Set
	defer files.Discard()
	if err := j.addAnnotations(&files, results, f); err != nil {
		return err
	}
	if f.reports().Wanted() {
		if err := f.reports().Add(&files, page(results)); err != nil {
			return err
		}
	}
	if f.Table != "" {
		if err := datasets.Write(f.Table, Table(results)); err != nil {
			return err
		}
	}
	return files.Commit()
}

func (j *Job) addAnnotations(files *atomicfile.Set, results []Result, f Files) error {
	paths, err := j.annotationPaths(f)
	if len(paths) == 0 {
		return err
	}
	if paths[0] != f.Annotations {
		if err := files.Folder(f.Annotations); err != nil {
			return err
		}
	}
	annotations := make([][]potentials.Annotation, len(paths))
	for _, r := range results {
		annotations[r.entry] = append(annotations[r.entry],
			potentials.Annotation{Channel: r.number, Trains: r.Trains()})
	}
	for i, path := range paths {
		err := files.Write(path, func(w io.Writer) error { return potentials.WriteEAF(w, annotations[i]) })
		if err != nil {
			return err
		}
	}
	return nil
}
