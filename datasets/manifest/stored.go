package manifest

import (
	"bytes"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/naming"
	"github.com/scanemg/scanemg/internal/textable"
)

// maxMeasures is how many further columns of numbers, such as age and weight, a manifest in
// Arrow or Parquet has at most. With more it is taken for a table of features that names their files.
const maxMeasures = 4

// storedIs reports whether a data set's file, which is Arrow or Parquet as a rule, holds a manifest.
func storedIs(path string) bool {
	namesFiles := func(heading string) bool { return textable.Key(heading) == "file" }
	if !slices.ContainsFunc(datasets.Headings(path), namesFiles) { // which spares a large CSV its loading
		return false
	}
	reader, err := datasets.Open(path)
	if err != nil {
		return false
	}
	defer reader.Close()
	schema, file, measures := reader.Schema(), -1, 0
	for i, column := range schema.Columns {
		switch key := textable.Key(column.Name); {
		case key == "file" && column.Type == datasets.Text:
			file = i
		case column.Numeric() && !slices.Contains(standardColumns, key) && !naming.Identifier(column.Name):
			measures++
		}
	}
	if file < 0 || schema.Kind != "" || measures > maxMeasures {
		return false
	}
	if measures == 0 {
		return true
	}
	for block, err := range reader.All() {
		if err != nil {
			return false
		}
		m := &Manifest{Path: path}
		return slices.ContainsFunc(block.Texts(file)[:min(block.Rows(), maxFaults)], func(name string) bool {
			_, found := m.locate(name)
			return found
		})
	}
	return false
}

// readText returns the manifest at path as text. Row n of a stored table is then line n+1.
func readText(path string, keys []string) ([]byte, error) {
	if !datasets.Is(path) {
		return textable.Load(path, keys...)
	}
	table, err := datasets.Read(path)
	if err != nil {
		return nil, err
	}
	var columns []string
	rows := make([][]string, table.Rows())
	for c, column := range table.Columns {
		columns = append(columns, column.Name)
		for row := range rows {
			rows[row] = append(rows[row], table.Text(row, c))
		}
	}
	var text bytes.Buffer
	err = Write(&text, columns, rows)
	return text.Bytes(), err
}
