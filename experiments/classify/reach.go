package classify

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A recording's distance from the training data is the root mean square of its features, each in deviations
// from the training mean; over several windows, the median of that. A model's reach is the distance that
// few new subjects pass, and it learns that by leaving each training subject out in turn.
const (
	reachQuantile = 0.95
	reachMargin   = 1.1 // since few subjects give a rough quantile
	// longestReach also serves a model that has too few recordings to learn its own, or was stored without one.
	shortestReach, longestReach = 1.5, 4
	fewestHeldOut               = 5 // subjects, or else recordings
)

const strangeWarning = "it is unlike the training data, so its label is a guess\ncheck its unit, gain and channels"

// reach returns the reach for some of the features. Of several data sets the widest decides, so that
// a small clinic's people are not flagged for being unlike a large one's.
func (d *Data) reach(selected []int) float64 {
	groups := partition(d.all(), func(i int) string { return d.entries[i].fields[subjectColumn] })
	if len(groups) < fewestHeldOut {
		groups = d.divide(d.all(), entryColumn)
	}
	if len(groups) < fewestHeldOut {
		return longestReach
	}
	whole, distances := d.moments(d.all(), selected), make([]float64, len(d.entries))
	for _, group := range groups {
		distance := whole.without(d.moments(group, selected), selected)
		for _, i := range group {
			distances[i] = distance(middleRow(d.entries[i].rows, distance))
		}
	}
	reach := shortestReach
	for _, set := range partition(d.all(), d.setOf) {
		own := slices.Sorted(slices.Values(pick(distances, set)))
		reach = max(reach, reachMargin*stat.Quantile(reachQuantile, stat.Empirical, own, nil))
	}
	return min(reach, longestReach)
}

// moments holds the sums that give the mean and the deviation of features, about the first row of the data.
type moments struct {
	rows          float64
	about         []float32
	sums, squares []float64
}

func (d *Data) moments(entries, selected []int) moments {
	m := moments{
		about: d.entries[0].rows[0], sums: make([]float64, len(selected)), squares: make([]float64, len(selected)),
	}
	for _, e := range entries {
		for _, row := range d.entries[e].rows {
			m.rows++
			for i, feature := range selected {
				x := float64(row[feature]) - float64(m.about[feature])
				m.sums[i], m.squares[i] = m.sums[i]+x, m.squares[i]+x*x
			}
		}
	}
	return m
}

// without returns the distance from the rows that are left when a part is taken out.
func (m moments) without(part moments, selected []int) func(row []float32) float64 {
	rows := m.rows - part.rows
	return func(row []float32) float64 {
		sum := 0.0
		for i, feature := range selected {
			mean := (m.sums[i] - part.sums[i]) / rows
			if variance := (m.squares[i]-part.squares[i])/rows - mean*mean; variance > 1e-9*m.squares[i]/rows {
				x := float64(row[feature]) - float64(m.about[feature]) - mean
				sum += x * x / variance
			}
		}
		return math.Sqrt(sum / float64(len(selected)))
	}
}

// middleRow returns the row at the median distance; of two, the nearer.
func middleRow(rows [][]float32, distance func([]float32) float64) []float32 {
	distances, order := make([]float64, len(rows)), make([]int, len(rows))
	for i, row := range rows {
		distances[i] = distance(row)
	}
	floats.ArgsortStable(distances, order)
	return rows[order[(len(rows)-1)/2]]
}

// flag returns the cause for which an entry is out of range, or "". It warns of one that the survey has not.
func (m *Model) flag(e *entry, rows [][]float32) (cause string) {
	narrow, _, _ := strings.Cut(e.narrow, "\n")
	row := middleRow(rows, m.fitted.Distance)
	distance := m.fitted.Distance(row)
	if distance <= m.reach {
		return narrow
	}
	e.warnings = append(e.warnings, strangeWarning)
	deviations := m.fitted.Deviations(row)
	furthest, side := floats.MaxIdx(deviations), "above"
	if lowest := floats.MinIdx(deviations); -deviations[lowest] > deviations[furthest] {
		furthest, side = lowest, "below"
	}
	cause = fmt.Sprintf("its features lie %.3g deviations from the training mean, where %.3g is the limit; "+
		"furthest is %s, at %.3g %s it", distance, m.reach,
		m.fitted.Features[m.fitted.Selected[furthest]], math.Abs(deviations[furthest]), side)
	if narrow != "" {
		return narrow + "; " + cause
	}
	return cause
}
