package scanemg

import (
	"go/ast"
	"go/build"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/scanemg/scanemg/"

// layers is the table of docs/architecture.md. A package is in the layer whose name is the longest start of its path.
var layers = []string{
	"remedy", "internal", "dsp", "evaluate", "model", "electrode", "scene", "profile", "detect", "potentials",
	"acquire", "internal/report/scanfigure", "features", "datasets", "estimator", "reconstruct",
	"internal/report/fibrereport", "classifier", "experiments", "internal/explorer", "cmd",
}

// physics lists the packages that work on values in memory alone.
var physics = []string{
	"dsp", "dsp/emd", "evaluate", "model", "electrode", "scene", "profile", "detect", "potentials", "features",
}

// layerOf returns the place of a package among the layers, or −1.
func layerOf(path string) int {
	found := -1
	for i, layer := range layers {
		if strings.HasPrefix(path+"/", layer+"/") && (found < 0 || len(layer) > len(layers[found])) {
			found = i
		}
	}
	return found
}

// packages returns those of the module that have more than tests, by their folders.
func packages(t *testing.T) map[string]*build.Package {
	found := map[string]*build.Package{}
	err := filepath.WalkDir(".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || !entry.IsDir() || path == "." {
			return err
		}
		if entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".") {
			return fs.SkipDir
		}
		pkg, _ := build.ImportDir(path, 0) // a folder without Go files is no package
		if len(pkg.GoFiles) > 0 {
			found[filepath.ToSlash(path)] = pkg
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	return found
}

func TestImportsRunOneWay(t *testing.T) {
	for path, pkg := range packages(t) {
		if layerOf(path) < 0 {
			t.Errorf("%s is in no layer", path)
		}
		for _, imported := range pkg.Imports {
			if own, ok := strings.CutPrefix(imported, module); ok && layerOf(own) > layerOf(path) {
				t.Errorf("%s imports %s", path, own)
			}
		}
	}
}

func TestPhysicsLinksNoFileLibrary(t *testing.T) {
	// the first is the standard library
	allowed := regexp.MustCompile(`^([^.]*$|gonum\.org/v1/gonum/|golang\.org/x/sys/)`)
	all := packages(t)
	var follow func(chain []string)
	follow = func(chain []string) {
		for _, imported := range all[chain[len(chain)-1]].Imports {
			if own, ok := strings.CutPrefix(imported, module); ok {
				follow(append(slices.Clip(chain), own))
			} else if !allowed.MatchString(imported) {
				t.Errorf("%s → %s", strings.Join(chain, " → "), imported)
			}
		}
	}
	for _, path := range physics {
		follow([]string{path})
	}
}

func TestLibrariesNameNoFlag(t *testing.T) {
	flag := regexp.MustCompile(`[ (]--[a-z]|^"--[a-z-]+ `)
	for path, pkg := range packages(t) {
		if strings.HasPrefix(path, "cmd/") {
			continue
		}
		for _, name := range pkg.GoFiles {
			files := token.NewFileSet()
			file, err := parser.ParseFile(files, filepath.Join(path, name), nil, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			for node := range ast.Preorder(file) {
				if text, ok := node.(*ast.BasicLit); ok && flag.MatchString(text.Value) {
					t.Errorf("%v names a flag; put the remedy in internal/advice", files.Position(text.Pos()))
				}
			}
		}
	}
}
