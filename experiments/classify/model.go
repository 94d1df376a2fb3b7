package classify

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"

	"github.com/scanemg/scanemg/classifier"
	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/parallel"
)

// A Model is a trained recipe. It holds all that labelling a recording takes, and is safe for concurrent use.
type Model struct {
	origin
	fitted *classifier.Model
	chosen *datasets.FeatureColumns
	// reach is the distance from the training data, in deviations, past which a recording is out of range.
	reach float64
}

// stored is what a model's file holds beside its classifier.
type stored struct {
	origin
	Reach float64 `json:"reach,omitempty"`
}

// Columns says which columns Train took for features. It is nil if those were
// just the recipe's, and for a model that was read from a file.
func (m *Model) Columns() *datasets.FeatureColumns { return m.chosen }

// Classes returns the labels that the model gives, in alphabetical order.
func (m *Model) Classes() []string { return m.fitted.Classes }

// Train fits a recipe to all of a manifest, or of a table from Extract.
func Train(ctx context.Context, path string, recipe Recipe, o Options) (*Model, Size, error) {
	d, err := load(ctx, path, recipe, o, func(d *Data) []error {
		if faults := d.unlabelled(); len(faults) > 0 {
			return faults
		}
		faults := Validation{Plan: evaluate.Plan{Method: evaluate.Resubstitution}}.rareClasses(d, d.all(), path)
		for _, members := range d.divide(d.all(), labelColumn) {
			if len(members) > 1 {
				continue
			}
			e, windows := d.entries[members[0]], d.origin.Recipe.Windows
			fault := fmt.Errorf("%s: it is the only example of the class %q\n"+
				"add examples of the class, or check the label's spelling", e.name, e.label)
			// One long recording of each class is a usual way to train on windows.
			if len(e.rows) > 1 || e.load != nil && (windows.Length != Whole || windows.Segments > 1) {
				o.warn(fault.Error())
			} else {
				faults = append(faults, fault)
			}
		}
		return faults
	})
	if err != nil {
		return nil, Size{}, err
	}
	o.warn(d.giveaways()...)
	m := &Model{origin: d.origin, chosen: d.chosen}
	m.fitted, err = d.fit(ctx, d.all(), recipe.Settings, classifier.Options{Seed: o.Seed, Workers: o.Workers})
	if err != nil {
		return nil, Size{}, fmt.Errorf("%s: %w", path, err)
	}
	if m.Recipe.Scan != nil {
		m.fitted.Input = fmt.Sprintf("scans at %g Hz; recipe %s", m.Signal.Rate, m.Recipe.Name)
	} else if m.Signal.Channels > 0 {
		m.fitted.Input = fmt.Sprintf("%v; recipe %s; windows: %v", m.Signal, m.Recipe.Name, m.Recipe.Windows)
	}
	m.reach = d.reach(m.fitted.Selected)
	m.fitted.Origin, err = json.Marshal(stored{m.origin, m.reach})
	return m, d.size(), err
}

// Write stores the model. The same model always gives the same bytes.
func (m *Model) Write(w io.Writer) error { return m.fitted.Write(w) }

// OpenModel reads the model at path.
func OpenModel(path string) (*Model, error) {
	fitted, err := classifier.Open(path)
	if err != nil {
		return nil, err
	}
	m, err := modelOf(fitted)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return m, nil
}

// ReadModel reads a model that Write stored.
func ReadModel(r io.Reader) (*Model, error) {
	fitted, err := classifier.Read(r)
	if err != nil {
		return nil, err
	}
	return modelOf(fitted)
}

func modelOf(fitted *classifier.Model) (*Model, error) {
	m := &Model{fitted: fitted}
	if err := m.decode(fitted.Origin); err != nil {
		return nil, err
	}
	var rest stored
	if err := json.Unmarshal(fitted.Origin, &rest); err != nil {
		return nil, fmt.Errorf("its range cannot be read: %w", err)
	}
	m.reach = cmp.Or(rest.Reach, longestReach)
	return m, nil
}

// admit surveys recordings against the model. A table was checked when it was read.
func (m *Model) admit(ctx context.Context, d *Data, o Options) (faults []error, err error) {
	if d.entries[0].load == nil {
		return nil, nil
	}
	if err := m.takesRecordings(); err != nil {
		return nil, err
	}
	d.origin = m.origin
	faults, err = d.survey(ctx, true, o)
	if err != nil {
		return nil, err
	}
	d.kept, err = m.placesAmong(d.features)
	if err != nil {
		return nil, err
	}
	d.features = pick(d.features, d.kept)
	return faults, nil
}

// checkOrigin refuses a table whose features were extracted in another way than the model's.
func (m *Model) checkOrigin(d *Data) error {
	theirs := d.origin
	if theirs.Signal.Channels == 0 || m.Signal.Channels == 0 {
		return nil
	}
	keys := m.Recipe.differences(theirs.Recipe.Extraction)
	if !sameRate(theirs.Signal.Rate, m.Signal.Rate) {
		keys = append(keys, fmt.Sprintf("the sampling rate (%g Hz, not %g)", theirs.Signal.Rate, m.Signal.Rate))
	}
	if theirs.Signal.Unit != m.Signal.Unit {
		keys = append(keys, "the unit")
	}
	if theirs.Signal.Channels != m.Signal.Channels {
		keys = append(keys, fmt.Sprintf("the channels (%d, not %d)", theirs.Signal.Channels, m.Signal.Channels))
	}
	if len(keys) > 0 {
		return fmt.Errorf("%s: its features differ from the model's in %s\n"+
			"give the manifest of the recordings instead", d.name, abridge(keys, 8))
	}
	return nil
}

func (m *Model) takesRecordings() error {
	if m.Signal.Channels == 0 {
		return fmt.Errorf("the model was trained on a table that does not say how its features were made, " +
			"so it cannot take recordings\ngive it a table of those features; or train on the manifest, " +
			"or on the table as 'scanemg extract' wrote it")
	}
	return nil
}

// placesAmong returns where each of the model's features is among those that its recipe extracts.
func (m *Model) placesAmong(extracted []features.Feature) ([]int, error) {
	found, missing := places(m.fitted.Features, (&Data{features: extracted}).Features())
	if len(missing) > 0 {
		return nil, fmt.Errorf("the model takes %s, which its recipe does not give, so it cannot take recordings\n"+
			"give it a table that has the columns of its training table", abridge(missing, 5))
	}
	return found, nil
}

// Test scores the model on a manifest, or on a table from Extract.
func (m *Model) Test(ctx context.Context, path string, o Options) (*Evaluation, error) {
	o.model = m
	d, err := readData(path, o)
	if err != nil {
		return nil, err
	}
	faults, err := m.admit(ctx, d, o)
	if err == nil {
		err = listFaults(path, append(faults, d.unlabelled()...))
	}
	if err == nil {
		err = d.extractAll(ctx, o)
	}
	if err != nil {
		return nil, err
	}
	verdicts, err := parallel.Map(ctx, len(d.entries), o.Workers, func(i int) (verdict, error) {
		return m.Recipe.Vote.decide(m.fitted, d.entries[i].rows), nil
	})
	if err != nil {
		return nil, err
	}
	outOfRange := 0
	for i := range d.entries {
		if m.flag(&d.entries[i], d.entries[i].rows) != "" {
			outOfRange++
		}
	}

	classes, warnings := slices.Clone(m.Classes()), d.warnings()
	for _, class := range d.classes() {
		if !slices.Contains(classes, class) {
			classes = append(classes, class)
			warnings = append(warnings,
				fmt.Sprintf("the model does not know the class %q, so its entries count as wrong", class))
		}
	}
	v, _ := Validation{}.resolve(d) // the default group always exists
	tally := newTally(d, m.Recipe, classes, v)
	tally.add(m.fitted, evaluate.Split{Test: d.all()}, verdicts)
	evaluation := tally.evaluation()
	evaluation.Warnings, evaluation.OutOfRange = warnings, outOfRange
	o.warn(warnings...)
	return evaluation, nil
}
