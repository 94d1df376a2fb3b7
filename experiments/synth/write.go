package synth

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments/internal/results"
	"github.com/scanemg/scanemg/internal/atomicfile"
	"github.com/scanemg/scanemg/internal/report"
)

// The files of a folder that belong to no one item.
const (
	manifestName = "manifest.csv"
	settingsName = "synth.json"
)

// recordingFormats are those of a kind that makes recordings, with the default first.
var recordingFormats = []string{"wfdb", "edf", "csv"}

// Files says where the data goes: Folder, and optionally Report, Figures and FigureFormat.
type Files = results.Files

// A Summary tells what Write has made.
type Summary struct {
	Kind     string  `json:"kind"`
	Manifest string  `json:"manifest"`
	Report   string  `json:"report"`
	Classes  []Class `json:"classes"`
}

// A Class sums up the items of one label.
type Class struct {
	Label string  `json:"label"`
	Items int     `json:"items"`
	RMS   float64 `json:"rms"` // the median over the items, µV
}

// Write makes the data and writes each item with its truth, then the settings,
// a report and the manifest. No file appears until all are written.
func Write(ctx context.Context, kind Kind, options Options, files Files) (Summary, error) {
	if err := options.Check(kind); err != nil {
		return Summary{}, err
	}
	if err := cmp.Or(checkFolder(files.Folder), files.Check()); err != nil {
		return Summary{}, err
	}
	about := kind.describe()
	out := folder{path: files.Folder, format: cmp.Or(options.Format, about.formats[0])}
	defer out.set.Discard()
	if err := out.set.Folder(out.path); err != nil {
		return Summary{}, err
	}

	var rows [][]string
	var seen overview
	err := Each(ctx, kind, options, func(item Item) error {
		file, err := out.addItem(item)
		rows = append(rows, append([]string{file, item.Truth.Label, item.Truth.Subject}, item.fields...))
		seen.add(item)
		return err
	})
	if err != nil {
		return Summary{}, err
	}

	reports := report.Outputs{
		HTML: files.ReportPath(), Figures: files.Figures, Format: report.Format(files.FigureFormat),
	}
	if err := reports.Add(&out.set, seen.page(about, options.Seed)); err != nil {
		return Summary{}, err
	}
	if err := out.addSettings(kind, options); err != nil {
		return Summary{}, err
	}
	columns := append([]string{"file", "label", "subject"}, about.columns...)
	if err := out.add(manifestName, func(w io.Writer) error { return manifest.Write(w, columns, rows) }); err != nil {
		return Summary{}, err
	}
	summary := Summary{
		Kind:     about.name,
		Manifest: filepath.Join(out.path, manifestName),
		Report:   reports.HTML,
		Classes:  seen.classes(),
	}
	return summary, out.set.Commit()
}

// checkFolder protects the manifest of a folder of real recordings.
func checkFolder(path string) error {
	exists := func(name string) bool {
		_, err := os.Stat(filepath.Join(path, name))
		return err == nil
	}
	if exists(manifestName) && !exists(settingsName) {
		return fmt.Errorf("%s was not made by synth, and would be replaced\ngive another folder",
			filepath.Join(path, manifestName))
	}
	return nil
}

// A folder gathers the files of one job.
type folder struct {
	path, format string
	set          atomicfile.Set
}

func (f *folder) add(name string, write func(io.Writer) error) error {
	return f.set.Write(filepath.Join(f.path, name), write)
}

// addItem adds an item and its truth, and returns the name by which the manifest knows it.
func (f *folder) addItem(item Item) (file string, err error) {
	writeTruth := func(w io.Writer) error { return json.NewEncoder(w).Encode(item.Truth) }
	if err := f.add(item.Name+".truth.json", writeTruth); err != nil {
		return "", err
	}
	file = item.Name + "." + f.format
	if item.Scan != nil {
		clean := item.Name + ".clean." + f.format
		return file, cmp.Or(f.addScan(clean, f.format, item.Clean), f.addScan(file, f.format, item.Scan))
	}
	if item.Clean != nil {
		if err := f.addScan(item.Name+".clean.csv", "csv", item.Clean); err != nil {
			return "", err
		}
	}
	if f.format != "wfdb" {
		return file, f.add(file, func(w io.Writer) error { return recordings.Encode(w, f.format, item.Recording) })
	}
	var header bytes.Buffer
	writeSamples := func(w io.Writer) error { return recordings.EncodeWFDB(&header, w, item.Name, item.Recording) }
	if err := f.add(item.Name+".dat", writeSamples); err != nil {
		return "", err
	}
	file = item.Name + ".hea"
	return file, f.add(file, func(w io.Writer) error {
		_, err := header.WriteTo(w)
		return err
	})
}

func (f *folder) addScan(name, format string, scan *electrode.Scan) error {
	return f.add(name, func(w io.Writer) error { return scans.Encode(w, format, scan) })
}

// addSettings adds all that shapes the data.
func (f *folder) addSettings(kind Kind, options Options) error {
	return f.add(settingsName, func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(struct {
			Version  int    `json:"version"`
			Kind     string `json:"kind"`
			Seed     uint64 `json:"seed"`
			Subjects int    `json:"subjects"`
			Settings Kind   `json:"settings"`
		}{formatVersion, kind.describe().name, options.Seed, options.Subjects, kind})
	})
}
