package experiments

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
)

// someUnits returns a small data set of seed 7.
func someUnits(t *testing.T, units int, noise float64) *datasets.Table {
	if testing.Short() {
		t.Skip("it trains several estimators")
	}
	s := DefaultSimulation()
	s.Features, s.Setup.Noise = features.ProfileSet, noise
	return must(GenerateTable(t.Context(), Generation{Simulation: s, Seed: 7, Units: units}))
}

// resaved returns a table as a data frame leaves it: without settings, with an index, and with
// its columns and the rows that are kept both backwards. Each of the further columns is a function of a row.
func resaved(table *datasets.Table, keep func(row int) bool, further map[string]func(row int) float64) *datasets.Table {
	cells := map[string]func(row int) float64{"index": func(row int) float64 { return float64(row) }}
	names := []string{"index"}
	for c, column := range slices.Backward(table.Columns) {
		cells[column.Name], names = func(row int) float64 { return table.Number(row, c) }, append(names, column.Name)
	}
	for name, cell := range further {
		if cells[name] == nil {
			names = append(names, name)
		}
		cells[name] = cell
	}
	var schema datasets.Schema
	for _, name := range names {
		schema.Columns = append(schema.Columns, datasets.Column{Name: name, Type: datasets.Float64})
	}
	saved := datasets.NewTable(schema, 0)
	for row := table.Rows() - 1; row >= 0; row-- {
		if keep != nil && !keep(row) {
			continue
		}
		saved.Resize(saved.Rows() + 1)
		for c, name := range names {
			saved.Float64s(c)[saved.Rows()-1] = cells[name](row)
		}
	}
	return saved
}

var brief = estimator.Options{Epochs: 8, Hidden: []int{16}, Seed: 1, Targets: []string{"n0", "v0", "dz"}}

func warns(t *testing.T, a *Assessment, want string) {
	t.Helper()
	if all := strings.Join(a.Warnings, "\n"); !strings.Contains(all, want) || want == "" && all != "" {
		t.Errorf("the warnings are %q, want %q", all, want)
	}
}

func TestTablesThatWentThroughOtherPrograms(t *testing.T) {
	units := someUnits(t, 600, DefaultSimulation().Setup.Noise)
	value := func(name string) func(int) float64 {
		return func(row int) float64 { return units.Number(row, units.Index(name)) }
	}
	train := func(table *datasets.Table) *Assessment { return must(Train(t.Context(), brief, 40, table.Reader())) }
	test := func(a *Assessment, table *datasets.Table) *Assessment {
		return must(Evaluate(t.Context(), a.Estimator, table.Reader()))
	}

	t.Run("whole", func(t *testing.T) {
		a := train(resaved(units, nil, nil))
		want := train(units)
		conditions, _ := a.Estimator.Conditions()
		wanted, _ := want.Estimator.Conditions()
		if a.SetAside || conditions != wanted || want.Columns != nil ||
			!slices.Equal(a.Estimator.Inputs(), want.Estimator.Inputs()) {
			t.Errorf("the inputs are %v under %+v", a.Estimator.Inputs(), conditions)
		}
		warns(t, a, "")
		warns(t, test(a, units), "trained on these units")
	})
	t.Run("filtered, and split in two", func(t *testing.T) {
		half := func(parity int) *datasets.Table {
			return resaved(units, func(row int) bool { return row%2 == parity && value("v0")(row) < 4.5 }, nil)
		}
		a := train(half(0))
		conditions, _ := a.Estimator.Conditions()
		if v0 := conditions.Ranges[model.V0]; !a.SetAside || a.TestUnits != 40 || !(math.Abs(v0.High-4.5) <= 0.1) {
			t.Errorf("tested on %d units, with v0 in %v", a.TestUnits, v0)
		}
		warns(t, a, "")
		warns(t, test(a, half(1)), "")
		warns(t, test(a, units), "trained on about 2")
		warns(t, test(a, units), "range of v0")
	})
	t.Run("with a feature of the user's", func(t *testing.T) {
		hint := func(row int) float64 { return value("dz")(row) + math.Sin(float64(row*row)) }
		table := resaved(units, nil, map[string]func(int) float64{"hint": hint})
		a := train(table)
		if r2 := a.Baselines["linear"]["dz"].R2; r2 < 0.8 || !slices.Equal(a.Columns.Own, []string{"hint"}) {
			t.Errorf("R² is %g with %+v", r2, a.Columns)
		}
		warns(t, a, "")
		wantError(t, a.Estimator.TakesScans(), "feature hint")
		rows, _, err := EstimateRows(t.Context(), a.Estimator, table.Reader())
		estimates := EstimatesTable(must(rows, err))
		want := test(a, table).Evaluation.Outcomes[0]
		if !slices.Equal(estimates.Float64s(estimates.Index("n0_low")), want.Low) {
			t.Error("the rows' estimates are not those of an evaluation")
		}
		single := func(row int) bool { return value("n0")(row) == 1 }
		few := resaved(units, single, map[string]func(int) float64{"hint": hint})
		if _, warnings, err := EstimateRows(t.Context(), a.Estimator, few.Reader()); err != nil || len(warnings) > 0 {
			t.Errorf("rows that are not scored bring %q, %v", warnings, err)
		}
		table.Float64s(table.Index("hint"))[3] = 500
		rows, _, err = EstimateRows(t.Context(), a.Estimator, table.Reader())
		if wild := must(rows, err)[3]; !wild.OutOfRange || !strings.Contains(wild.Warnings[0], "hint is 500") {
			t.Errorf("a wild row gives %+v", wild)
		}
	})
	t.Run("with a column made from the truth", func(t *testing.T) {
		area := map[string]func(int) float64{"area": func(row int) float64 { return math.Pow(value("r0")(row), 2) }}
		warns(t, train(resaved(units, nil, area)), "the column area alone gives r0 away")
		own := brief
		own.Targets = []string{"area"}
		a := must(Train(t.Context(), own, 40, resaved(units, nil, area).Reader()))
		if len(a.Columns.Own) > 0 || a.Estimator.Targets()[0].Name != "area" {
			t.Errorf("as a target, it leaves %+v", a.Columns)
		}
	})
	t.Run("rescaled under its old settings", func(t *testing.T) {
		millivolts := func(row int) float64 { return value("max_amplitude")(row) / 1000 }
		table := resaved(units, nil, map[string]func(int) float64{"max_amplitude": millivolts})
		table.Kind, table.Seed, table.Settings = units.Kind, units.Seed, units.Settings
		a := train(table)
		warns(t, a, "do not give its values of max_amplitude,")
		wantError(t, a.Estimator.TakesScans(), "does not know how")
	})
	t.Run("less a feature", func(t *testing.T) {
		less := Restoration{Columns: datasets.ColumnChoice{Ignore: []string{"positive_trajectories"}}}
		e := must(less.Train(t.Context(), brief, 40, units.Reader())).Estimator
		s := must(SimulationOf(units.Reader()))
		got := must(e.Estimate(must(NewSimulator(s)).Draw(7, 0).Scan, nil)).Estimates["v0"].Value
		rows, _, err := EstimateRows(t.Context(), e, units.Reader())
		if want := must(rows, err)[0].Estimates["v0"].Value; !(math.Abs(got-want) <= 0.1) || len(e.Inputs()) != 19 {
			t.Errorf("v0 is %g from the scan, and %g from its row", got, want)
		}
	})
}

func TestUnusualSettingsAreNeverGuessed(t *testing.T) {
	units := someUnits(t, 150, 1.3*DefaultSimulation().Setup.Noise)
	likes := map[*datasets.Reader]bool{nil: false, units.Reader(): true, someUnits(t, 1, 0).Reader(): false}
	for like, known := range likes {
		a := must(Restoration{Like: like}.Train(t.Context(), brief, 20, resaved(units, nil, nil).Reader()))
		if _, got := a.Estimator.Conditions(); got != known {
			t.Errorf("known settings: %v, want %v", got, known)
		}
	}
}

// Were a name to be a feature of one set and a true value elsewhere, a table without roles could leak it.
func TestEachNameHasOneRole(t *testing.T) {
	for _, set := range features.ScanSets() {
		s := DefaultSimulation()
		s.MakeClinical()
		s.MakeRealistic()
		s.Features = set
		for _, column := range s.columns() {
			if role := generatedColumns()[column.Name].Role; role != column.Role {
				t.Errorf("%s is a %s with the set %s, and otherwise a %s", column.Name, column.Role, set, role)
			}
		}
	}
}
