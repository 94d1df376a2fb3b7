package experiments

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"sync"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/scene"
)

// A Restoration helps to read tables of units that another program has filtered, reordered, joined or saved anew.
// The zero value serves for most.
type Restoration struct {
	Columns datasets.ColumnChoice
	// Like, unless nil, is a table that Generate made with the settings that these have lost.
	// Their rows must bear it out.
	Like *datasets.Reader
}

// fullSchema has every column that Generate can write with a feature set.
func fullSchema(set features.ScanSet) datasets.Schema {
	s := DefaultSimulation()
	s.Features, s.Scans = set, true
	for _, c := range scene.All() {
		s.Conditions.Fix(c, 0) // which gives it a column
	}
	return datasets.Schema{Columns: s.columns()}
}

// generatedColumns describes every column that Generate can write, by its name.
var generatedColumns = sync.OnceValue(func() map[string]datasets.Column {
	columns := map[string]datasets.Column{}
	for _, set := range features.ScanSets() {
		for _, column := range fullSchema(set).Columns {
			columns[column.Name] = column
		}
	}
	return columns
})

// restored holds tables whose descriptions agree with their rows.
type restored struct {
	tables   []*datasets.Reader
	columns  *datasets.FeatureColumns // nil if they are as Generate wrote them
	warnings []string
	// fair says that the rows are all the units that their settings and seed
	// give, so that more of the kind can be made.
	fair bool
	// digests tell the rows apart, table after table. They are nil if nothing had to be restored.
	digests []uint64
}

// asGenerated reports whether a table is as Generate wrote it. It reads two blocks at most.
func asGenerated(table *datasets.Reader) (bool, error) {
	s, err := SimulationOf(table)
	sameRole := func(a, b datasets.Column) bool { return a.Name == b.Name && a.Role == b.Role }
	inMemory := table.Name() == ""
	if err != nil || s.Design != "" || !table.Checksummed() && !inMemory ||
		!slices.EqualFunc(table.Schema().Columns, s.columns(), sameRole) {
		return false, nil
	}
	// A filtered table has checksums too, once it has been converted.
	units := newUnitRun()
	for _, index := range slices.Compact([]int{0, table.Blocks() - 1})[:min(table.Blocks(), 2)] {
		block, err := table.Block(nil, index)
		if err != nil {
			return false, err
		}
		for row := range block.Rows() {
			units.add(block.Number(row, 0))
		}
	}
	return table.Rows() == 0 || units.length() == float64(table.Rows()), nil
}

// untouched reports whether none of some tables needs restoring. Those of another job, such as a sweep, never do.
func untouched(tables []*datasets.Reader) (bool, error) {
	for _, table := range tables {
		if kind := table.Schema().Kind; kind != "" && kind != KindUnits {
			continue
		}
		if whole, err := asGenerated(table); !whole {
			return false, err
		}
	}
	return true, nil
}

// forTraining chooses the tables' features, and restores them.
func (r Restoration) forTraining(
	ctx context.Context, o estimator.Options, tables []*datasets.Reader,
) (*restored, error) {
	whole, err := untouched(tables)
	if err != nil || len(tables) == 0 || whole && !r.Columns.Given() {
		return &restored{tables: tables, fair: true}, err
	}
	work := restorer{truths: slices.Concat(o.Targets, o.Known)}
	if len(work.parametersOf(tables[0])) == 0 {
		return nil, fmt.Errorf("%s has none of a unit's parameters, such as n0 and r0, "+
			"so there is nothing to estimate\n"+
			"give a table that 'scanemg generate' wrote; a classifier needs a recipe", nameOf(tables[0]))
	}
	chosen, err := tables[0].ChooseFeatures(r.Columns, work.roleOf)
	if err != nil {
		return nil, err
	}
	if len(chosen.Used) == 0 {
		return nil, fmt.Errorf("%s has no column that can be a feature\n"+
			"give a table that 'scanemg generate' wrote", nameOf(tables[0]))
	}
	work.features, work.own = inSetOrder(chosen.Used), chosen.Own
	if r.Like != nil {
		like, err := SimulationOf(r.Like)
		if err != nil {
			return nil, err
		}
		work.like = &candidate{simulation: like, seed: r.Like.Schema().Seed, source: nameOf(r.Like)}
	}
	result, err := work.restore(ctx, tables)
	if err != nil {
		return nil, err
	}
	result.columns = &chosen
	return result, nil
}

// restoreFor restores tables to which an estimator is applied. Unless it is scored, their ranges do not matter.
func restoreFor(
	ctx context.Context, e *estimator.Estimator, scored bool, tables []*datasets.Reader,
) (*restored, error) {
	whole, err := untouched(tables)
	lacksInputs := func(table *datasets.Reader) bool {
		_, err := table.Schema().Numbers(e.Inputs())
		return err != nil
	}
	if err != nil || whole || slices.ContainsFunc(tables, lacksInputs) { // the estimator names what is lacking
		return &restored{tables: tables}, err
	}
	work := restorer{features: e.Inputs()[:len(e.Inputs())-len(e.Known())], trainedOn: e.Training().Units}
	work.keepRanges = !scored
	for _, q := range slices.Concat(e.Targets(), e.Known()) {
		work.truths = append(work.truths, q.Name)
	}
	if conditions, ok := e.Conditions(); ok {
		settings, err := json.Marshal(conditions)
		work.model = new(Simulation)
		if err := cmp.Or(err, json.Unmarshal(settings, work.model)); err != nil {
			return nil, err
		}
	}
	return work.restore(ctx, tables)
}

func nameOf(table *datasets.Reader) string { return cmp.Or(table.Name(), "the table") }

// roleOf returns the role that goes with a name: as Generate gives it, or that of a target of the user's own.
func (r restorer) roleOf(name string) datasets.Role {
	if column, generated := generatedColumns()[name]; generated || !slices.Contains(r.truths, name) {
		return column.Role
	}
	return datasets.Parameter
}

// parametersOf returns the names of a table's true values: the user's own, and then the others in Generate's order.
func (r restorer) parametersOf(table *datasets.Reader) (names []string) {
	for _, column := range table.Schema().Columns {
		if column.Numeric() && cmp.Or(column.Role, r.roleOf(column.Name)) == datasets.Parameter {
			names = append(names, column.Name)
		}
	}
	order := fullSchema(features.ProfileSet)
	slices.SortStableFunc(names, func(a, b string) int { return order.Index(a) - order.Index(b) })
	return names
}

// setOf returns the first set that has all those of some names that are in any.
func setOf(names []string) (_ features.ScanSet, ok bool) {
	for _, set := range features.ScanSets() {
		places := placesIn(set)
		lacking := func(name string) bool {
			_, has := places[name]
			return !has && generatedColumns()[name].Role == datasets.Feature
		}
		if !slices.ContainsFunc(names, lacking) {
			return set, true
		}
	}
	return features.ProfileSet, false
}

func placesIn(set features.ScanSet) map[string]int {
	places := map[string]int{}
	for i, feature := range set.Features() {
		places[feature.Name] = i
	}
	return places
}

// inSetOrder puts features as Generate does, and any others after them, so that a table's order changes no model.
func inSetOrder(names []string) []string {
	set, _ := setOf(names)
	places := placesIn(set)
	place := func(name string) int {
		if i, ok := places[name]; ok {
			return i
		}
		return len(places)
	}
	compare := func(a, b string) int { return cmp.Or(place(a)-place(b), cmp.Compare(a, b)) }
	return slices.SortedFunc(slices.Values(names), compare)
}

// A restorer makes the descriptions of tables agree with their rows.
type restorer struct {
	features, own []string
	truths        []string // the targets and the known values
	like          *candidate
	model         *Simulation // that of the estimator that the tables are for, if it is known
	trainedOn     int         // that estimator's units
	keepRanges    bool        // that estimator's, whatever the rows span
}

func (r restorer) restore(ctx context.Context, tables []*datasets.Reader) (*restored, error) {
	seen := newCensus(tables, r.features, r.own)
	result := &restored{fair: true}
	var findings []finding
	for _, table := range tables {
		probes, dense, err := seen.count(ctx, table, r.parametersOf(table))
		if err != nil {
			return nil, err
		}
		found, err := r.settingsOf(ctx, table, probes)
		if err != nil {
			return nil, err
		}
		found.fair = found.fair && dense && r.madeBy(*found.simulation)
		findings, result.fair = append(findings, found), result.fair && found.fair
		if found.warning != "" {
			result.warnings = append(result.warnings, nameOf(table)+": "+found.warning)
		}
	}
	lost := slices.ContainsFunc(findings, func(f finding) bool { return f.simulation == nil })
	narrowed := slices.ContainsFunc(findings, func(f finding) bool { return !f.fair })
	for i, table := range tables {
		schema := datasets.Schema{Columns: r.describe(table, findings[i].fair && !lost)}
		if s := findings[i].simulation; !lost {
			s.Scans = false
			if r.keepRanges && r.model != nil {
				s.Ranges = r.model.Ranges
			} else if narrowed {
				*s = seen.fit(*s, r.model, r.trainedOn)
			}
			schema.Kind, schema.Seed = KindUnits, findings[i].seed
			schema.Settings, _ = json.Marshal(s) // it is valid, so its numbers are finite
		}
		described, err := table.Select(schema, nil)
		if err != nil {
			return nil, err
		}
		result.tables = append(result.tables, described)
	}
	result.digests, result.warnings = seen.digests, append(result.warnings, seen.giveaways()...)
	return result, nil
}

// madeBy reports whether a simulation gives all the columns that are needed.
func (r restorer) madeBy(s Simulation) bool {
	_, err := datasets.Schema{Columns: s.columns()}.Numbers(slices.Concat(r.features, r.truths))
	return err == nil
}

// describe returns the columns that an estimator reads. The units' numbers are among them only
// if they are a whole run of one seed's, as the estimator takes the first and the last for all between.
func (r restorer) describe(table *datasets.Reader, numbered bool) (columns []datasets.Column) {
	add := func(role datasets.Role, names ...string) {
		for _, name := range names {
			columns = append(columns, datasets.Column{Name: name, Unit: generatedColumns()[name].Unit, Role: role})
		}
	}
	if numbered {
		add(datasets.Group, unitColumn)
	}
	add(datasets.Parameter, r.parametersOf(table)...)
	add(datasets.Feature, r.features...)
	return columns
}
