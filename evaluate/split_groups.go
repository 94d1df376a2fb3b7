package evaluate

import (
	"math"
	"math/rand/v2"
)

// A grouping numbers the groups and classes of some items, in order of appearance.
type grouping struct {
	groupOf, classOf []int
	members          [][]int // the items of each group
	classSizes       []int
	strata           [][]int // groups: those of each single class, and those of mixed classes
}

func newGrouping(classes, groups []string) grouping {
	var g grouping
	var groupCount, classCount int
	g.groupOf, groupCount = number(groups)
	g.classOf, classCount = number(classes)
	g.members, g.classSizes = make([][]int, groupCount), make([]int, classCount)
	for item, group := range g.groupOf {
		g.members[group] = append(g.members[group], item)
		g.classSizes[g.classOf[item]]++
	}
	strata := make([][]int, classCount+1)
	for group, items := range g.members {
		stratum := g.classOf[items[0]]
		for _, item := range items {
			if g.classOf[item] != stratum {
				stratum = classCount
			}
		}
		strata[stratum] = append(strata[stratum], group)
	}
	for _, stratum := range strata {
		if len(stratum) > 0 {
			g.strata = append(g.strata, stratum)
		}
	}
	return g
}

// number replaces each key by the rank of its first appearance.
func number[K comparable](keys []K) (numbers []int, distinct int) {
	seen := map[K]int{}
	numbers = make([]int, len(keys))
	for i, key := range keys {
		if _, ok := seen[key]; !ok {
			seen[key] = len(seen)
		}
		numbers[i] = seen[key]
	}
	return numbers, len(seen)
}

// split trains on each group as many times as copies says, and tests the groups with none.
func (g grouping) split(round int, copies func(group int) int) Split {
	split := Split{Round: round}
	for item, group := range g.groupOf {
		n := copies(group)
		if n == 0 {
			split.Test = append(split.Test, item)
		}
		for range n {
			split.Train = append(split.Train, item)
		}
	}
	return split
}

// deal gives each group, in random order, to the fold that has least of the group's classes.
func (g grouping) deal(folds int, rng *rand.Rand) (foldOf []int) {
	foldOf = make([]int, len(g.members))
	classes := len(g.classSizes)
	held, sizes := make([]int, folds*classes), make([]int, folds)
	for _, group := range rng.Perm(len(g.members)) {
		best, least := 0, math.Inf(1)
		for fold := range folds {
			crowding := 0.0
			for _, item := range g.members[group] {
				class := g.classOf[item]
				crowding += float64(held[fold*classes+class]) / float64(g.classSizes[class]*g.classSizes[class])
			}
			if crowding < least || crowding == least && sizes[fold] < sizes[best] {
				best, least = fold, crowding
			}
		}
		foldOf[group] = best
		for _, item := range g.members[group] {
			held[best*classes+g.classOf[item]]++
			sizes[best]++
		}
	}
	return foldOf
}

// holdOut picks a share of each stratum, leaving at least one of its groups to train on.
func (g grouping) holdOut(share float64, rng *rand.Rand) (tested []bool) {
	tested = make([]bool, len(g.members))
	owed, taken := 0.0, 0
	for _, s := range rng.Perm(len(g.strata)) {
		stratum := g.strata[s]
		owed += share * float64(len(stratum)) // what rounding leaves is carried to the next stratum
		n := min(max(int(math.Round(owed))-taken, 1), len(stratum)-1)
		for _, i := range rng.Perm(len(stratum))[:n] {
			tested[stratum[i]] = true
		}
		taken += n
	}
	if taken == 0 {
		tested[rng.IntN(len(tested))] = true
	}
	return tested
}

// draw returns how often each group comes up when each stratum is resampled to its own size.
func (g grouping) draw(rng *rand.Rand) []int {
	drawn := make([]int, len(g.members))
	for _, stratum := range g.strata {
		for range stratum {
			drawn[stratum[rng.IntN(len(stratum))]]++
		}
	}
	return drawn
}
