package classify

import (
	"fmt"
	"slices"

	"github.com/scanemg/scanemg/internal/naming"
)

// value returns what entry i has in a column, where "entry" is its number and "" is nothing.
func (d *Data) value(i int, column string) string {
	if column == entryColumn {
		return fmt.Sprint(i + 1)
	}
	return d.entries[i].fields[column]
}

// partition divides entries by a key, in order of first appearance.
func partition(entries []int, key func(i int) string) (parts [][]int) {
	partOf := map[string]int{}
	for _, i := range entries {
		if _, seen := partOf[key(i)]; !seen {
			partOf[key(i)], parts = len(parts), append(parts, nil)
		}
		parts[partOf[key(i)]] = append(parts[partOf[key(i)]], i)
	}
	return parts
}

// divide partitions entries by their value in a column.
func (d *Data) divide(entries []int, column string) [][]int {
	return partition(entries, func(i int) string { return d.value(i, column) })
}

// nameSubjects lets a column such as patient stand for subject.
func (d *Data) nameSubjects() {
	if c := naming.Subject(d.columns); c >= 0 {
		d.subject = d.columns[c]
		for _, e := range d.entries {
			e.fields[subjectColumn] = e.fields[d.subject]
		}
	}
}

func (d *Data) all() []int { return indices(len(d.entries)) }

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// pick returns the values at some indices.
func pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = values[index]
	}
	return picked
}

// places returns where each wanted name is among some, and the names that are not there.
func places(wanted, names []string) (found []int, missing []string) {
	placeOf := make(map[string]int, len(names))
	for i, name := range names {
		placeOf[name] = i
	}
	for _, name := range wanted {
		if i, ok := placeOf[name]; ok {
			found = append(found, i)
		} else {
			missing = append(missing, name)
		}
	}
	return found, missing
}

// classes returns the distinct labels in alphabetical order.
func (d *Data) classes() []string {
	var labels []string
	for _, e := range d.entries {
		labels = append(labels, e.label)
	}
	slices.Sort(labels)
	return slices.Compact(labels)
}
