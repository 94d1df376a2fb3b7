//go:build acceptance && unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestInstall runs testdata/install, where scanemg is built and used as by someone without the checkout.
// Nothing comes from the network: this module is served by a git repository that the script makes,
// and the others by the download cache of this machine's modules.
func TestInstall(t *testing.T) {
	repo, err := filepath.Abs(filepath.Join("..", ".."))
	if err != nil {
		t.Fatal(err)
	}
	output, err := exec.Command("go", "env", "GOMODCACHE", "GOCACHE", "GOROOT").Output()
	if err != nil {
		t.Fatal(err)
	}
	folders := strings.Split(string(output), "\n")
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "install"),
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			const module = "github.com/scanemg/scanemg"
			env.Vars = append(env.Vars,
				"REPO="+repo, "PLATFORM="+runtime.GOOS+"/"+runtime.GOARCH,
				"NAME=scanemg-v0.9.9-"+runtime.GOOS+"-"+runtime.GOARCH,
				"HOME="+env.WorkDir, "PATH="+filepath.Join(folders[2], "bin")+":"+os.Getenv("PATH"),
				"GOPROXY=file://"+filepath.Join(folders[0], "cache", "download"),
				"GOPRIVATE="+module, "GOSUMDB=off", "GOTOOLCHAIN=local",
				// With the release's flags, the three builds share their compiled packages.
				"GOCACHE="+folders[1], "GOFLAGS=-trimpath -modcacherw", "CGO_ENABLED=0",
				"GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_NOSYSTEM=1", "GIT_CONFIG_COUNT=1",
				"GIT_CONFIG_KEY_0=url.file://"+filepath.Join(env.WorkDir, "origin.git")+".insteadOf",
				"GIT_CONFIG_VALUE_0=https://"+module)
			return nil
		},
	})
}
