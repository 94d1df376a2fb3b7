package sweep

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/internal/rank"
)

// A grid is the order of a sweep's rows: the first axis changes slowest, and the repeats fastest.
type grid struct {
	levels  []int // of each axis
	repeats int
}

func (g grid) cells() int {
	cells := 1
	for _, n := range g.levels {
		cells *= n
	}
	return cells
}

// level returns which of an axis's values a row has.
func (g grid) level(row, axis int) int {
	cell := row / g.repeats
	for _, n := range g.levels[axis+1:] {
		cell /= n
	}
	return cell % g.levels[axis]
}

// groups deals a value of each row out by the level of an axis.
func (g grid) groups(values []float64, axis int) [][]float64 {
	groups := make([][]float64, g.levels[axis])
	for row, value := range values {
		level := g.level(row, axis)
		groups[level] = append(groups[level], value)
	}
	return groups
}

// correlations returns Spearman's rank correlation of the values with each axis.
func (g grid) correlations(values []float64) []float64 {
	ranked, levels := rank.Of(values), make([]float64, len(values))
	correlations := make([]float64, len(g.levels))
	for axis := range correlations {
		// Each level has as many rows, so its ranks are linear in its number.
		for row := range levels {
			levels[row] = float64(g.level(row, axis))
		}
		correlations[axis] = stat.Correlation(levels, ranked, nil)
	}
	return correlations
}

// shares returns the share of the values' variance that each axis explains, and that
// which only the axes together do. They are Kelley's ε²: a sum of squares, less what
// scatter alone would give it, so that a setting with no effect scores near zero.
func (g grid) shares(values []float64) (axes []float64, interaction float64) {
	mean := stat.Mean(values, nil)
	between := func(groups [][]float64) (squares float64) {
		for _, group := range groups {
			offset := stat.Mean(group, nil) - mean
			squares += float64(len(group)) * offset * offset
		}
		return squares
	}
	total := stat.PopVariance(values, nil) * float64(len(values))
	rest, freedom := between(slices.Collect(slices.Chunk(values, g.repeats))), g.cells()-1
	scatter := 0.0
	if g.repeats > 1 {
		scatter = (total - rest) / float64(len(values)-g.cells())
	}
	share := func(squares float64, freedom int) float64 {
		return max(0, min(1, (squares-float64(freedom)*scatter)/total))
	}
	for axis, levels := range g.levels {
		squares := between(g.groups(values, axis))
		axes = append(axes, share(squares, levels-1))
		rest, freedom = rest-squares, freedom-(levels-1)
	}
	if len(g.levels) > 1 {
		interaction = share(rest, freedom)
	}
	return axes, interaction
}
