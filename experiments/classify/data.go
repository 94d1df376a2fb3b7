package classify

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/parallel"
)

// Data holds the features of a set of recordings, so that several classifiers can be tried on them.
type Data struct {
	name     string
	origin   origin // with a zero Signal for a table that does not say how it was made
	features []features.Feature
	columns  []string                 // the keys of the entries' fields
	subject  string                   // the one of them that names the subject, if any
	chosen   *datasets.FeatureColumns // nil if the features are just those of the recipe
	kept     []int                    // which of the extracted features are used; nil for all
	entries  []entry
	faults   []error  // of the manifest's rows that gave no entry
	journal  *journal // nil unless the extraction can be resumed
}

// An entry is one recording, or a stretch of one, with one label.
type entry struct {
	name   string // for messages
	file   string
	label  string
	fields map[string]string
	source string // equal for entries of the same samples; empty if unknown

	load     func() (*recordings.File, error) // nil when the rows came from a table
	order    []int                            // the channels to use
	warnings []string
	narrow   string // why its band is narrower than in training, if it is
	set      string // which of several manifests or tables it is from; empty if there is one
	windowed

	// A recipe for scans reads the file by these, in place of load.
	path    string
	reading recordings.Options
	scanRow []float32
}

// Load returns the features of the recordings that a manifest lists, or those in a table from Extract.
func Load(ctx context.Context, path string, recipe Recipe, o Options) (*Data, error) {
	return load(ctx, path, recipe, o, (*Data).unlabelled)
}

// A check returns the faults of a data set that are known before its features are.
type check func(*Data) []error

func load(ctx context.Context, path string, recipe Recipe, o Options, check check) (*Data, error) {
	d, err := open(ctx, path, recipe, o, check)
	if err != nil {
		return nil, err
	}
	return d, d.extractAll(ctx, o)
}

// open reads a table, or surveys the recordings of a manifest, and reports all faults at once.
func open(ctx context.Context, path string, recipe Recipe, o Options, check check) (d *Data, err error) {
	if err := recipe.Validate(); err != nil {
		return nil, err
	}
	d, err = readData(path, o)
	if err != nil {
		return nil, err
	}
	var faults []error
	if d.entries[0].load == nil {
		d.adopt(recipe, o)
	} else {
		d.origin = origin{Recipe: recipe, Seed: o.Seed}
		faults, err = d.survey(ctx, false, o)
		if err != nil {
			return nil, err
		}
		if err := d.chooseExtracted(o.Features); err != nil {
			return nil, err
		}
	}
	if err := listFaults(path, append(faults, check(d)...)); err != nil {
		return nil, err
	}
	o.warn(append(d.warnings(), d.slips()...)...)
	return d, nil
}

// chooseExtracted keeps only the chosen ones of the features that are yet to be extracted.
func (d *Data) chooseExtracted(choice datasets.ColumnChoice) error {
	if !choice.Given() || len(d.features) == 0 {
		return nil
	}
	chosen, err := choice.Apply(d.Features())
	if err != nil {
		return SettingsError{err}
	}
	d.chosen = &chosen
	d.kept, _ = places(chosen.Used, d.Features())
	d.features = pick(d.features, d.kept)
	return nil
}

// adopt gives a table the recipe's classifier. The table's features stay as they were extracted.
func (d *Data) adopt(recipe Recipe, o Options) {
	if d.origin.Signal.Channels > 0 {
		if keys := recipe.differences(d.origin.Recipe.Extraction); len(keys) > 0 {
			o.warn(fmt.Sprintf("%s was extracted with other settings than the recipe's for %s, and the table's hold\n"+
				"to use the recipe's, start from the manifest",
				d.name, strings.Join(keys, ", ")))
		}
		recipe.Extraction = d.origin.Recipe.Extraction
	}
	d.origin.Recipe = recipe
}

// readOne reads a manifest or a table of features. Either has one entry or more.
func readOne(path string, o Options) (*Data, error) {
	if manifest.Is(path) && !holdsFeatures(path, o) {
		return readManifest(path, o.Reading)
	}
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return nil, fmt.Errorf("%s is a folder\n"+
			"give a manifest: a table with a row for each recording, and the columns file and label", path)
	}
	return readTable(path, o)
}

func readManifest(path string, reading recordings.Options) (*Data, error) {
	m, err := manifest.ReadUnlabelled(path)
	if m == nil || len(m.Entries) == 0 {
		return nil, err
	}
	d := &Data{name: path, columns: m.Columns}
	if rows, ok := err.(interface{ Unwrap() []error }); ok {
		d.faults = rows.Unwrap()
	} else if err != nil {
		d.faults = []error{err}
	}
	namesakes := map[string]int{}
	m.Default(reading)
	for _, e := range m.Entries {
		namesakes[e.Name()]++
	}
	for i, e := range m.Entries {
		name := e.Name()
		if namesakes[name] > 1 { // they may differ in their channels
			name += fmt.Sprintf(" (line %d)", e.Line)
		}
		d.entries = append(d.entries, entry{
			name:    name,
			file:    e.File,
			label:   e.Label,
			fields:  e.Fields,
			source:  fmt.Sprint(e.Path, e.Channels, e.Trial, e.Start, e.End),
			load:    func() (*recordings.File, error) { return m.Load(i) },
			path:    e.Path,
			reading: e.Options,
		})
	}
	d.nameSubjects()
	return d, nil
}

// extractEach passes the features of some entries to emit, in order, and keeps none itself.
func (d *Data) extractEach(ctx context.Context, entries []entry, o Options, emit func(i int, w windowed) error) error {
	newWorker := func() func(int) (windowed, error) {
		var x *extractor
		return func(i int) (w windowed, err error) {
			e := &entries[i]
			if e.load == nil {
				return e.windowed, nil
			}
			if e.scanRow != nil {
				return d.windowOfScan(e), nil
			}
			if x == nil {
				x, err = d.origin.newExtractor()
				if err != nil {
					return w, err
				}
			}
			file, err := e.load()
			if err != nil {
				return w, e.named(err)
			}
			var channels []electrode.Channel
			for _, c := range e.order {
				needed, _ := x.shortest()
				if c >= len(file.Channels) ||
					x.samplesOf(len(file.Channels[c].Samples), file.Channels[c].Rate) < needed {
					return w, fmt.Errorf("%s: the file has changed since it was checked", e.name)
				}
				channels = append(channels, file.Channels[c])
			}
			w, err = d.journal.extract(ctx, x, channels)
			if err != nil {
				return w, e.named(err)
			}
			for i := 0; i < len(w.rows) && d.kept != nil; i++ {
				w.rows[i] = pick(w.rows[i], d.kept)
			}
			return w, nil
		}
	}
	return parallel.Ordered(ctx, len(entries), o.Workers, newWorker, func(i int, w windowed) error {
		o.progress("extracting", i+1, len(entries))
		return emit(i, w)
	})
}

func (d *Data) extractAll(ctx context.Context, o Options) error {
	return d.extractEach(ctx, d.entries, o, func(i int, w windowed) error {
		d.entries[i].windowed, d.entries[i].load = w, nil
		return nil
	})
}

// Signal describes the recordings.
func (d *Data) Signal() Signal { return d.origin.Signal }

// Features returns the name of each feature.
func (d *Data) Features() (names []string) {
	for _, feature := range d.features {
		names = append(names, feature.Name)
	}
	return names
}

// Examples returns every window, with its entry's label. The rows are the data's own.
func (d *Data) Examples() classifier.Examples { return d.examples(d.all()) }

func (d *Data) examples(entries []int) classifier.Examples {
	examples := classifier.Examples{Features: d.Features()}
	for _, i := range entries {
		for _, row := range d.entries[i].rows {
			examples.Rows, examples.Labels = append(examples.Rows, row), append(examples.Labels, d.entries[i].label)
		}
	}
	return examples
}

// Keep returns a copy with only the features for whose names keep returns true.
func (d *Data) Keep(keep func(feature string) bool) *Data {
	kept := *d
	kept.features, kept.entries = nil, slices.Clone(d.entries)
	var columns []int
	for column, feature := range d.features {
		if keep(feature.Name) {
			columns, kept.features = append(columns, column), append(kept.features, feature)
		}
	}
	for i, e := range d.entries {
		kept.entries[i].rows = make([][]float32, len(e.rows))
		for w, row := range e.rows {
			kept.entries[i].rows[w] = pick(row, columns)
		}
	}
	return &kept
}
