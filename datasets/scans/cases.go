package scans

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/datasets/internal/npy"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/textable"
	"github.com/scanemg/scanemg/model"
)

// A Case is a scan of a unit whose parameters are known, such as one from another simulator.
type Case struct {
	File
	Name  string                      // its file, or its place in one
	Truth map[model.Parameter]float64 // in the model's units; all cases of a set have the same parameters
}

// ReadCases reads a set of scans with their truth. The path is one of these, or a folder that holds one of the first
// two:
//   - A table with a column "file", of scans that give their own times and positions, and a column for any of the
//     eight parameters. Paths start from the table's folder.
//   - An .npz file with the arrays "scans" (units × samples × positions, in µV) and "parameters" (units × 8, in the
//     order of [model.Parameters]). It has no axes, so its scans are taken to lie on the given grid.
//   - A data set of simulated units that kept their scans.
func ReadCases(path string, grid electrode.Grid) (cases []Case, err error) {
	info, err := os.Stat(path)
	if err == nil && info.IsDir() {
		path, err = casesIn(path)
		if err != nil {
			return nil, err
		}
	}
	var parse func(data []byte) ([]Case, error)
	switch {
	case input.Extension(path) == "npz":
		parse = func(data []byte) ([]Case, error) { return parseArchive(data, grid) }
	case listsFiles(path):
		parse = func(data []byte) ([]Case, error) { return parseList(data, filepath.Dir(path)) }
	default:
		return readKeptScans(path)
	}
	data, err := input.Read(path)
	if err != nil {
		return nil, err
	}
	cases, err = parse(data)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return withSource(cases, path)
}

// withSource adds the set's own file to each case's paths, and refuses an empty set.
func withSource(cases []Case, path string) ([]Case, error) {
	if len(cases) == 0 {
		return nil, fmt.Errorf("%s: it holds no scans", path)
	}
	for i := range cases {
		cases[i].Paths = append(cases[i].Paths, path)
	}
	return cases, nil
}

const fileColumn = "file"

func listsFiles(path string) bool {
	_, ok := textable.Peek(path, fileColumn)
	return ok
}

// casesIn returns the one file of a folder that holds or lists its cases.
func casesIn(folder string) (string, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return "", err
	}
	var found []string
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if strings.HasPrefix(entry.Name(), ".") || entry.IsDir() {
			continue
		}
		table, isList := textable.Peek(path, fileColumn)
		if input.Extension(path) == "npz" || isList && len(parametersIn(table)) > 0 {
			found = append(found, path)
		}
	}
	switch len(found) {
	case 0:
		return "", fmt.Errorf("%s: it has no .npz file, and no table of its scans' parameters\n"+
			"add a table with a column named file, and columns such as n0, r0 and v0", folder)
	case 1:
		return found[0], nil
	}
	return "", fmt.Errorf("%s: both %s and %s may hold its scans\nname the one to read", folder, found[0], found[1])
}

func parametersIn(table *textable.Table) []model.Parameter {
	return slices.DeleteFunc(model.Parameters(), func(p model.Parameter) bool { return table.Index(p.String()) < 0 })
}

func parseList(data []byte, folder string) (cases []Case, _ error) {
	table, err := textable.ParseTable(data, fileColumn)
	if err != nil {
		return nil, err
	}
	parameters := parametersIn(table)
	if len(parameters) == 0 {
		return nil, errors.New("it gives no parameter of its scans\nadd columns such as n0, r0 and v0")
	}
	for _, p := range parameters {
		heading := table.Header[table.Index(p.String())]
		if _, unit := textable.SplitHeading(heading); unit != "" && unit != p.Unit() {
			return nil, fmt.Errorf("the column %q is in another unit than the model's\n"+
				"give lengths in mm, v0 in m/s, and n0 and cov as plain numbers", heading)
		}
	}
	values := int64(0)
	for row, err := range table.Rows() {
		if err != nil {
			return nil, err
		}
		c, err := listedCase(table, row, parameters, folder)
		if err != nil {
			return nil, err
		}
		values += int64(c.Grid().Samples * c.Grid().Positions)
		if err := content.CheckSize(0, values); err != nil {
			return nil, err
		}
		cases = append(cases, c)
	}
	return cases, nil
}

func listedCase(table *textable.Table, row textable.Row, parameters []model.Parameter, folder string) (Case, error) {
	c := Case{Name: row.Text(table.Index(fileColumn)), Truth: map[model.Parameter]float64{}}
	if c.Name == "" {
		return c, fmt.Errorf("line %d: it names no file\ngive one, or delete the row", row.Line)
	}
	for _, p := range parameters {
		column := table.Index(p.String())
		if row.Missing(column) {
			return c, fmt.Errorf("line %d: %v is empty or NaN\ngive a number, or delete the row", row.Line, p)
		}
		value, err := row.Number(column)
		if err != nil {
			return c, err
		}
		c.Truth[p] = value
	}
	path := filepath.FromSlash(strings.ReplaceAll(c.Name, `\`, "/"))
	if !filepath.IsAbs(path) {
		path = filepath.Join(folder, path)
	}
	file, err := ReadFile(path, Options{})
	if err != nil {
		return c, fmt.Errorf("line %d: %w", row.Line, err)
	}
	c.File = *file
	return c, nil
}

func parseArchive(data []byte, grid electrode.Grid) (cases []Case, _ error) {
	parameters, err := npy.FromArchive(data, "parameters")
	if err != nil {
		return nil, err
	}
	units := parameters.Shape()[0]
	if parameters.Shape() != [3]int{units, len(model.Parameters()), 1} {
		return nil, fmt.Errorf("the array parameters has the shape %v\ngive a row for each unit, with the columns %v",
			parameters.Shape(), model.Parameters())
	}
	stack, err := npy.FromArchive(data, "scans")
	if err != nil {
		return nil, err
	}
	at := stack.At
	switch shape := stack.Shape(); {
	case shape == [3]int{units, grid.Samples, grid.Positions}:
	case shape == [3]int{units, grid.Positions, grid.Samples}:
		at = func(unit, sample, position int) float64 { return stack.At(unit, position, sample) }
	case shape == [3]int{grid.Samples, grid.Positions, 1} && units == 1:
		at = func(_, sample, position int) float64 { return stack.At(sample, position, 0) }
	default:
		return nil, fmt.Errorf("the array scans has the shape %v, for %d units on a grid of %v\n"+
			"give units × samples × positions, and the grid that they lie on", shape, units, grid)
	}
	truth := func(unit int, p model.Parameter) float64 { return parameters.At(unit, int(p), 0) }
	return stackedCases(File{Format: "npz"}, grid, units, truth, at)
}

// stackedCases makes a case, otherwise like the template, of each unit of a stack.
func stackedCases(
	template File, grid electrode.Grid, units int,
	truth func(unit int, p model.Parameter) float64, at func(unit, sample, position int) float64,
) (cases []Case, _ error) {
	if err := grid.Validate(); err != nil {
		return nil, err
	}
	for unit := range units {
		c := Case{File: template, Name: fmt.Sprint("scan ", unit+1), Truth: map[model.Parameter]float64{}}
		for _, p := range model.Parameters() {
			c.Truth[p] = truth(unit, p)
			if math.IsNaN(c.Truth[p]) || math.IsInf(c.Truth[p], 0) {
				return nil, fmt.Errorf("%s: its %v is NaN or infinite\ngive a number, or leave the unit out", c.Name, p)
			}
		}
		s := sheet{grid: grid, hasPositions: true, Array: content.Array{Unit: "µV"}}
		s.Rows, s.Columns = grid.Samples, grid.Positions
		s.Values = make([]float64, s.Rows*s.Columns)
		for i := range s.Values {
			s.Values[i] = at(unit, i/s.Columns, i%s.Columns)
		}
		s.place = func(sample, position int) string {
			return fmt.Sprintf("%s, sample %d, position %d", c.Name, sample+1, position+1)
		}
		scan, err := s.scan(Options{})
		if err != nil {
			return nil, err
		}
		c.Scan = scan
		cases = append(cases, c)
	}
	return cases, nil
}

// readKeptScans reads a data set whose settings give the grid of its column of scans.
func readKeptScans(path string) ([]Case, error) {
	reader, err := datasets.Open(path)
	if err != nil {
		return nil, err
	}
	schema, rows := reader.Schema(), reader.Rows()
	reader.Close()
	var settings struct {
		Setup   struct{ Grid electrode.Grid }
		Trigger bool
	}
	err = json.Unmarshal(schema.Settings, &settings)
	grid := settings.Setup.Grid
	size := grid.Samples * grid.Positions
	column := slices.IndexFunc(schema.Columns, func(c datasets.Column) bool {
		return c.Role == datasets.Scan && c.Type == datasets.List && c.Size == size
	})
	if err != nil || column < 0 {
		return nil, fmt.Errorf("%s: it neither holds scans nor lists their files\n"+
			"give a data set that kept its scans, an .npz file, or a table with a column named file", path)
	}
	var names []string
	for _, p := range model.Parameters() {
		names = append(names, p.String())
	}
	parameters, err := schema.Numbers(names)
	if err == nil {
		err = content.CheckSize(0, int64(rows)*int64(size))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	table, err := datasets.Read(path)
	if err != nil {
		return nil, err
	}
	values := table.Float32s(column)
	cases, err := stackedCases(File{Format: input.Extension(path), Notes: Notes{Trigger: settings.Trigger}}, grid, rows,
		func(unit int, p model.Parameter) float64 { return table.Number(unit, parameters[p]) },
		func(unit, sample, position int) float64 {
			return float64(values[unit*size+sample*grid.Positions+position])
		})
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return withSource(cases, path)
}
