package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error { _, err := io.WriteString(w, s); return err }
}

func wantFiles(t *testing.T, folder string, want map[string]string) {
	t.Helper()
	entries, _ := os.ReadDir(folder)
	if len(entries) != len(want) {
		t.Errorf("the folder holds %v, want %v", entries, want)
	}
	for name, content := range want {
		if got, _ := os.ReadFile(filepath.Join(folder, name)); string(got) != content {
			t.Errorf("%s holds %q, want %q", name, got, content)
		}
	}
}

func TestAFailedWriteKeepsTheEarlierFile(t *testing.T) {
	folder := t.TempDir()
	path := filepath.Join(folder, "a")
	if err := Write(path, text("old")); err != nil {
		t.Fatal(err)
	}
	err := Write(path, func(w io.Writer) error {
		w.Write(make([]byte, 1<<17))
		return io.ErrUnexpectedEOF
	})
	if !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v", err)
	}
	wantFiles(t, folder, map[string]string{"a": "old"})
}

func TestASetAppearsTogetherOrNotAtAll(t *testing.T) {
	for _, commit := range []bool{false, true} {
		root := t.TempDir()
		folder := filepath.Join(root, "new", "deep")
		var set Set
		err := errors.Join(set.Folder(folder),
			set.Write(filepath.Join(folder, "a"), text("1")),
			set.Write(filepath.Join(folder, "b"), text("2")))
		if err != nil {
			t.Fatal(err)
		}
		if !commit {
			set.Discard()
			wantFiles(t, root, nil)
			continue
		}
		if err := set.Commit(); err != nil {
			t.Fatal(err)
		}
		wantFiles(t, folder, map[string]string{"a": "1", "b": "2"})
	}
}

func TestCheckNamesTheCause(t *testing.T) {
	folder := t.TempDir()
	input := filepath.Join(folder, "in")
	if err := Write(input, text("x")); err != nil {
		t.Fatal(err)
	}
	for output, want := range map[string]string{
		folder:                             "is a folder",
		filepath.Join(folder, "no", "out"): "there is no folder",
		folder + "/./in":                   "would replace the input",
	} {
		if err := Check(output, input); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("Check(%s) = %v, want %q", output, err, want)
		}
	}
	wantFiles(t, folder, map[string]string{"in": "x"})
}
