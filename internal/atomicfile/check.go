package atomicfile

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

// Check reports, before long work starts, an output that cannot be written or
// that would replace one of the inputs, or of the other outputs listed with them.
func Check(output string, inputs ...string) error {
	_, err := os.Stat(output)
	if err != nil && slices.ContainsFunc(inputs, func(other string) bool { return samePlace(output, other) }) {
		return fmt.Errorf("%s is named for two different files\ngive each its own name", output)
	}
	if old, err := os.Stat(output); err == nil && !old.IsDir() {
		if !old.Mode().IsRegular() {
			return nil // opening and closing a pipe would end its reader
		}
		for _, input := range inputs {
			if source, err := os.Stat(input); err == nil && os.SameFile(old, source) {
				return fmt.Errorf("the output %s would replace the input %s\nchoose another name", output, input)
			}
		}
	}
	f, err := Create(output)
	if err == nil {
		f.Discard()
	}
	return err
}

// samePlace reports whether two paths, which need not exist, name one entry of one folder.
func samePlace(a, b string) bool {
	if b == "" || filepath.Base(a) != filepath.Base(b) {
		return false
	}
	first, err := os.Stat(filepath.Dir(a))
	if err != nil {
		return false
	}
	second, err := os.Stat(filepath.Dir(b))
	return err == nil && os.SameFile(first, second)
}
