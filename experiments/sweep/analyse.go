package sweep

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/floats/scalar"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/report"
)

// A Result says how each feature responds.
type Result struct {
	Plan     Plan       `json:"plan"`
	Seed     uint64     `json:"seed"`
	Rows     int        `json:"rows"`
	Features []Response `json:"features"`           // those that respond most come first
	Constant []string   `json:"constant"`           // the features that are the same in every row
	Warnings []string   `json:"warnings,omitempty"` // reasons to doubt the result

	table *datasets.Table
}

// A Response splits up one feature's variance. It has Effects after a sweep of
// one or two settings, and Indices and Chance after a global one.
type Response struct {
	Feature string `json:"feature"`
	Unit    string `json:"unit,omitempty"`

	Effects []Effect `json:"effects,omitempty"` // of each axis
	// Interaction is the share of the variance that two settings explain only together. It takes two repeats or more.
	Interaction *float64 `json:"interaction,omitempty"`

	Indices []Indices `json:"indices,omitempty"` // of each parameter, by falling total index
	// Chance is the share that is left to the random placing of fibres, and to noise.
	Chance *Index `json:"chance,omitempty"`
}

// An Effect is that of one setting on one feature.
type Effect struct {
	Setting string `json:"setting"`
	// Correlation is Spearman's. Names rank in the order in which the axis lists them.
	Correlation float64 `json:"rank_correlation"`
	// Explained is the share of the variance that the setting explains, linearly or not (ε²).
	Explained float64 `json:"variance_explained"`
}

// Indices are Sobol's, of one parameter for one feature.
type Indices struct {
	Parameter string `json:"parameter"`
	First     Index  `json:"first_order"` // the share that it explains alone
	Total     Index  `json:"total"`       // with its interactions
}

// explained returns the share of the variance that is not chance.
func (r Response) explained() (share float64) {
	if r.Chance != nil {
		return 1 - r.Chance.Value
	}
	for _, effect := range r.Effects {
		share += effect.Explained
	}
	if r.Interaction != nil {
		share += *r.Interaction
	}
	return min(share, 1)
}

// byResponse puts the features that respond most first. Where all is explained, as without
// chance, those that follow the first setting most steadily come first.
func byResponse(a, b Response) int {
	order := cmp.Compare(float32(b.explained()), float32(a.explained()))
	if order == 0 && a.Effects != nil {
		return cmp.Compare(math.Abs(b.Effects[0].Correlation), math.Abs(a.Effects[0].Correlation))
	}
	return order
}

func (r Response) label() string { return report.Label(r.Feature, r.Unit) }

// Analyse finds the effects in a sweep's whole table.
func Analyse(table *datasets.Table) (*Result, error) {
	plan, err := planOf(table)
	if err != nil {
		return nil, err
	}
	result := &Result{
		Plan: plan, Seed: plan.Seed, Rows: table.Rows(), Features: []Response{}, Constant: []string{}, table: table,
	}
	for _, i := range table.WithRole(datasets.Feature) {
		column := table.Columns[i]
		values := result.values(column.Name)
		row := slices.IndexFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
		if row >= 0 {
			return nil, fmt.Errorf("row %d of the sweep has no number for %s", row+1, column.Name)
		}
		if floats.Min(values) == floats.Max(values) {
			result.Constant = append(result.Constant, column.Name)
			continue
		}
		response := Response{Feature: column.Name, Unit: column.Unit}
		if plan.Global != nil {
			response.findIndices(plan, values)
		} else {
			response.findEffects(plan, values)
		}
		result.Features = append(result.Features, response)
	}
	slices.SortStableFunc(result.Features, byResponse)
	if plan.Repeats == 1 {
		result.Warnings = append(result.Warnings,
			"with one repeat, chance cannot be told from the effects of the settings\n"+
				"give more repeats for effect sizes to rely on")
	}
	return result, nil
}

// planOf returns the plan that made a table, once it is known that the table is whole and in order.
func planOf(table *datasets.Table) (plan Plan, err error) {
	if table.Kind != Kind {
		return plan, fmt.Errorf("the table is not that of a sweep: its kind is %q", table.Kind)
	}
	err = json.Unmarshal(table.Settings, &plan)
	if err == nil {
		plan.Seed, err = table.Seed, plan.Validate()
	}
	if err != nil {
		return plan, fmt.Errorf("the sweep's settings cannot be used: %w", err)
	}
	if table.Rows() != plan.Rows() {
		return plan, fmt.Errorf("the table has %d rows, but the whole sweep has %d", table.Rows(), plan.Rows())
	}
	design := datasets.NewTable(datasets.Schema{Columns: plan.designColumns()}, 1)
	for row := range table.Rows() {
		plan.describe(design, 0, row)
		for i, column := range design.Columns {
			if i >= len(table.Columns) || !sameCell(table, row, design, i) {
				return plan, fmt.Errorf("row %d of the sweep should have %s = %s\n"+
					"the table must keep its columns, and its rows in order", row+1, column.Name, design.Text(0, i))
			}
		}
	}
	return plan, nil
}

// sameCell compares a cell with that in the first row of another table, apart from rounding.
func sameCell(table *datasets.Table, row int, other *datasets.Table, column int) bool {
	if !other.Columns[column].Numeric() {
		return table.Text(row, column) == other.Text(0, column)
	}
	return scalar.EqualWithinAbsOrRel(table.Number(row, column), other.Number(0, column), 1e-12, 1e-9)
}

func (r *Response) findEffects(plan Plan, values []float64) {
	g := plan.grid()
	correlations := g.correlations(values)
	shares, interaction := g.shares(values)
	for i, axis := range plan.Vary {
		r.Effects = append(r.Effects, Effect{axis.Setting, correlations[i], shares[i]})
	}
	if len(plan.Vary) > 1 && plan.Repeats > 1 {
		r.Interaction = &interaction
	}
}

func (r *Response) findIndices(plan Plan, values []float64) {
	first, total, chance := plan.saltelli().indices(values)
	for i, s := range plan.varied() {
		r.Indices = append(r.Indices, Indices{s.name, first[i], total[i]})
	}
	slices.SortStableFunc(r.Indices, func(a, b Indices) int { return cmp.Compare(b.Total.Value, a.Total.Value) })
	r.Chance = &chance
}

// values returns a feature's value in every row.
func (r *Result) values(feature string) []float64 {
	column, values := r.table.Index(feature), make([]float64, r.Rows)
	for row := range values {
		values[row] = r.table.Number(row, column)
	}
	return values
}

// Groups returns a feature's values at each value of the first axis.
// It returns nil for a global sweep, or if there is no such feature.
func (r *Result) Groups(feature string) [][]float64 {
	if r.Plan.Global != nil || r.table.Index(feature) < 0 {
		return nil
	}
	return r.Plan.grid().groups(r.values(feature), 0)
}
