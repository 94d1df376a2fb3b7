package classify

import (
	"context"
	"fmt"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/manifest"
	"github.com/scanemg/scanemg/internal/atomicfile"
)

// A Size says how much data there was.
type Size struct {
	Entries  int `json:"entries"`
	Windows  int `json:"windows"`
	Features int `json:"features"`
	// Resumed counts the entries that Extract took from an earlier, unfinished run.
	Resumed int `json:"resumed,omitempty"`
}

func (s Size) String() string {
	return fmt.Sprintf("%s, %s, %s",
		count(s.Entries, "recording"), count(s.Windows, "window"), count(s.Features, "feature"))
}

func (d *Data) size() Size {
	size := Size{Entries: len(d.entries), Features: len(d.features)}
	for _, e := range d.entries {
		size.Windows += len(e.rows)
	}
	return size
}

// Extract writes the features of a manifest's recordings to a table at the path out, with
// a row for each window. It works entry by entry, so the table may be larger than memory.
//
// Until the table is whole, finished entries are kept in the file out + ".resume". After an interruption
// or a failure, another call takes from there those whose samples and settings have not changed.
func Extract(ctx context.Context, manifestPath string, recipe Recipe, out string, o Options) (Size, error) {
	if err := CheckOutput(out, manifestPath); err != nil {
		return Size{}, err
	}
	d, err := readRecordings(manifestPath, recipe, o)
	if err != nil {
		return Size{}, err
	}
	if err := d.checkRecordings(ctx, o); err != nil {
		return Size{}, err
	}
	schema, err := d.schema()
	if err != nil {
		return Size{}, err
	}
	return d.writeTable(ctx, out, schema, 0, o)
}

// readRecordings reads a manifest, and none of its recordings yet.
func readRecordings(path string, recipe Recipe, o Options) (*Data, error) {
	if err := recipe.Validate(); err != nil {
		return nil, err
	}
	d, err := readData(path, o)
	if err != nil {
		return nil, err
	}
	if d.entries[0].load == nil {
		return nil, fmt.Errorf("%s: this is already a table of features\ngive a manifest of recordings", path)
	}
	d.origin = origin{Recipe: recipe, Seed: o.Seed}
	return d, nil
}

// checkRecordings finds what the recordings have in common, and reports all their faults at once.
func (d *Data) checkRecordings(ctx context.Context, o Options) error {
	faults, err := d.survey(ctx, false, o)
	if err == nil {
		err = listFaults(d.name, faults)
	}
	if err == nil {
		o.warn(append(d.warnings(), d.slips()...)...)
	}
	return err
}

// writeTable extracts the data's entries, of which the first has the given place in the manifest.
func (d *Data) writeTable(
	ctx context.Context, out string, schema datasets.Schema, first int, o Options,
) (size Size, err error) {
	writer, err := datasets.Create(out, schema)
	if err != nil {
		return Size{}, err
	}
	defer writer.Discard()

	d.journal, err = openJournal(out, d.origin)
	if err != nil {
		return Size{}, err
	}
	defer func() {
		if d.journal.close(err == nil) {
			o.warn(fmt.Sprintf("%s is not finished, and the work so far is kept in %s\n"+
				"extract to the same table again to go on from there", out, out+journalSuffix))
		}
	}()

	size = d.size()
	block := datasets.NewTable(schema, 0)
	err = d.extractEach(ctx, d.entries, o, func(i int, w windowed) error {
		size.Windows += len(w.rows)
		d.fill(block, i, w)
		for row := range block.Rows() {
			block.Integers(0)[row] += int64(first)
		}
		return writer.Write(block)
	})
	if err != nil {
		return Size{}, err
	}
	size.Resumed = d.journal.resumed()
	return size, writer.Close()
}

// CheckOutput reports an output that cannot be written, or that would replace
// the data at path or, if that is a manifest, one of its recordings.
func CheckOutput(out, path string) error {
	inputs := []string{path}
	if manifest.Is(path) {
		if m, _ := manifest.ReadUnlabelled(path); m != nil { // the job itself reports a faulty manifest
			for _, e := range m.Entries {
				inputs = append(inputs, e.Path)
			}
		}
	}
	return atomicfile.Check(out, inputs...)
}
