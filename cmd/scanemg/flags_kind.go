package main

import (
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/scanemg/scanemg/datasets/kinds"
	"github.com/scanemg/scanemg/internal/suggest"
)

// The kinds of file, as --as takes them and --json gives them.
const (
	fileRecording = string(kinds.Recording)
	fileScan      = string(kinds.Scan)
	fileFibres    = string(kinds.Fibres)
	fileTable     = string(kinds.Table)
	fileManifest  = string(kinds.Manifest)
	fileModel     = string(kinds.Model)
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
	cmd.Flags().StringVar(&f.as, "as", "",
		"read the file as this `kind`, if its content misleads: recording, scan, fibres, table or manifest")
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
		kind = string(kinds.Of(path, f.hints()))
	} else if !slices.Contains(fileKinds, kind) {
		return "", usage(suggest.Unknown("kind of file", kind, fileKinds))
	}
	idle := []string{"format", "rate", "unit", "channels", "trial", "encoding", "step", "rows"}
	switch kind {
	case fileRecording:
		idle = []string{"step", "rows"}
	case fileScan:
		idle = []string{"trial", "encoding"}
	}
	if i := slices.IndexFunc(idle, f.cmd.Flags().Changed); i >= 0 {
		return "", usage(fmt.Errorf("--%s has no use for %s, which is read as the kind %q\n"+
			"leave it out, or give another kind with --as", idle[i], path, kind))
	}
	return kind, nil
}

func (f *anyFileFlags) hints() kinds.Hints {
	return kinds.Hints{
		Positions: f.step != 0 || f.rows != "",
		Trial:     f.trial != 0,
		Samples:   f.rate != 0 || f.unit != "" || f.channels != nil,
	}
}
