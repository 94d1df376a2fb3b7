package experiments

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/model"
)

// A unit depends only on the settings, the seed and its number. So a few rows,
// simulated again, show whether some settings are those of a table.
const (
	probedRows = 16
	triedSeeds = 2000 // from 0, for a row whose seed is not known
)

// A probe is a row of a table, by the columns' names.
type probe struct {
	unit   int
	values map[string]float64
}

func newProbe(unit int, names []string, row []float32) probe {
	p := probe{unit, make(map[string]float64, len(names))}
	for i, name := range names {
		p.values[name] = float64(row[i])
	}
	return p
}

// A candidate is what a table may have been made with.
type candidate struct {
	simulation Simulation
	seed       uint64
	source     string
	own        bool // the table's metadata say so
}

// tolerance returns the share by which a feature may differ. Some of the rich ones differ by 0.2% between
// processors. The twenty are far steadier, and other noise hardly shows in them, so they are held closer
// to settings that are not the table's own.
func (c candidate) tolerance() float64 {
	if c.simulation.Features == features.ProfileSet && !c.own {
		return 1e-4
	}
	return 0.01
}

// A finding is what a table's rows say of its settings.
type finding struct {
	simulation *Simulation // nil if they are lost, or do not hold
	seed       uint64
	fair       bool // the rows are what these give, all with this seed
	warning    string
}

// settingsOf returns those that were given for a table, or else its own, or else
// the usual ones if its rows bear them out.
func (r restorer) settingsOf(ctx context.Context, table *datasets.Reader, probes []probe) (finding, error) {
	stated := r.like
	if own, err := SimulationOf(table); stated == nil && err == nil && own.Validate() == nil {
		stated = &candidate{own, table.Schema().Seed, "its metadata", true}
	}
	if stated != nil {
		return r.checkStated(ctx, *stated, probes)
	}
	for _, s := range r.usualSimulations() {
		t, err := candidate{simulation: s, seed: 1}.try(ctx, r.features, probes)
		if err != nil || t.matched > 0 && t.matched == len(probes) && len(t.changed) == 0 {
			return finding{simulation: &s, seed: t.seed, fair: t.oneSeed}, err
		}
	}
	return finding{}, nil
}

func (r restorer) checkStated(ctx context.Context, c candidate, probes []probe) (finding, error) {
	trusted := finding{simulation: &c.simulation, seed: c.seed}
	if c.simulation.Design != "" || len(probes) == 0 { // such rows cannot be simulated again
		return trusted, nil
	}
	t, err := c.try(ctx, r.features, probes)
	switch {
	case err != nil:
		return finding{}, err
	case len(t.changed) > 0:
		changed := strings.Join(t.changed[:min(len(t.changed), 3)], ", ")
		if more := len(t.changed) - 3; more > 0 {
			changed += fmt.Sprintf(" and %d more", more)
		}
		return finding{warning: fmt.Sprintf("the settings in %s do not give its values of %s, so they are set aside\n"+
			"those columns were changed, or rows were made with other settings", c.source, changed)}, nil
	case t.matched < len(probes):
		trusted.warning = fmt.Sprintf("some of its rows are not units that the settings in %s give, "+
			"so nothing shows that those hold\n"+
			"this is harmless if the units were only numbered anew", c.source)
		return trusted, nil
	}
	return finding{simulation: &c.simulation, seed: t.seed, fair: t.oneSeed}, nil
}

// usualSimulations returns the model's, if there is one, and those that generate makes with no further settings.
func (r restorer) usualSimulations() (usual []Simulation) {
	if r.model != nil {
		usual = append(usual, *r.model)
	}
	set, ok := setOf(r.features)
	if !ok || len(r.own) == len(r.features) {
		return usual
	}
	standard, extended, clinical := DefaultSimulation(), DefaultSimulation(), DefaultSimulation()
	extended.Ranges = model.ExtendedRanges()
	clinical.MakeClinical()
	for _, ideal := range []Simulation{standard, extended, clinical} {
		realistic := ideal
		realistic.MakeRealistic()
		ideal.Features, realistic.Features = set, set
		usual = append(usual, ideal, realistic)
	}
	return usual
}

// A trial compares some rows with what a candidate makes of their units.
type trial struct {
	matched int      // rows whose parameters some seed gives
	changed []string // features that differ in more than a quarter of those
	seed    uint64
	oneSeed bool
}

func (c candidate) try(ctx context.Context, names []string, probes []probe) (trial, error) {
	t := trial{seed: c.seed, oneSeed: true}
	var simulator *Simulator
	places, misses := placesIn(c.simulation.Features), map[string]int{}
	for _, p := range probes {
		seed, found := c.simulation.seedOf(p, t.seed)
		if !found {
			continue
		}
		var err error
		if simulator == nil {
			simulator, err = NewSimulator(c.simulation)
		}
		if err != nil || ctx.Err() != nil {
			return t, cmp.Or(err, ctx.Err())
		}
		t.seed, t.oneSeed = seed, t.oneSeed && (t.matched == 0 || seed == t.seed)
		t.matched++
		made := simulator.Draw(seed, p.unit).Features
		for _, name := range names {
			i, ours := places[name]
			if ours && !near(p.values[name], float64(made[i]), c.tolerance(), typical(probes, name)) {
				misses[name]++
			}
		}
	}
	for _, name := range names {
		if 4*misses[name] > t.matched {
			t.changed = append(t.changed, name)
		}
	}
	return t, nil
}

// seedOf finds the seed that gives a row's parameters to its unit. It tries the likely one first.
func (s Simulation) seedOf(p probe, likely uint64) (seed uint64, found bool) {
	gives := func(seed uint64) bool {
		unit, evidence := s.drawUnit(random.Stream(seed, "unit", p.unit)), 0
		for _, parameter := range model.Parameters() {
			value, has := p.values[parameter.String()]
			width := s.Ranges[parameter].High - s.Ranges[parameter].Low
			if has && !near(value, unit.Get(parameter), 1e-6, 10*width) {
				return false
			}
			if has && width > 0 && parameter != model.N0 {
				evidence++
			}
		}
		return evidence > 1 || seed == likely // among so many seeds, one would give a single value by chance
	}
	if gives(likely) {
		return likely, true
	}
	for seed := range uint64(triedSeeds) {
		if gives(seed) {
			return seed, true
		}
	}
	return 0, false
}

// near allows a share of a value, and of the size that such values have.
// Processors round differently, and so does text.
func near(a, b, share, size float64) bool { return math.Abs(a-b) <= share*(math.Abs(b)+size) }

// typical returns how far a column's values lie apart, as a rule.
func typical(probes []probe, name string) (gap float64) {
	for i, p := range probes[1:] {
		gap += math.Abs(p.values[name]-probes[i].values[name]) / float64(len(probes)-1)
	}
	return gap
}
