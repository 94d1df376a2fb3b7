// Package testenv tells tests of their surroundings: where the public recordings
// and reference scans are, which are not part of the repository, and how much time they may take.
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

// Hurried reports whether tests of about a second are left out. They are under -short,
// unless SCANEMG_THOROUGH is set, as it is for the race detector and the portable kernels in CI.
func Hurried() bool { return testing.Short() && os.Getenv("SCANEMG_THOROUGH") == "" }

// SkipIfHurried marks a test of about a second.
func SkipIfHurried(t testing.TB) {
	t.Helper()
	if Hurried() {
		t.Skip("slow")
	}
}
