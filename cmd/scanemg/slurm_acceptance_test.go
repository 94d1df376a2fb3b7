//go:build acceptance

package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestSlurm runs testdata/slurm on a real Slurm. It submits and cancels jobs,
// so it runs only if SCANEMG_SLURM=1 says that the cluster in reach is one for tests.
func TestSlurm(t *testing.T) {
	if os.Getenv("SCANEMG_SLURM") != "1" {
		t.Skip("set SCANEMG_SLURM=1 if a test cluster is up")
	}
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "slurm"),
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			if config, ok := os.LookupEnv("SLURM_CONF"); ok {
				env.Setenv("SLURM_CONF", config)
			}
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": expectStatus},
	})
}
