//go:build acceptance

package main

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/scanemg/scanemg/internal/report/browser"
)

// TestReportsInABrowser runs testdata/browser. There "browse FILE N" opens a report in headless Chromium,
// on a desktop and on a phone, and expects N figures or more, no request, and no label out of place.
func TestReportsInABrowser(t *testing.T) {
	ctx, stop := context.WithTimeout(context.Background(), 9*time.Minute)
	t.Cleanup(stop)
	chromium, err := browser.Start(ctx, t.TempDir())
	if errors.Is(err, browser.ErrNotInstalled) && os.Getenv("CI") == "" {
		t.Skip(err)
	} else if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { chromium.Close() })

	browse := func(ts *testscript.TestScript, negated bool, args []string) {
		if negated || len(args) != 2 {
			ts.Fatalf("usage: browse FILE FIGURES")
		}
		least, err := strconv.Atoi(args[1])
		ts.Check(err)
		for _, width := range []int{1100, 390} {
			page, err := chromium.Open(ts.MkAbs(args[0]), width)
			ts.Check(err)
			if page.Figures < least || len(page.Faults) > 0 {
				ts.Fatalf("at %d pixels there are %d figures, and these faults:\n%s",
					width, page.Figures, strings.Join(page.Faults, "\n"))
			}
		}
	}
	testscript.Run(t, testscript.Params{
		Dir:                 filepath.Join("testdata", "browser"),
		RequireExplicitExec: true,
		Cmds:                map[string]func(*testscript.TestScript, bool, []string){"browse": browse},
	})
}
