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

// Path returns the path of a file under that folder, given with slashes, and
// skips the test when the variable is not set.
func Path(t testing.TB, name string) string {
	t.Helper()
	root := os.Getenv(Variable)
	if root == "" {
		t.Skip(Variable + " is not set")
	}
	return filepath.Join(root, filepath.FromSlash(name))
}
