// Package testenv finds the public recordings and reference scans that some
// tests need and that are not part of the repository.
package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// Variable names the folder that holds data/ and reference/.
const Variable = "SCANEMG_TESTDATA"

// Path returns the path of a file under that folder, given with slashes. It may be a pattern.
// The test is skipped when the variable is not set, and fails when the folder lacks the file.
func Path(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv(Variable)
	if root == "" {
		t.Skip(Variable + " is not set")
	}
	path := filepath.Join(root, filepath.FromSlash(name))
	matches, _ := filepath.Glob(path)
	if _, err := os.Stat(path); err != nil && len(matches) == 0 {
		t.Fatalf("%s names an incomplete folder: %v", Variable, err)
	}
	return path
}
