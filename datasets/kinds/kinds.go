package kinds

import (
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/formats"
	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/internal/input"
	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/textable"
)

// A Kind is what a file holds, whatever its format.
type Kind string

// The kinds of file.
const (
	Recording Kind = "recording"
	Scan      Kind = "scan"
	Fibres    Kind = "fibres"
	Table     Kind = "table" // a data set
	Manifest  Kind = "manifest"
	Model     Kind = "model"
)

// Hints say which settings the user has given for a file, where its content leaves a doubt.
type Hints struct {
	// Positions is a step between positions, or which way they run: only a scan has them.
	Positions bool
	// Trial is a trial's number: only a recording has one.
	Trial bool
	// Samples is a rate, a unit or a choice of channels: no data set has them.
	Samples bool
}

// Of tells a file's kind from its content. What is nothing else is a Recording, even
// a file that is missing or unreadable: that kind's reader then says what is wrong.
func Of(path string, hints Hints) Kind {
	switch {
	case modelfile.Recognise(input.Head(path, 64)) || input.Extension(path) == "model":
		return Model
	case hints.Positions:
		return Scan
	case formats.HasLayout(path):
		return Recording
	case manifest.Is(path):
		return Manifest
	case scans.HoldsFibres(path):
		return Fibres
	case !hints.Trial && scans.Is(path):
		return Scan
	case datasets.Is(path):
		return ofTable(path, hints)
	}
	if _, generated := textable.Peek(path, "n0", "r0", "v0"); generated {
		return Table // a data set without its settings
	}
	return Recording
}

// ofTable takes another program's table for a recording if it has times, or if the hints are a recording's.
func ofTable(path string, hints Hints) Kind {
	table, err := datasets.Open(path)
	if err != nil {
		return Table // whose reader says what is wrong
	}
	defer table.Close()
	switch schema := table.Schema(); {
	case schema.Kind == datasets.KindScan:
		return Scan
	case schema.Kind == datasets.KindRecording, schema.Kind == "" && (hints.Samples || hasTimes(schema)):
		return Recording
	}
	return Table
}

// hasTimes reports whether a table starts with times, or has them elsewhere, as pandas puts its index, and no targets.
func hasTimes(schema datasets.Schema) bool {
	isTimes := func(c datasets.Column) bool {
		name, unit := textable.SplitHeading(c.Name)
		return c.Role == datasets.Time || textable.NamesTime(name, "") ||
			c == schema.Columns[0] && textable.NamesTime(name, unit)
	}
	hasTargets := schema.Index("label") >= 0 || schema.Index("n0") >= 0
	return isTimes(schema.Columns[0]) || !hasTargets && slices.ContainsFunc(schema.Columns, isTimes)
}
