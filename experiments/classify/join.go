package classify

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/classifier"
)

// sourceColumn names, for an entry of several manifests or tables, the one that it is from.
const sourceColumn = "source"

// readData reads a manifest or a table of features, and joins any others of the options to it.
func readData(path string, o Options) (*Data, error) {
	d, err := readOne(path, o)
	if err != nil || len(o.Also) == 0 {
		return d, err
	}
	paths := append([]string{path}, o.Also...)
	for i := range d.entries {
		d.entries[i].set = path
	}
	for set, next := range o.Also {
		if slices.ContainsFunc(paths[:set+1], func(earlier string) bool { return samePath(earlier, next) }) {
			return nil, fmt.Errorf("%s is given twice", next)
		}
		other, err := readOne(next, o)
		if err != nil {
			return nil, err
		}
		if err := d.checkJoin(other); err != nil {
			return nil, fmt.Errorf("%s and %s cannot be joined: %w", path, next, err)
		}
		d.join(other)
	}
	d.name = strings.Join(paths, " and ")
	if !slices.Contains(d.columns, sourceColumn) {
		d.columns = append(d.columns, sourceColumn)
		for _, e := range d.entries {
			e.fields[sourceColumn] = e.set
		}
	}
	d.partNamesakes()
	return d, nil
}

func (d *Data) setOf(i int) string { return d.entries[i].set }

// fit trains a classifier on some entries.
func (d *Data) fit(
	ctx context.Context, entries []int, settings classifier.Settings, o classifier.Options,
) (*classifier.Model, error) {
	var sources []string
	for _, e := range pick(d.entries, entries) {
		if e.set != "" {
			sources = append(sources, slices.Repeat([]string{e.set}, len(e.rows))...)
		}
	}
	return classifier.FitSources(ctx, d.examples(entries), sources, settings, o)
}

func samePath(a, b string) bool {
	a, _ = filepath.Abs(a) // without a working directory, no file was read either
	b, _ = filepath.Abs(b)
	return a == b
}

// checkJoin refuses tables whose rows mean different things. Recordings are brought to one rate later.
func (d *Data) checkJoin(other *Data) error {
	const remedy = "\ngive the manifests of both"
	isTable := d.entries[0].load == nil
	mine, theirs := d.origin.Signal, other.origin.Signal
	switch keys := d.origin.Recipe.differences(other.origin.Recipe.Extraction); {
	case isTable != (other.entries[0].load == nil):
		return fmt.Errorf("one is a manifest and the other a table of features%s, or the tables of both", remedy)
	case !isTable:
		return nil
	case !slices.Equal(d.Features(), other.Features()):
		return fmt.Errorf("they hold different features%s", remedy)
	case len(keys) > 0:
		return fmt.Errorf("they were extracted with different %s%s", strings.Join(keys, ", "), remedy)
	case !sameRate(mine.Rate, theirs.Rate) || mine.Unit != theirs.Unit:
		return fmt.Errorf("one was extracted from %v, and the other from %v%s", mine, theirs, remedy)
	}
	return nil
}

func (d *Data) join(other *Data) {
	for _, e := range other.entries {
		e.set = other.name
		d.entries = append(d.entries, e)
	}
	for _, column := range other.columns {
		if !slices.Contains(d.columns, column) {
			d.columns = append(d.columns, column)
		}
	}
	if d.subject != other.subject { // such as patient in one and subject in the other
		d.subject = subjectColumn
		if !slices.Contains(d.columns, subjectColumn) {
			d.columns = append(d.columns, subjectColumn)
		}
	}
	d.faults = append(d.faults, other.faults...)

	mine, theirs := &d.origin.Signal, other.origin.Signal
	mine.RecordedRate = min(mine.RecordedRate, theirs.RecordedRate)
	mine.Bandwidth = min(mine.Bandwidth, theirs.Bandwidth)
	if !slices.Equal(mine.Names, theirs.Names) {
		mine.Names = nil
	}
}

// partNamesakes tells apart subjects of one name who share no label between two sets, as when two clinics
// both count from 1. Other namesakes stay one person, which is the safe side for a split.
func (d *Data) partNamesakes() {
	for _, named := range d.divide(d.all(), subjectColumn) {
		setsOf := map[string]map[string]bool{} // for each label
		sets := map[string]bool{}
		for _, e := range pick(d.entries, named) {
			if setsOf[e.label] == nil {
				setsOf[e.label] = map[string]bool{}
			}
			setsOf[e.label][e.set], sets[e.set] = true, true
		}
		shared := slices.ContainsFunc(slices.Collect(maps.Values(setsOf)),
			func(in map[string]bool) bool { return len(in) > 1 })
		if name := d.value(named[0], subjectColumn); name != "" && len(sets) > 1 && !shared {
			for _, e := range pick(d.entries, named) {
				e.fields[subjectColumn] = fmt.Sprintf("%s (%s)", name, e.set)
				e.fields[d.subject] = e.fields[subjectColumn]
			}
		}
	}
}
