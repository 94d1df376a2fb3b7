// Package naming tells from a column's name whether it holds a subject, an identifier or a class.
package naming

import (
	"regexp"
	"slices"
	"strings"
)

var (
	subjects = strings.Fields(`subject subj sub patient pat participant person volunteer proband individual animal
		sujeto paciente participante sujet`)
	// things are what the rows of a study are counted and grouped by.
	things = slices.Concat(subjects, strings.Fields(`row line entry record recording rec file filename sample case
		obs observation unit mu scan window segment epoch session trial repetition rep repeat take run cycle block
		visit day site clinic centre center hospital device batch group fold split set seed shard exam study`))
	// counters are names by themselves, but "fatigue index" and "number of turns" are features.
	counters = strings.Fields("index idx no nr num number n code name key")
	ids      = strings.Fields("id ids uid uuid guid pid sid mrn rowid rownames rownum serial")
	times    = strings.Fields("time timestamp date datetime start end onset")
	classes  = strings.Fields("label labels class target diagnosis y")

	// Of pandas (Unnamed: 0, __index_level_0__, level_0), of R (...1), and of a heading that is empty.
	rowNames = regexp.MustCompile(`^(?i:unnamed\W+\d+.*|_*index_level_\d+_*|level_\d+|x?\.\.\.\d+|column \d+|#|)$`)
	// What pandas, polars and R add to a name that both sides of a join have.
	joinSuffix = regexp.MustCompile(`(_x|_y|_right|\.x|\.y|\.\d)$`)
	wordStart  = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
	word       = regexp.MustCompile(`[\pL\d]+`)
)

// words splits "SubjectID_x" into "subject" and "id".
func words(name string) []string {
	name = joinSuffix.ReplaceAllString(strings.TrimSpace(name), "")
	return word.FindAllString(strings.ToLower(wordStart.ReplaceAllString(name, "$1 $2")), -1)
}

// names reports whether a name is one of the nouns, alone or with a word such as "id" or "number".
func names(name string, nouns []string) bool {
	joined := strings.Join(words(name), "")
	for _, noun := range nouns {
		rest, found := strings.CutPrefix(joined, noun)
		if found && (rest == "" || rest == "id" || slices.Contains(counters, rest)) || joined == "id"+noun {
			return true
		}
	}
	return false
}

// Subject returns which of some columns names the subject, or −1. One called "subject" comes before the others.
func Subject(columns []string) int {
	exact := slices.IndexFunc(columns, func(name string) bool { return strings.EqualFold(name, "subject") })
	if exact >= 0 {
		return exact
	}
	return slices.IndexFunc(columns, func(name string) bool { return names(name, subjects) })
}

// RowIndex reports whether a name is one that a program gives to the numbers of the rows.
func RowIndex(name string) bool { return rowNames.MatchString(name) }

// ID reports whether a name has a word such as "id" in it.
func ID(name string) bool {
	return slices.ContainsFunc(words(name), func(word string) bool { return slices.Contains(ids, word) })
}

// Identifier reports whether a column says which row, subject or session this is, or when it was.
func Identifier(name string) bool {
	joined := strings.Join(words(name), "")
	return RowIndex(name) || ID(name) || names(name, things) ||
		slices.Contains(times, joined) || joined != "n" && slices.Contains(counters, joined)
}

// Class reports whether a column holds the class, or a code for it.
func Class(name string) bool {
	return names(name, classes) || slices.Contains(words(name), "label")
}
