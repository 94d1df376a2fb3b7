package synth

import (
	"context"
	"fmt"
	"strconv"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/settings"
)

// Limits on a job.
const (
	maxSubjects = 100_000
	maxValues   = 50_000_000 // samples of one subject, over all channels and recordings
)

// A Kind holds the settings of one kind of synthetic data.
type Kind interface {
	// Validate reports the first setting that is impossible.
	Validate() error

	describe() description
	// subject makes the items of one subject, from random streams that depend only on its arguments.
	subject(seed uint64, index int) ([]Item, error)
}

// A description is what Write needs to know of a kind.
type description struct {
	name    string
	title   string   // of the report
	method  string   // a paragraph for the report
	groups  int      // of Options.Subjects subjects each; subject i belongs to group i % groups
	columns []string // of the manifest, after file, label and subject
	formats []string // of the files; the first is the default
}

// An Item is one synthetic recording or scan, with its truth.
type Item struct {
	Name      string               // of its files, without an extension
	Recording *electrode.Recording // nil for a scan
	Scan      *electrode.Scan      // nil for a recording
	Clean     *electrode.Scan      // a scan's own unit alone, without jitter; before the amplifier, but see RawScan
	Truth     Truth

	fields []string                // a cell for each of the description's columns
	show   func() []report.Section // optional; what the report adds for the first item of each label
}

// Options say how much to make, and how.
type Options struct {
	Subjects int    // for each class
	Format   string // of the files; empty for the kind's default
	Seed     uint64
	Workers  int                                 // 0 uses every core
	Progress func(stage string, done, total int) // may be nil
}

// Check reports settings that no data can be made with. It does no work.
func (o Options) Check(kind Kind) error {
	if err := settings.Within("subjects", o.Subjects, 1, maxSubjects); err != nil {
		return err
	}
	if err := kind.Validate(); err != nil || o.Format == "" {
		return err
	}
	return settings.OneOf("format", o.Format, kind.describe().formats...)
}

// Each makes the subjects on all cores, and passes their items to visit in a
// fixed order. A subject does not depend on how many others are made, and
// memory does not grow with their number.
func Each(ctx context.Context, kind Kind, options Options, visit func(Item) error) error {
	if err := options.Check(kind); err != nil {
		return err
	}
	about := kind.describe()
	total := options.Subjects * about.groups
	newWorker := func() func(int) ([]Item, error) {
		return func(index int) ([]Item, error) { return kind.subject(options.Seed, index) }
	}
	return parallel.Ordered(ctx, total, options.Workers, newWorker, func(index int, items []Item) error {
		for _, item := range items {
			item.Truth.Version, item.Truth.Kind = formatVersion, about.name
			if err := visit(item); err != nil {
				return err
			}
		}
		if options.Progress != nil {
			options.Progress("Synthesising subjects", index+1, total)
		}
		return nil
	})
}

// numbered names the item with that index, as in "healthy-001".
func numbered(stem string, index int) string { return fmt.Sprintf("%s-%03d", stem, index+1) }

// cell formats a number for the manifest.
func cell(value float64) string { return strconv.FormatFloat(value, 'g', 4, 64) }

// checkSize refuses a subject with more samples than fit in memory, before any is made.
func checkSize(values float64) error {
	if values > maxValues {
		return fmt.Errorf("one subject would have %.3g samples, and the limit is %d\n"+
			"give a shorter duration or a lower rate", values, maxValues)
	}
	return nil
}
