package classify

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// named puts the entry's name before a fault, unless it is there.
func (e *entry) named(fault error) error {
	if strings.Contains(fault.Error(), e.name) {
		return fault
	}
	return fmt.Errorf("%s: %w", e.name, fault)
}

func (d *Data) unlabelled() (faults []error) {
	if !slices.Contains(d.columns, labelColumn) {
		return []error{
			fmt.Errorf("%s: no column is named label; there are %s\n"+
				"give each recording's class in a column of that name", d.name, abridge(d.columns, 10)),
		}
	}
	for _, e := range d.entries {
		if e.label == "" {
			faults = append(faults, fmt.Errorf("%s: it has no label\ngive its class in the column label", e.name))
		}
	}
	return faults
}

// slips warns of what is likely a slip in a manifest, and would bend the scores: two spellings
// of one class or subject, and one recording that is listed twice.
func (d *Data) slips() (warnings []string) {
	for _, column := range []string{labelColumn, subjectColumn} {
		for _, alike := range partition(d.all(), func(i int) string { return strings.ToLower(d.value(i, column)) }) {
			if spellings := d.divide(alike, column); len(spellings) > 1 {
				warnings = append(warnings,
					fmt.Sprintf("the %ss %q and %q count as different\nspell them alike if they are the same",
						column, d.value(spellings[0][0], column), d.value(spellings[1][0], column)))
			}
		}
	}
	var repeated []string
	for _, same := range partition(d.all(), func(i int) string { return d.entries[i].source }) {
		if e := d.entries[same[0]]; len(same) > 1 && e.source != "" {
			repeated = append(repeated, e.name)
		}
	}
	if len(repeated) > 0 {
		warnings = append(warnings, abridge(repeated, 2)+
			": listed more than once, so a test may meet its own training data\nremove the repeated rows")
	}
	return warnings
}

// warnings returns each distinct warning about the entries once, with the entries that it is about.
func (d *Data) warnings() (warnings []string) {
	var distinct []string
	about := map[string][]string{}
	for _, e := range d.entries {
		for _, warning := range e.warnings {
			if about[warning] == nil {
				distinct = append(distinct, warning)
			}
			about[warning] = append(about[warning], e.name)
		}
	}
	for _, warning := range distinct {
		warnings = append(warnings, abridge(about[warning], 2)+": "+warning)
	}
	return warnings
}

// listFaults makes one error of a data set's faults, or nil. A remedy is given only the first time.
func listFaults(name string, faults []error) error {
	const most = 200
	if len(faults) <= 1 {
		return cmp.Or(faults...)
	}
	var text strings.Builder
	given := map[string]bool{}
	for _, fault := range faults[:min(len(faults), most)] {
		cause, remedy, _ := strings.Cut(fault.Error(), "\n")
		text.WriteString("\n" + cause)
		if remedy != "" && !given[remedy] {
			text.WriteString("\n  " + strings.ReplaceAll(remedy, "\n", "\n  "))
		}
		given[remedy] = true
	}
	if len(faults) > most {
		fmt.Fprintf(&text, "\nand %d more", len(faults)-most)
	}
	return fmt.Errorf("%d faults in %s:%s", len(faults), name, text.String())
}

// abridge lists the first few of some names.
func abridge(names []string, most int) string {
	if len(names) <= most {
		return strings.Join(names, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
}

// count gives a number of things whose plural is regular.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
