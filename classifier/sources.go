package classifier

import (
	"cmp"
	"maps"
	"slices"
)

// fewestApart is the least number of rows with which a source's part of a class is learnt on its own.
const fewestApart = 5

// divide returns labels in which each source's part of a class is a class of its own, and notes whose each is.
// A class stays whole unless all its parts are large enough.
func (m *Model) divide(labels []int, sources []string) []int {
	type part struct {
		class  int
		source string
	}
	if sources == nil {
		return labels
	}
	sizes, whole := map[part]int{}, make([]bool, len(m.Classes))
	for i, class := range labels {
		sizes[part{class, sources[i]}]++
	}
	for p, size := range sizes {
		whole[p.class] = whole[p.class] || size < fewestApart
	}
	partOf := func(row int) part {
		if whole[labels[row]] {
			return part{class: labels[row]}
		}
		return part{labels[row], sources[row]}
	}
	numbers := map[part]int{}
	for row := range labels {
		numbers[partOf(row)] = 0
	}
	if len(numbers) == len(m.Classes) || len(numbers) > MaxClasses {
		return labels
	}
	inOrder := func(a, b part) int { return cmp.Or(a.class-b.class, cmp.Compare(a.source, b.source)) }
	for number, p := range slices.SortedFunc(maps.Keys(numbers), inOrder) {
		numbers[p], m.owners = number, append(m.owners, p.class)
	}
	divided := make([]int, len(labels))
	for row := range labels {
		divided[row] = numbers[partOf(row)]
	}
	return divided
}

// ruleClasses is the number of classes that the rule tells apart.
func (m *Model) ruleClasses() int { return max(len(m.owners), len(m.Classes)) }

// gather adds the rule's scores up by class.
func (m *Model) gather(scores []float64) []float64 {
	if m.owners == nil {
		return scores
	}
	sums := make([]float64, len(m.Classes))
	for part, class := range m.owners {
		sums[class] += scores[part]
	}
	return sums
}
