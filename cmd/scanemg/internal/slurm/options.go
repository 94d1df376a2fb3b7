package slurm

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

// Options are the user's own, for sbatch.
type Options struct {
	words    []string
	throttle string // "%N", the most tasks that run at once
}

// reserved gives, for each option of sbatch that a submission cannot leave to the user, its letter and the remedy.
var reserved = []struct{ long, short, remedy string }{
	{"array", "a", "--slurm gives the number of shards; --array=%N alone limits how many run at once"},
	{"clusters", "M", "set SLURM_CLUSTERS to the cluster's name, so that squeue looks there too"},
	{"dependency", "d", "the merge's dependency is set for you"},
	{"job-name", "J", "the jobs are found again by their names"},
	{"chdir", "D", "the jobs run in the current folder"},
	{"output", "o", "the logs go beside the shards"},
	{"error", "e", "the logs go beside the shards"},
	{"wait", "W", "give scanemg's own --wait"},
	{"test-only", "", "give --dry-run"},
	{"quiet", "Q", "the jobs' numbers are read from what sbatch prints"},
	{"wrap", "", "the scripts are written for you"},
}

// ParseOptions splits each text into words as a shell would, but expands nothing.
func ParseOptions(given []string) (o Options, err error) {
	throttle := regexp.MustCompile(`^(?:--array=|-a)(%\d+)$`)
	takesValue := false
	for _, text := range given {
		words, err := split(text)
		if err != nil {
			return o, err
		}
		for _, word := range words {
			if match := throttle.FindStringSubmatch(word); match != nil {
				o.throttle, takesValue = match[1], false
				continue
			}
			isOption := strings.HasPrefix(word, "-")
			if word == "--" || !isOption && !takesValue { // sbatch would take it for the script's name
				return o, fmt.Errorf("%q is not an option of sbatch\n"+
					"write each with its dashes, as in --sbatch \"--partition=short --time=1:00:00\"", word)
			}
			if err := checkReserved(word); err != nil {
				return o, err
			}
			o.words, takesValue = append(o.words, word), isOption && !strings.Contains(word, "=")
		}
	}
	return o, nil
}

// switches are the letters of sbatch's options that take no value, so that another letter may follow in the same word.
const switches = "HOsv"

// checkReserved refuses a reserved option in each way that sbatch reads it: whole, abbreviated, or as a letter.
func checkReserved(word string) error {
	name, _, _ := strings.Cut(word, "=")
	long, isLong := strings.CutPrefix(name, "--")
	letters, isOption := strings.CutPrefix(word, "-")
	letters = strings.TrimLeft(letters, switches)
	for _, r := range reserved {
		switch {
		case isLong && long == r.long:
			return fmt.Errorf("--%s cannot be passed to sbatch\n%s", r.long, r.remedy)
		case isLong && strings.HasPrefix(r.long, long),
			isOption && r.short != "" && strings.HasPrefix(letters, r.short):
			return fmt.Errorf("--%s cannot be passed to sbatch, which can take %s for it\n%s", r.long, name, r.remedy)
		}
	}
	return nil
}

// split cuts text at spaces that are outside single or double quotes, and drops those quotes.
func split(text string) (words []string, err error) {
	var word strings.Builder
	var open rune
	started := false
	for _, r := range text + " " {
		switch {
		case open != 0 && r == open:
			open = 0
		case open == 0 && (r == '"' || r == '\''):
			open, started = r, true
		case open != 0 || !unicode.IsSpace(r):
			word.WriteRune(r)
			started = true
		case started:
			words, started = append(words, word.String()), false
			word.Reset()
		}
	}
	if open != 0 {
		return nil, fmt.Errorf("a quote is left open in %q\nclose it, or put it inside quotes of the other kind", text)
	}
	return words, nil
}
