package main

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/modelfile"
)

func init() { commands = append(commands, newInfoCommand) }

func newInfoCommand(a *app) *cobra.Command {
	cmd := &cobra.Command{
		Use:     "info FILE",
		GroupID: groupFiles,
		Short:   "Describe a recording, scan, data set, manifest or model",
		Long: `Info reads a file as the other commands would, checks it, and says what it holds.
A recording's values are given in the file's own unit.

Recordings may be in these formats, gzipped or not:
` + formatTitles(false) + `

What these programs and devices export is understood:
` + formatTitles(true),
		Example: `  scanemg info session.edf
  scanemg info armband.dat --format int16le:8 --rate 200 --json`,
		Args: cobra.ExactArgs(1),
	}
	flags := addAnyFileFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		path := args[0]
		kind, err := flags.kindOf(path)
		switch {
		case err != nil:
			return err
		case kind == fileScan:
			return a.showScanInfo(path, &flags.readingFlags)
		case kind == fileFibres:
			return a.showFibresInfo(path)
		case kind == fileTable:
			return a.showTableInfo(cmd.Context(), path)
		case kind == fileManifest:
			return a.showManifestInfo(path)
		case kind == fileModel:
			return a.showModelInfo(path)
		}
		return a.showRecordingInfo(path, &flags.readingFlags)
	}
	return cmd
}

// fileInfo starts the description of every kind of file.
type fileInfo struct {
	Kind   string `json:"kind"`
	Format string `json:"format"`
}

func (a *app) showScanInfo(path string, flags *readingFlags) error {
	scan, err := flags.readScanFile(a, path)
	if err != nil {
		return err
	}
	info := struct {
		fileInfo
		electrode.Grid
		Unit  string      `json:"unit"`
		Peak  float32     `json:"peak"`
		Notes scans.Notes `json:"notes,omitzero"`
	}{fileInfo{fileScan, scan.Format}, scan.Grid(), "µV", float32(scan.Peak()), scan.Notes}
	return show(a, info, func(w io.Writer) {
		fmt.Fprintf(w, "%s: scan, %s\n\n", path, info.Format)
		fmt.Fprintf(w, "positions\t%d, from %.6g to %.6g mm in steps of %.6g\n",
			info.Positions, info.First, info.Position(info.Positions-1), info.Step)
		fmt.Fprintf(w, "samples\t%d, from %.6g to %.6g ms at %.6g Hz\n",
			info.Samples, info.Start, info.Time(info.Samples-1), info.Rate)
		fmt.Fprintf(w, "peak\t%.5g µV\n", info.Peak)
		if notes := info.Notes.String(); notes != "" {
			fmt.Fprintf(w, "notes\t%s\n", notes)
		}
	})
}

func (a *app) showFibresInfo(path string) error {
	fibres, err := scans.ReadFibres(path)
	if err != nil {
		return err
	}
	columns := []columnInfo{
		{Name: "x", Unit: "mm"}, {Name: "y", Unit: "mm"}, {Name: "z", Unit: "mm"},
		{Name: "v", Unit: "m/s"}, {Name: "delay", Unit: "ms"},
	}
	for i := range columns {
		var values valueTally
		for _, f := range fibres {
			values.add([]float64{f.X, f.Y, f.Z, f.Velocity, f.Delay}[i])
		}
		columns[i].valueInfo = values.info()
	}
	info := struct {
		fileInfo
		Fibres int          `json:"fibres"`
		Fields []columnInfo `json:"fields"`
	}{fileInfo{fileFibres, tableFormat(path)}, len(fibres), columns}
	return show(a, info, func(w io.Writer) {
		fmt.Fprintf(w, "%s: %s, %s\n", path, counted(len(fibres), "fibre"), info.Format)
		listSome(w, "column\tunit\t"+valueHeadings, columns, func(c columnInfo) string {
			return c.Name + "\t" + c.Unit + "\t" + c.cells()
		})
	})
}

func (a *app) showManifestInfo(path string) error {
	m, err := manifest.ReadUnlabelled(path)
	if err != nil {
		return err
	}
	labels, files, subjects := map[string]int{}, map[string]bool{}, map[string]bool{}
	for _, entry := range m.Entries {
		labels[entry.Label]++
		files[entry.Path], subjects[entry.Subject] = true, true
	}
	unlabelled := labels[""]
	delete(labels, "")
	delete(subjects, "")
	info := struct {
		fileInfo
		Columns    []string       `json:"columns"`
		Entries    int            `json:"entries"`
		Files      int            `json:"files"`
		Subjects   int            `json:"subjects"`
		Labels     map[string]int `json:"labels"`
		Unlabelled int            `json:"unlabelled"`
	}{
		fileInfo{fileManifest, tableFormat(path)}, m.Columns,
		len(m.Entries), len(files), len(subjects), labels, unlabelled,
	}
	return show(a, info, func(w io.Writer) {
		fmt.Fprintf(w, "%s: manifest, %s\n\ncolumns\t%s\n", path, info.Format, printable(strings.Join(m.Columns, ", ")))
		fmt.Fprintf(w, "entries\t%d\nfiles\t%d\nsubjects\t%d\n", info.Entries, info.Files, info.Subjects)
		if unlabelled > 0 {
			fmt.Fprintf(w, "unlabelled\t%d\n", unlabelled)
		}
		listSome(w, "label\tentries", slices.Sorted(maps.Keys(labels)), func(label string) string {
			return fmt.Sprint(printable(label), "\t", labels[label])
		})
	})
}

func (a *app) showModelInfo(path string) error {
	stored, err := modelfile.Open(path)
	if err != nil {
		return err
	}
	summary := map[string]string{}
	for _, fact := range stored.Summary {
		summary[fact.Name] = fact.Value
	}
	info := struct {
		fileInfo
		Version  int               `json:"version"`
		Summary  map[string]string `json:"summary"`
		Settings jsonObject        `json:"settings"`
	}{fileInfo{stored.Kind, fileModel}, stored.Version, summary, jsonObject(stored.Header)}
	return show(a, info, func(w io.Writer) {
		fmt.Fprintf(w, "%s: %s, model format %d\n\n", path, printable(stored.Kind), stored.Version)
		for _, fact := range stored.Summary {
			fmt.Fprintf(w, "%s\t%s\n", printable(fact.Name), printable(fact.Value))
		}
	})
}

// listSome prints a table with a row for each of the first items, unless there are none.
func listSome[T any](w io.Writer, headings string, items []T, row func(T) string) {
	const most = 40
	if len(items) > 0 {
		fmt.Fprintf(w, "\n%s\n", headings)
	}
	for _, item := range items[:min(len(items), most)] {
		fmt.Fprintln(w, strings.TrimRight(row(item), "\t"))
	}
	if len(items) > most {
		fmt.Fprintf(w, "and %d more, which --json lists\n", len(items)-most)
	}
}

// printable keeps text from a file from moving the cursor or breaking a table.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func counted(n int, noun string) string {
	switch {
	case n == 1:
	case strings.HasSuffix(noun, "ry"):
		noun = strings.TrimSuffix(noun, "y") + "ies"
	default:
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}
