//go:build acceptance && unix

package main

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// TestDocs runs the shell blocks of each page, in order and in an empty folder. testdata/docs/prelude.sh runs first,
// and then testdata/docs/PAGE.sh if there is one, to make the files that the page takes for granted.
// Sizes are held to sizeLimits, except on the pages that SCANEMG_FULL_SIZE lists, such as "tutorial README".
func TestDocs(t *testing.T) {
	repo := orFatal(filepath.Abs(filepath.Join("..", "..")))(t)
	pages := orFatal(filepath.Glob(filepath.Join(repo, "docs", "*.md")))(t)
	for _, page := range append(pages, filepath.Join(repo, "README.md")) {
		name := strings.TrimSuffix(filepath.Base(page), ".md")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			if err := runPage(t, name, string(orFatal(os.ReadFile(page))(t))); err != nil {
				t.Error(err)
			}
		})
	}
}

func TestFaultsInTheDocsAreNoticed(t *testing.T) {
	for want, page := range map[string]string{
		"unknown flag: --unist":  "```sh\nscanemg generate --unist 5 --out a.csv\ntrue\n```\n",
		"absent.csv":             "1. A step.\n   ```sh\n   scanemg profile absent.csv | cat\n   ```\n",
		"line 2 is a command":    "```\nscanemg recipe\n```\n",
		"no test matches Absent": "```sh\ngo test -run Absent ./model\n```\n",
	} {
		if err := runPage(t, "faulty", page); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func runPage(t *testing.T, name, page string) error {
	script, err := shellBlocks(page)
	if err != nil || strings.TrimSpace(script) == "" {
		return err
	}
	program := "small-scanemg"
	if slices.Contains(strings.Fields(os.Getenv("SCANEMG_FULL_SIZE")), name) {
		program = "scanemg"
	}
	path := filepath.Join(t.TempDir(), name+".md")
	if err := os.WriteFile(path, []byte(script), 0o666); err != nil {
		return err
	}
	ctx, stop := context.WithTimeout(t.Context(), 10*time.Minute)
	defer stop()
	prelude := orFatal(filepath.Abs("testdata/docs/prelude.sh"))(t)
	cmd := exec.CommandContext(ctx, "bash", prelude, program, path)
	cmd.Dir, cmd.WaitDelay = t.TempDir(), time.Second
	cmd.Env = append(os.Environ(), "SCANEMG_CACHE="+cmp.Or(os.Getenv("SCANEMG_CACHE"), t.TempDir()))
	output, err := cmd.CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w, after:\n%s", err, output[max(0, len(output)-2000):])
	}
	return nil
}

var callOfScanemg = regexp.MustCompile(`(^|\$ |\| )(scanemg|go run \./cmd/scanemg) [a-z-]`)

// shellBlocks returns a page with all but its sh and bash blocks left blank, so that lines keep their numbers.
// A command in another kind of block would go untested, and is an error.
func shellBlocks(page string) (string, error) {
	var script strings.Builder
	inBlock, inShell := false, false
	for i, line := range strings.Split(page, "\n") {
		language, isFence := strings.CutPrefix(strings.TrimSpace(line), "```")
		switch {
		case isFence:
			inBlock = !inBlock
			inShell = inBlock && (language == "sh" || language == "bash")
		case inShell:
			script.WriteString(line)
		case inBlock && callOfScanemg.MatchString(strings.TrimSpace(line)):
			return "", fmt.Errorf("line %d is a command, but its block is not marked sh", i+1)
		}
		script.WriteString("\n")
	}
	return script.String(), nil
}
