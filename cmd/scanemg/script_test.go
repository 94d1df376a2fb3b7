package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/scanemg/scanemg/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"scanemg": main, "small-scanemg": smallMain})
}

// slowScripts take seconds each, and are left out by -short.
var slowScripts = []string{"classify", "needle", "slurm", "synth"}

// longerScripts take about one: see testenv.Hurried.
var longerScripts = []string{"conditions", "detect", "estimate", "files", "reconstruct", "run", "shards", "sweep"}

// TestScript runs testdata/script, a file for each topic. Besides the usual
// commands, "status N PROGRAM ARG..." expects that exit status, and the condition
// [testdata] holds when the public data is at $SCANEMG_TESTDATA.
func TestScript(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "script"),
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			env.Setenv(testenv.Variable, os.Getenv(testenv.Variable))
			env.Setenv("GODEBUG", os.Getenv("GODEBUG")) // which can turn the vector kernels off
			name := strings.TrimPrefix(filepath.Base(env.WorkDir), "script-")
			if testing.Short() && slices.Contains(slowScripts, name) ||
				testenv.Hurried() && slices.Contains(longerScripts, name) {
				env.T().Skip("slow")
			}
			env.Setenv("SCANEMG_CACHE", filepath.Join(env.WorkDir, ".cache"))
			return nil
		},
		Condition: func(name string) (bool, error) {
			if name != "testdata" {
				return false, errors.New("unknown condition")
			}
			return os.Getenv(testenv.Variable) != "", nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus},
	})
}

func expectStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM ARG...")
	}
	status := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		status = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(status) != args[0] {
		ts.Fatalf("exit status %d, want %s", status, args[0])
	}
}
