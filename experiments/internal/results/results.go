// Package results saves what a sweep or a study found: a report, a summary in JSON, and tables.
package results

import (
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/textable"
)

// Files says where results are saved.
type Files struct {
	Folder       string // for the summary and the tables
	Report       string // empty for report.html in Folder
	Figures      string // a folder for the report's figures; empty for none
	FigureFormat string // "svg", which is the default, or "png"
}

// ReportPath returns where the report goes.
func (f Files) ReportPath() string {
	if f.Report == "" {
		return filepath.Join(f.Folder, "report.html")
	}
	return f.Report
}

// Outputs returns where the report and its figures go. As a method, it would show users an internal type.
func Outputs(f Files) report.Outputs {
	return report.Outputs{HTML: f.ReportPath(), Figures: f.Figures, Format: report.Format(f.FigureFormat)}
}

// Check reports, before the work, files that cannot be written. It leaves nothing behind.
func (f Files) Check() error {
	var probe atomicfile.Set
	defer probe.Discard()
	if err := probe.Folder(f.Folder); err != nil {
		return err
	}
	return Outputs(f).Check()
}

// A Bundle is all that one job saves.
type Bundle[T any] struct {
	Page        report.Page
	Summary     T
	SummaryName string // of its JSON file
	Tables      []*Table
	Data        *datasets.Table // optional
	DataName    string          // of its file, whose extension gives the format
}

// Save writes the files, and never in place of one of the inputs. None appears until
// all are written, and the report comes last.
func (b Bundle[T]) Save(files Files, inputs ...string) error {
	var set atomicfile.Set
	defer set.Discard()
	if err := set.Folder(files.Folder); err != nil {
		return err
	}
	add := func(name string, write func(io.Writer) error) error {
		path := filepath.Join(files.Folder, name)
		if err := atomicfile.Check(path, inputs...); err != nil {
			return err
		}
		return set.Write(path, write)
	}
	for _, table := range b.Tables {
		if err := add(table.Name+".csv", table.write); err != nil {
			return err
		}
	}
	if b.Data != nil {
		if err := b.addData(add); err != nil {
			return err
		}
	}
	if err := add(b.SummaryName, b.writeSummary); err != nil {
		return err
	}
	if err := Outputs(files).Add(&set, b.Page); err != nil {
		return err
	}
	return set.Commit()
}

// A Start begins a data set in some format, as [datasets.NewWriter] does.
type Start = func(io.Writer, datasets.Schema) (*datasets.Writer, error)

// An Emit takes the next rows of a data set.
type Emit = func(rows *datasets.Table) error

// WriteData writes a whole data set, of the rows that produce emits.
func WriteData(out io.Writer, start Start, schema datasets.Schema, produce func(Emit) error) error {
	writer, err := start(out, schema)
	if err != nil {
		return err
	}
	if err := produce(writer.Write); err != nil {
		return err
	}
	return writer.Close()
}

func (b Bundle[T]) addData(add func(name string, write func(io.Writer) error) error) error {
	format, names, err := datasets.Outputs(b.DataName)
	if err != nil {
		return err
	}
	starts := map[string]Start{"arrow": datasets.NewWriter, "parquet": datasets.NewParquetWriter}
	if start := starts[format]; start != nil {
		return add(b.DataName, func(w io.Writer) error {
			return WriteData(w, start, b.Data.Schema, func(emit Emit) error { return emit(b.Data) })
		})
	}
	// A CSV and its settings are only ever written to a path, and must not appear before the rest.
	staging, err := os.MkdirTemp("", "scanemg-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(staging)
	if err := datasets.Write(filepath.Join(staging, b.DataName), b.Data); err != nil {
		return err
	}
	for _, name := range names {
		err := add(name, func(w io.Writer) error {
			staged, err := os.Open(filepath.Join(staging, name))
			if err != nil {
				return err
			}
			defer staged.Close()
			_, err = io.Copy(w, staged)
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (b Bundle[T]) writeSummary(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(b.Summary)
}

// A Table is saved as NAME.csv. Each row has its labels first, and then its numbers.
type Table struct {
	Name   string
	Header []string

	labels  [][]string
	numbers [][]float64
}

// Add adds a row. A NaN gives an empty cell.
func (t *Table) Add(labels []string, numbers ...float64) {
	t.labels, t.numbers = append(t.labels, labels), append(t.numbers, numbers)
}

func (t *Table) write(w io.Writer) error {
	out := textable.NewWriter(w)
	out.Text(t.Header...)
	if err := out.EndRow(); err != nil {
		return err
	}
	for row, labels := range t.labels {
		out.Text(labels...)
		for _, number := range t.numbers[row] {
			switch {
			case math.IsNaN(number):
				out.Text("")
			case number == math.Trunc(number) && math.Abs(number) < 1e9:
				out.Int(int(number))
			default:
				out.Float32(float32(number)) // further digits are rounding
			}
		}
		if err := out.EndRow(); err != nil {
			return err
		}
	}
	return out.Flush()
}
