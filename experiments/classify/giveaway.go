package classify

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// giveaways warns of the user's own columns that tell the label by themselves. Such a column may be a
// fine feature, but more often it was made from the label, or from the order of the rows.
func (d *Data) giveaways() []string {
	if d.chosen == nil || len(d.chosen.Own) == 0 {
		return nil
	}
	classes := d.divide(d.all(), labelColumn)
	if len(classes) < 2 || float64(len(d.chosen.Own))*chanceOfOrder(classes) > 0.01 {
		return nil
	}
	var found []string
	for column, feature := range d.features {
		if slices.Contains(d.chosen.Own, feature.Name) && separates(d.means(column, classes)) {
			found = append(found, feature.Name)
		}
	}
	switch len(found) {
	case 0:
		return nil
	case 1:
		return []string{fmt.Sprintf("the column %s alone gives the label away\n"+
			"if it is an identifier, or was made from the label, leave it out: the scores mean nothing with it",
			found[0])}
	}
	return []string{fmt.Sprintf("each of the columns %s alone gives the label away\n"+
		"leave out any that is an identifier, or was made from the label: the scores mean nothing with it",
		abridge(found, 8))}
}

// chanceOfOrder returns the probability that a column of noise sorts the entries by class: K!·∏nₖ!/n!.
func chanceOfOrder(classes [][]int) float64 {
	logFactorial := func(n int) float64 {
		value, _ := math.Lgamma(float64(n + 1))
		return value
	}
	sum, entries := logFactorial(len(classes)), 0
	for _, members := range classes {
		sum, entries = sum+logFactorial(len(members)), entries+len(members)
	}
	return math.Exp(sum - logFactorial(entries))
}

// means returns the mean of a column in each entry of each class, in rising order.
func (d *Data) means(column int, classes [][]int) [][]float64 {
	means := make([][]float64, len(classes))
	for class, members := range classes {
		for _, e := range pick(d.entries, members) {
			sum := 0.0
			for _, row := range e.rows {
				sum += float64(row[column])
			}
			means[class] = append(means[class], sum/float64(len(e.rows)))
		}
		slices.Sort(means[class])
	}
	return means
}

// separates reports whether thresholds part the classes' sorted values, but for a twentieth at each end.
func separates(classes [][]float64) bool {
	slices.SortFunc(classes, func(a, b []float64) int { return cmp.Compare(a[len(a)/2], b[len(b)/2]) })
	for i, upper := range classes[1:] {
		lower := classes[i]
		if lower[len(lower)-1-len(lower)/20] >= upper[len(upper)/20] {
			return false
		}
	}
	return true
}
