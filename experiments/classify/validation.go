package classify

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/internal/advice"
	"github.com/scanemg/scanemg/internal/naming"
	"github.com/scanemg/scanemg/internal/parallel"
	"github.com/scanemg/scanemg/internal/suggest"
)

// A Validation says how data is split into training and test sets. The windows of an entry always stay together.
type Validation struct {
	// Plan, if it has no Method, is 5 folds, or as many as there are groups if those are fewer.
	evaluate.Plan
	// Group names the column whose values never straddle a split, or is "entry". If empty,
	// it is the column of subjects (subject, patient, participant, subject_id and the like) where the data has
	// several and Within is not set. Else it is "entry", or "file" for a table whose rows share files.
	Group string `json:"group"`
	// Within, if set, names a column for each of whose values a separate model is fitted.
	Within string `json:"within,omitempty"`
}

func (v Validation) String() string {
	text := v.Plan.String()
	if v.Method != evaluate.Resubstitution {
		text += ", grouped by " + v.Group
	}
	if v.Within != "" {
		text += ", within each " + v.Within
	}
	return text
}

// resolve fills in the default group and plan, and checks the names of the columns.
func (v Validation) resolve(d *Data) (Validation, error) {
	v.Group, v.Within = d.columnNamed(v.Group), d.columnNamed(v.Within)
	if v.Group == "" {
		v.Group = d.usualGroup(v.Within)
	}
	for _, column := range []string{v.Group, v.Within} {
		if column != "" && column != entryColumn && !slices.Contains(d.columns, column) {
			return v, SettingsError{fmt.Errorf("%s: %w", d.name, suggest.Unknown("column", column, d.columns))}
		}
	}
	if v.Method == "" {
		v.Method, v.Folds = evaluate.Folds, usualFolds
		for _, part := range d.divide(d.all(), v.Within) {
			v.Folds = max(min(v.Folds, len(d.divide(part, v.Group))), 2)
		}
	}
	return v, nil
}

const usualFolds = 5

// columnNamed returns the key of the column that the user means.
func (d *Data) columnNamed(name string) string {
	name = strings.ToLower(name)
	switch {
	case slices.Contains(d.columns, name):
		return name
	case name == subjectColumn && d.subject != "":
		return d.subject
	case name == recordingColumn:
		return fileColumn
	}
	return name
}

func (d *Data) usualGroup(within string) string {
	if within == "" && len(d.divide(d.all(), subjectColumn)) > 1 {
		return d.subject
	}
	// Rows of features that name their file and nothing finer may well be its windows.
	rowByRow := d.entries[0].source == "" && !slices.Contains(d.columns, entryColumn) &&
		!slices.Contains(d.columns, startColumn)
	if rowByRow && d.repeats(fileColumn) {
		return fileColumn
	}
	return entryColumn
}

// repeats reports whether a column has several values, and entries that share one.
func (d *Data) repeats(column string) bool {
	values := len(d.divide(d.all(), column))
	return values > 1 && values < len(d.entries)
}

// splits returns the splits of every part of the data, in entries' numbers, or all that stands in their way.
func (v Validation) splits(d *Data, seed uint64) (splits []evaluate.Split, faults []error) {
	faults = d.unlabelled()
	var complete []int
	for i, e := range d.entries {
		before := len(faults)
		for _, column := range []string{v.Group, v.Within} {
			if column != "" && d.value(i, column) == "" {
				faults = append(faults,
					fmt.Errorf("%s: its %s is empty\nfill it in, or split by another column", e.name, column))
			}
		}
		if e.label != "" && len(faults) == before {
			complete = append(complete, i)
		}
	}
	for p, part := range d.divide(complete, v.Within) {
		where := d.name
		if v.Within != "" {
			where = v.Within + " " + d.value(part[0], v.Within)
		}
		var labels, groups []string
		for _, i := range part {
			labels, groups = append(labels, d.entries[i].label), append(groups, d.value(i, v.Group))
		}
		own, err := v.Splits(labels, groups, seed+uint64(p)<<32)
		if len(slices.Compact(groups)) > 1 || err == nil {
			faults = append(faults, v.rareClasses(d, part, where)...)
		}
		if err != nil {
			faults = append(faults, fmt.Errorf("%s, grouped by %s: %w", where, v.Group, err))
		}
		for _, split := range own {
			splits = append(splits, evaluate.Split{
				Train: pick(part, split.Train), Test: pick(part, split.Test), Round: split.Round,
			})
		}
	}
	return splits, faults
}

// rareClasses reports the classes of a part that cannot be on both sides of a split.
func (v Validation) rareClasses(d *Data, part []int, where string) (faults []error) {
	classes := d.divide(part, labelColumn)
	if len(classes) == 1 {
		return []error{
			fmt.Errorf("%s: every entry is of the class %q\na classifier needs two classes or more",
				where, d.entries[part[0]].label),
		}
	}
	if v.Method == evaluate.Resubstitution {
		return nil
	}
	for _, members := range classes {
		first := d.entries[members[0]]
		if len(members) == 1 {
			faults = append(faults,
				fmt.Errorf("%s: it is the only example of the class %q in %s, which cannot be both learnt and "+
					"tested\nadd examples of the class, or check the label's spelling", first.name, first.label, where))
		} else if len(d.divide(members, v.Group)) == 1 {
			faults = append(faults,
				advice.Regroup.Errorf("%s: the class %q has examples from %s %s alone, "+
					"so it cannot be both learnt and tested",
					where, first.label, v.Group, d.value(members[0], v.Group)))
		}
	}
	return faults
}

// CrossValidate scores a recipe on a manifest, or on a table from Extract.
// Every fitted stage sees only the training side of each split.
func CrossValidate(ctx context.Context, path string, recipe Recipe, v Validation, o Options) (*Evaluation, error) {
	if err := v.Validate(); err != nil && v.Method != "" {
		return nil, SettingsError{err}
	}
	o.splitBy = []string{strings.ToLower(v.Group), strings.ToLower(v.Within)}
	d, err := load(ctx, path, recipe, o, func(d *Data) []error {
		v, err := v.resolve(d)
		if err != nil {
			return []error{err}
		}
		_, faults := v.splits(d, o.Seed)
		return faults
	})
	if err != nil {
		return nil, err
	}
	return d.CrossValidate(ctx, recipe, v, o)
}

// CrossValidate scores the fitted stages and the vote of a recipe on features that are already extracted.
func (d *Data) CrossValidate(ctx context.Context, recipe Recipe, v Validation, o Options) (*Evaluation, error) {
	v, err := v.resolve(d)
	if err != nil {
		return nil, err
	}
	splits, faults := v.splits(d, o.Seed)
	if err := listFaults(d.name, faults); err != nil {
		return nil, err
	}
	type trial struct {
		model    *classifier.Model
		verdicts []verdict
	}
	run := func(s int) (t trial, err error) {
		options := classifier.Options{
			Seed: o.Seed + uint64(s)<<32, Workers: max(parallel.Workers(o.Workers)/len(splits), 1),
		}
		t.model, err = d.fit(ctx, splits[s].Train, recipe.Settings, options)
		if err != nil {
			return t, fmt.Errorf("%s: split %d: %w", d.name, s+1, err)
		}
		for _, i := range splits[s].Test {
			t.verdicts = append(t.verdicts, recipe.Vote.decide(t.model, d.entries[i].rows))
		}
		return t, nil
	}
	recipe.Extraction = d.origin.Recipe.Extraction
	tally := newTally(d, recipe, d.classes(), v)
	newWorker := func() func(int) (trial, error) { return run }
	err = parallel.Ordered(ctx, len(splits), o.Workers, newWorker, func(s int, t trial) error {
		tally.add(t.model, splits[s], t.verdicts)
		o.progress("validating", s+1, len(splits))
		return nil
	})
	if err != nil {
		return nil, err
	}
	evaluation := tally.evaluation()
	evaluation.Split = &v
	evaluation.Warnings = append(d.giveaways(), v.doubts(d)...)
	o.warn(evaluation.Warnings...)
	return evaluation, nil
}

// doubts returns the ways in which a validation flatters a recipe.
func (v Validation) doubts(d *Data) []string {
	if v.Method == evaluate.Resubstitution {
		return []string{"resubstitution tests on the training data, so new recordings will score lower"}
	}
	for _, members := range d.divide(d.all(), subjectColumn) {
		groups := d.divide(members, v.Group)
		if v.Within != d.subject && d.value(members[0], subjectColumn) != "" && len(groups) > 1 {
			return []string{"a subject's recordings fall on both sides of a split, so new subjects may score lower"}
		}
	}
	for _, column := range d.columns {
		if d.subject == "" && v.Group == entryColumn && column != v.Within && naming.ID(column) && d.repeats(column) {
			return []string{fmt.Sprintf("entries with the same %s fall on both sides of a split\n"+
				"if it names the subject, group by it, or new subjects may score lower", column)}
		}
	}
	return nil
}
