package datasets

import (
	"cmp"
	"math"
	"slices"
)

// judgedCells bounds the cells that are looked at, from the table's start, to tell what its columns hold.
const judgedCells = 4 << 20

// minJudgedRows is the least number of rows in which an order says more than chance would.
const minJudgedRows = 10

// judgeValues sets the reason of each unknown column whose values show it to be no feature.
// Groups are the columns that are known to identify something.
func (r *Reader) judgeValues(reasons []string, unknown, groups []int) error {
	if len(unknown) == 0 {
		return nil
	}
	values, keys := make([][]float64, len(unknown)), make([][]string, len(groups))
	left := max(judgedCells/(len(unknown)+len(groups)), 1000)
	for block, err := range r.All() {
		if err != nil {
			return err
		}
		for row := range min(block.rows, left) {
			for i, column := range unknown {
				values[i] = append(values[i], block.Number(row, column))
			}
			for i, column := range groups {
				keys[i] = append(keys[i], block.Text(row, column))
			}
		}
		left -= block.rows
		if left <= 0 {
			break
		}
	}
	for i, column := range unknown {
		reasons[column] = reasonByValues(values[i], keys)
	}
	return nil
}

// reasonByValues returns why some values are not those of a feature, or "".
func reasonByValues(values []float64, groups [][]string) string {
	switch {
	case len(values) > 0 && !slices.ContainsFunc(values, func(x float64) bool { return !math.IsNaN(x) }):
		return reasonEmpty
	case len(values) < minJudgedRows:
		return ""
	case evenlySpaced(values):
		return reasonRows
	case slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) }):
		return ""
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(values)))
	switch {
	case len(distinct) < 3: // a flag, such as the side or the sex
		return ""
	case len(distinct) == len(values):
		if monotonic(values) || tooDenseForChance(distinct) {
			return reasonRows
		}
	case len(slices.Compact(slices.Clone(values))) == len(distinct) && len(values)-len(distinct) >= minJudgedRows/2,
		slices.ContainsFunc(groups, func(keys []string) bool { return oneToOne(values, keys, len(distinct)) }):
		return reasonGroups
	}
	return ""
}

// evenlySpaced allows for times that were rounded when they were saved.
func evenlySpaced(values []float64) bool {
	step := (values[len(values)-1] - values[0]) / float64(len(values)-1)
	for i := range values[1:] {
		if !(math.Abs(values[i+1]-values[i]-step) < 0.05*math.Abs(step)) {
			return false
		}
	}
	return true
}

func monotonic(values []float64) bool {
	falling := func(a, b float64) int { return cmp.Compare(b, a) }
	return slices.IsSorted(values) || slices.IsSortedFunc(values, falling)
}

// tooDenseForChance reports whether n distinct whole numbers, in order, would have met had they been counts.
// Drawn from a range of R they all differ with a probability of exp(−n(n−1)/2R) at most: the birthday problem.
func tooDenseForChance(sorted []float64) bool {
	const chance = 0.02
	n, span := float64(len(sorted)), sorted[len(sorted)-1]-sorted[0]+1
	return math.Exp(-n*(n-1)/(2*span)) < chance
}

// oneToOne reports whether values, of which so many are distinct, are other names for the keys.
func oneToOne(values []float64, keys []string, distinct int) bool {
	valueOf := map[string]float64{}
	for i, key := range keys {
		if value, seen := valueOf[key]; seen && value != values[i] || len(valueOf) > distinct {
			return false
		}
		valueOf[key] = values[i]
	}
	return len(valueOf) == distinct
}
