// Package classify takes recordings to labels:
//
//	conditioning → (decomposition) → windows → features → classifier → vote
//
// A Recipe chooses each stage. CrossValidate scores a recipe on a manifest of labelled
// recordings, Train makes a Model, and Extract stores the features as a table, which
// both accept in place of the manifest. A Model labels files, or a live stream.
package classify

import (
	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/recordings"
)

// Options holds what every job takes beside its data.
type Options struct {
	// Reading says what the files do not. It fills the blanks of a manifest, whose own cells win.
	Reading recordings.Options
	// Also lists further manifests, or further tables, that are joined to the first for training or testing.
	Also []string
	// Features settles which columns to learn from. A trained model takes its own, by name.
	Features datasets.ColumnChoice
	Seed     uint64
	// Workers is the number of cores to use, or 0 for all. Results do not depend on it.
	Workers int
	// Progress, unless nil, is told how far each stage has come.
	Progress func(stage string, done, total int)
	// Warn, unless nil, is told of each reason to doubt the result.
	Warn func(message string)

	splitBy []string // the columns that a validation goes by
	model   *Model   // whose features a table is read for
}

func (o Options) progress(stage string, done, total int) {
	if o.Progress != nil {
		o.Progress(stage, done, total)
	}
}

func (o Options) warn(messages ...string) {
	for _, message := range messages {
		if o.Warn != nil {
			o.Warn(message)
		}
	}
}

// A SettingsError is a fault in a recipe or in the way of validating, as opposed to one in the data.
type SettingsError struct{ Err error }

func (e SettingsError) Error() string { return e.Err.Error() }
func (e SettingsError) Unwrap() error { return e.Err }
