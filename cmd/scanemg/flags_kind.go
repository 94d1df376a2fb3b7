package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/internal/textable"
)

// The kinds of file.
const (
	fileRecording = "recording"
	fileScan      = "scan"
	fileFibres    = "fibres"
	fileTable     = "table"
	fileManifest  = "manifest"
	fileModel     = "model"
)

var fileKinds = []string{fileRecording, fileScan, fileFibres, fileTable, fileManifest, fileModel}

// anyFileFlags serve the commands that take every kind of file.
type anyFileFlags struct {
	readingFlags
	as string
}

func addAnyFileFlags(cmd *cobra.Command) *anyFileFlags {
	f := &anyFileFlags{}
	f.addRecordingFlags(cmd)
	f.addScanFlags(cmd)
	cmd.Flags().StringVar(&f.as, "as", "", "read the file as this `kind`, if its content misleads: recording, scan, fibres, table or manifest")
	completeWith(cmd, "as", fileKinds...)
	return f
}

// kindOf tells what a file is, and refuses flags that would have no effect on it.
func (f *anyFileFlags) kindOf(path string) (string, error) {
	if err := f.check(); err != nil {
		return "", err
	}
	kind := f.as
	if kind == "" {
		kind = f.detectKind(path)
	} else if !slices.Contains(fileKinds, kind) {
		return "", usage(suggest.Unknown("kind of file", kind, fileKinds))
	}
	idle := []string{"format", "rate", "unit", "channels", "trial", "step", "rows"}
	switch kind {
	case fileRecording:
		idle = []string{"step", "rows"}
	case fileScan:
		idle = []string{"trial"}
	}
	if i := slices.IndexFunc(idle, f.cmd.Flags().Changed); i >= 0 {
		return "", usage(fmt.Errorf("--%s has no use for %s, which is read as the kind %q\nleave it out, or give another kind with --as", idle[i], path, kind))
	}
	return kind, nil
}

func (f *anyFileFlags) detectKind(path string) string {
	switch {
	case modelfile.Recognise(input.Head(path, 64)) || input.Extension(path) == "model":
		return fileModel
	case f.step != 0 || f.rows != "":
		return fileScan
	case manifest.Is(path):
		return fileManifest
	case scans.HoldsFibres(path):
		return fileFibres
	case f.trial == 0 && scans.Is(path):
		return fileScan
	case datasets.Is(path):
		return f.kindOfTable(path)
	}
	if _, generated := textable.Peek(path, "n0", "r0", "v0"); generated {
		return fileTable // a data set without its settings
	}
	return fileRecording
}

// kindOfTable takes another program's table for a recording if it starts with times, or if the flags are a recording's.
func (f *anyFileFlags) kindOfTable(path string) string {
	table, err := datasets.Open(path)
	if err != nil {
		return fileTable // whose reader says what is wrong
	}
	defer table.Close()
	switch schema := table.Schema(); {
	case schema.Kind == datasets.KindScan:
		return fileScan
	case schema.Kind == datasets.KindRecording,
		schema.Kind == "" && (f.rate != 0 || f.unit != "" || f.channels != nil || textable.NamesTime(textable.SplitHeading(schema.Columns[0].Name))):
		return fileRecording
	}
	return fileTable
}
