package datasets

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/scanemg/scanemg/internal/naming"
	"github.com/scanemg/scanemg/internal/suggest"
)

// A ColumnChoice settles which columns are features. The zero value leaves that to [Reader.ChooseFeatures].
//
// In a name, * stands for any text. Such a pattern takes no column that would otherwise be
// left out, so {"*", "age"} adds one column to the usual ones.
type ColumnChoice struct {
	Columns []string // unless empty, the only features
	Ignore  []string // never features
}

// Given reports whether the choice names any column.
func (c ColumnChoice) Given() bool { return len(c.Columns)+len(c.Ignore) > 0 }

// A ChoiceError is a fault in a ColumnChoice, as opposed to one in the table.
type ChoiceError struct{ Err error }

func (e ChoiceError) Error() string { return e.Err.Error() }
func (e ChoiceError) Unwrap() error { return e.Err }

// FeatureColumns says which of a table's columns are features, in the table's order.
type FeatureColumns struct {
	Used []string `json:"used"`
	// Own holds those of Used that are the user's: scanemg did not make them.
	Own []string `json:"own"`
	// LeftOut holds the other columns, but for labels and parameters.
	LeftOut []LeftOut `json:"left_out"`
}

// A LeftOut is a column that is not a feature.
type LeftOut struct {
	Name   string `json:"name"`
	Reason string `json:"reason"`
}

// Summary gives a line for the columns that are used, and one for those left out, which may be empty.
func (f FeatureColumns) Summary() (used, leftOut string) {
	switch made := len(f.Used) - len(f.Own); {
	case made == 0 || len(f.Used) <= listedNames:
		used = someOf(f.Used)
	case len(f.Own) == 0:
		used = fmt.Sprintf("%d that scanemg made", made)
	default:
		used = fmt.Sprintf("%d that scanemg made, and %s", made, someOf(f.Own))
	}
	var reasons, phrases []string
	byReason := map[string][]string{}
	for _, column := range f.LeftOut {
		if byReason[column.Reason] == nil {
			reasons = append(reasons, column.Reason)
		}
		byReason[column.Reason] = append(byReason[column.Reason], column.Name)
	}
	for _, reason := range reasons {
		phrases = append(phrases, fmt.Sprintf("%s (%s)", someOf(byReason[reason]), reason))
	}
	return used, strings.Join(phrases, "; ")
}

const listedNames = 10

func someOf(names []string) string {
	if len(names) <= listedNames {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:listedNames], ", "), len(names)-listedNames)
}

// Why a column is left out.
const (
	reasonIdentifier = "identifier"
	reasonClass      = "named like a label"
	reasonNoNumber   = "not numbers"
	reasonEmpty      = "empty"
	reasonRows       = "its values number the rows"
	reasonGroups     = "its values number groups of rows"
	reasonIgnored    = "ignored"
	reasonUnchosen   = "not chosen"
)

// ChooseFeatures tells the features from the other columns, also in a table that has lost its roles.
// A column of numbers is a feature unless its role, its name or its values show it to be an identifier.
//
// For a column that has no role, roleOf gives the one that the caller knows its name to have, if any.
func (r *Reader) ChooseFeatures(choice ColumnChoice, roleOf func(name string) Role) (FeatureColumns, error) {
	schema := r.schema
	schema.Columns = slices.Clone(schema.Columns)
	reasons := make([]string, len(schema.Columns))
	var unknown []int
	for i := range schema.Columns {
		column := &schema.Columns[i]
		column.Role = cmp.Or(column.Role, roleOf(column.Name))
		reasons[i] = reasonByName(*column)
		if reasons[i] == "" && column.Role == "" {
			unknown = append(unknown, i)
		}
	}
	if err := r.judgeValues(reasons, unknown, schema.WithRole(Group)); err != nil {
		return FeatureColumns{}, err
	}
	return choice.apply(schema.Columns, reasons, r.name)
}

// Apply chooses among features that need no judging, such as those yet to be extracted.
func (c ColumnChoice) Apply(features []string) (FeatureColumns, error) {
	columns := make([]Column, len(features))
	for i, name := range features {
		columns[i] = Column{Name: name, Role: Feature, Type: Float32}
	}
	return c.apply(columns, make([]string, len(columns)), "")
}

// reasonByName returns why a column is no feature, whatever its values, or "".
func reasonByName(column Column) string {
	switch {
	case column.Role == Group || column.Role == Time || column.Role == "" && naming.Identifier(column.Name):
		return reasonIdentifier
	case !column.Numeric():
		return reasonNoNumber
	case column.Role == "" && naming.Class(column.Name):
		return reasonClass
	}
	return ""
}

// apply lets the choice overrule the reasons for which columns would be left out.
func (c ColumnChoice) apply(columns []Column, reasons []string, table string) (FeatureColumns, error) {
	chosen, err := c.chosen(columns, reasons)
	if err != nil {
		return FeatureColumns{}, ChoiceError{named(table, err)}
	}
	for _, pattern := range c.Ignore {
		found, err := matching(columns, pattern)
		if err != nil {
			return FeatureColumns{}, ChoiceError{named(table, err)}
		}
		for _, i := range found {
			chosen[i], reasons[i] = false, reasonIgnored
		}
	}
	f := FeatureColumns{Used: []string{}, Own: []string{}, LeftOut: []LeftOut{}}
	for i, column := range columns {
		switch {
		case isTruth(column):
		case !chosen[i]:
			f.LeftOut = append(f.LeftOut, LeftOut{column.Name, cmp.Or(reasons[i], reasonUnchosen)})
		case column.Role == Feature:
			f.Used = append(f.Used, column.Name)
		default:
			f.Used, f.Own = append(f.Used, column.Name), append(f.Own, column.Name)
		}
	}
	if len(f.Used) == 0 && c.Given() {
		return f, ChoiceError{named(table, errors.New("the choice of columns leaves no feature"))}
	}
	return f, nil
}

func isTruth(column Column) bool { return column.Role == Label || column.Role == Parameter }

// chosen marks the columns that c.Columns takes.
func (c ColumnChoice) chosen(columns []Column, reasons []string) ([]bool, error) {
	chosen, patterns := make([]bool, len(columns)), c.Columns
	if len(patterns) == 0 {
		patterns = []string{"*"}
	}
	for _, pattern := range patterns {
		found, err := matching(columns, pattern)
		if err != nil {
			return nil, err
		}
		for _, i := range found {
			switch column := columns[i]; {
			case strings.Contains(pattern, "*") && pattern != column.Name:
				chosen[i] = chosen[i] || reasons[i] == ""
			case isTruth(column):
				return nil, fmt.Errorf("%s is a %s, so it cannot be a feature", column.Name, column.Role)
			case !column.Numeric():
				return nil, fmt.Errorf("%s holds %s, so it cannot be a feature\n"+
					"save it as numbers", column.Name, column.Type)
			default:
				chosen[i] = true
			}
		}
	}
	return chosen, nil
}

// matching returns the column of a name, or else those that it matches as a pattern in any case.
func matching(columns []Column, pattern string) (found []int, err error) {
	if i := (Schema{Columns: columns}).Index(pattern); i >= 0 {
		return []int{i}, nil
	}
	quoted := regexp.QuoteMeta(strings.TrimSpace(pattern))
	expression, err := regexp.Compile("(?is)^" + strings.ReplaceAll(quoted, `\*`, ".*") + "$")
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = column.Name
		if err == nil && expression.MatchString(column.Name) {
			found = append(found, i)
		}
	}
	if len(found) == 0 {
		return nil, suggest.Unknown("column", pattern, names)
	}
	return found, nil
}
