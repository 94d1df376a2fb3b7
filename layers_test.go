package scanemg

import (
	"errors"
	"go/build"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// layers is the table of docs/architecture.md.
var layers = []string{
	"dsp", "evaluate", "model", "electrode", "scene", "profile", "detect", "potentials", "acquire", "features",
	"datasets", "estimator", "reconstruct", "classifier", "experiments", "cmd",
}

func TestImportsRunOneWay(t *testing.T) {
	top := func(path string) string {
		first, _, _ := strings.Cut(filepath.ToSlash(path), "/")
		return first
	}
	for i, layer := range layers {
		err := filepath.WalkDir(layer, func(path string, entry fs.DirEntry, err error) error {
			if errors.Is(err, fs.ErrNotExist) {
				return nil
			}
			if err != nil || !entry.IsDir() {
				return err
			}
			pkg, _ := build.ImportDir(path, 0) // a folder without Go files imports nothing
			for _, imported := range pkg.Imports {
				if own, ok := strings.CutPrefix(imported, "github.com/scanemg/scanemg/"); ok && top(own) != "internal" && !slices.Contains(layers[:i+1], top(own)) {
					t.Errorf("%s imports %s", path, own)
				}
			}
			return nil
		})
		if err != nil {
			t.Error(err)
		}
	}
}
