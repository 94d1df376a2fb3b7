package scanemg

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

const (
	maxColumns = 120
	tabColumns = 4
)

var generatedMark = regexp.MustCompile(`(?m)^// Code generated .* DO NOT EDIT\.\r?$`)

func TestLinesFit(t *testing.T) {
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".go" {
			return err
		}
		source, err := os.ReadFile(path)
		for _, line := range longLines(string(source)) {
			t.Errorf("%s:%d is over %d columns", path, line, maxColumns)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestColumnsAreCountedAsTheyShow(t *testing.T) {
	full := "\t" + strings.Repeat("µ", maxColumns-tabColumns)
	source := full + "\n" + full + "V\n" + full + "\r\n"
	if got := longLines(source); !slices.Equal(got, []int{2}) {
		t.Errorf("the long lines are %v, want only the second", got)
	}
}

// longLines returns the numbers, from 1, of the lines that are too long. A generated file has none.
func longLines(source string) (numbers []int) {
	if generatedMark.MatchString(source) {
		return nil
	}
	for i, line := range strings.Split(source, "\n") {
		line = strings.TrimSuffix(line, "\r")
		if utf8.RuneCountInString(line)+(tabColumns-1)*strings.Count(line, "\t") > maxColumns {
			numbers = append(numbers, i+1)
		}
	}
	return numbers
}
