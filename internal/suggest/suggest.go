// Package suggest words the error for a name that is not among the choices.
package suggest

import (
	"fmt"
	"strings"
)

// longestList is the most choices that an error spells out.
const longestList = 30

// Unknown returns an error such as
//
//	unknown tissue "publised"
//	did you mean published? The choices are physiological, published
func Unknown(what, name string, choices []string) error {
	list := strings.Join(choices[:min(len(choices), longestList)], ", ")
	if len(choices) > longestList {
		list += fmt.Sprintf(" and %d more", len(choices)-longestList)
	}
	if nearest, ok := Nearest(name, choices); ok {
		return fmt.Errorf("unknown %s %q\ndid you mean %s? The choices are %s", what, name, nearest, list)
	}
	return fmt.Errorf("unknown %s %q\nthe choices are %s", what, name, list)
}

// Nearest returns the choice that name is most likely a misspelling of, if any.
func Nearest(name string, choices []string) (nearest string, ok bool) {
	allowed := min(1+len(name)/4, 4)
	for _, choice := range choices {
		if len(name) > len(choice)+allowed {
			continue
		}
		if d := edits(strings.ToLower(name), strings.ToLower(choice)); d <= allowed {
			nearest, ok, allowed = choice, true, d-1
		}
	}
	return nearest, ok
}

// edits returns the Levenshtein distance, in bytes.
func edits(a, b string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range len(a) {
		diagonal := row[0]
		row[0]++
		for j := range len(b) {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
