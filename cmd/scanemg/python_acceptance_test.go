//go:build acceptance

package main

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// python returns an interpreter that has pandas, polars and pyarrow: $SCANEMG_PYTHON, or else python3.
func python(t *testing.T) string {
	path, err := exec.LookPath(cmp.Or(os.Getenv("SCANEMG_PYTHON"), "python3"))
	if err == nil {
		err = exec.Command(path, "-c", "import pandas, polars, pyarrow").Run()
	}
	const missing = "no Python with pandas, polars and pyarrow (%v), so the round trips through them are not tested; " +
		"set SCANEMG_PYTHON"
	if err != nil && os.Getenv("CI") == "" {
		t.Skipf(missing, err)
	} else if err != nil {
		t.Fatalf(missing, err)
	}
	return path
}

// exitAtOnce ends a program that has succeeded. Under Python 3.14, pyarrow's threads can hang an ordinary exit.
const exitAtOnce = "\nimport os, sys; sys.stdout.flush(); os._exit(0)"

// TestPythonRoundTrips runs testdata/python, whose scripts have the command "python FILE ARG...".
func TestPythonRoundTrips(t *testing.T) {
	const runFile = "import runpy, sys; sys.argv.pop(0); runpy.run_path(sys.argv[0])" + exitAtOnce
	interpreter := python(t)
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "python"),
		RequireExplicitExec: true,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"python": func(ts *testscript.TestScript, negated bool, args []string) {
				if negated {
					ts.Fatalf("usage: python FILE ARG...")
				}
				ts.Check(ts.Exec(interpreter, append([]string{"-c", runFile}, args...)...))
			},
		},
	})
}

// TestPythonInTheDocs runs the shell and Python blocks of the page on tables, in order.
func TestPythonInTheDocs(t *testing.T) {
	interpreters := map[string]string{"sh": "sh", "python": python(t)}
	page, err := os.ReadFile(filepath.Join("..", "..", "docs", "tables.md"))
	if err != nil {
		t.Fatal(err)
	}
	folder, ran := t.TempDir(), map[string]bool{}
	for _, block := range regexp.MustCompile("(?s)```(sh|python)\n(.*?)```").FindAllStringSubmatch(string(page), -1) {
		language, code := block[1], block[2]
		if language == "sh" {
			code = "set -e\n" + code
		} else {
			code += exitAtOnce
		}
		// TestMain has put scanemg on the path.
		run := exec.CommandContext(t.Context(), interpreters[language], "-c", code)
		run.Dir, ran[language] = folder, true
		if output, err := run.CombinedOutput(); err != nil {
			t.Fatalf("%s\n%s\n%v", code, output, err)
		}
	}
	if !ran["sh"] || !ran["python"] {
		t.Error("the page has lost its examples")
	}
}
