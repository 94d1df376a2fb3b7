package scans

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/testenv"
	"github.com/scanemg/scanemg/model"
)

// casesGrid is that of the files that testdata/make_cases.py makes.
var casesGrid = electrode.Grid{Rate: 20000, Samples: 8, First: -0.05, Step: 0.05, Positions: 3}

func TestCasesThatNumPySaved(t *testing.T) {
	for name, units := range map[string]int{"cases": 2, "fortran": 2, "transposed": 2, "single": 1} {
		cases, err := ReadCases("testdata/"+name+".npz", casesGrid)
		if err != nil || len(cases) != units {
			t.Fatalf("%s gives %d cases: %v", name, len(cases), err)
		}
		for unit, c := range cases {
			if c.Grid() != casesGrid || c.At(7, 2) != float32(100*unit+72) || c.At(1, 0) != float32(100*unit+10) ||
				c.Truth[model.V0] != []float64{3.5, 5.2}[unit] || c.Truth[model.CoV] != []float64{0.03, 0.08}[unit] {
				t.Errorf("%s, %s: %v, with the last row %v", name, c.Name, c.Truth, c.Row(7))
			}
		}
	}
}

// casesFolder holds a.csv, which is a scan, and the given files.
func casesFolder(t *testing.T, files map[string]string) string {
	folder := t.TempDir()
	if err := Write(filepath.Join(folder, "a.csv"), electrode.NewScan(casesGrid)); err != nil {
		t.Fatal(err)
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func TestCasesInAFolder(t *testing.T) {
	folder := casesFolder(t, map[string]string{"truth.csv": "\ufeffFile;N0;r0 (mm);note\r\na.csv;12;0,5;x\r\n"})
	cases, err := ReadCases(folder, electrode.DefaultGrid())
	if err != nil {
		t.Fatal(err)
	}
	c := cases[0]
	if len(c.Truth) != 2 || c.Truth[model.R0] != 0.5 || !c.Grid().Matches(casesGrid) || len(c.Paths) != 2 {
		t.Errorf("got %+v", c)
	}
}

func TestFaultyCasesAreNamed(t *testing.T) {
	listed := func(text string) string { return casesFolder(t, map[string]string{"truth.csv": text}) }
	for want, path := range map[string]string{
		"no array named parameters":         "testdata/unnamed.npz",
		"scan 2, sample 3, position 2":      "testdata/nan.npz",
		"name the one to read":              "testdata",
		"damaged or truncated":              casesFolder(t, map[string]string{"cut.npz": "PK\x03\x04"}),
		"no table of its scans":             listed("file,label\na.csv,x\n"),
		"gives no parameter":                filepath.Join(listed("file,label\na.csv,x\n"), "truth.csv"),
		"holds no scans":                    listed("file,n0\n"),
		"line 2: n0 is empty":               listed("file,n0,v0\na.csv,,3\n"),
		"absent.csv":                        listed("file,n0\nabsent.csv,3\n"),
		"is in another unit":                listed("file,r0 (cm)\na.csv,3\n"),
		"neither holds scans nor lists the": filepath.Join(listed("n0,v0\n1,2\n"), "truth.csv"),
	} {
		if _, err := ReadCases(path, casesGrid); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	_, err := ReadCases("testdata/cases.npz", electrode.DefaultGrid())
	if err == nil || !strings.Contains(err.Error(), "has the shape [2 8 3]") {
		t.Errorf("another grid gives %v", err)
	}
}

func TestCasesOfAnotherSimulator(t *testing.T) {
	cases, err := ReadCases(testenv.Path(t, "reference/outside"), electrode.DefaultGrid())
	if err != nil || len(cases) != 60 {
		t.Fatalf("%d cases: %v", len(cases), err)
	}
	fibres := 0.0
	for _, c := range cases {
		fibres += c.Truth[model.N0]
	}
	if fibres != 708 {
		t.Errorf("the units have %g fibres, and their source lists 708", fibres)
	}
}

// FuzzCases changes the arrays inside a sound archive, whose checksums would otherwise stop every change.
func FuzzCases(f *testing.F) {
	for _, name := range []string{"cases", "fortran", "single"} {
		archive, err := zip.OpenReader("testdata/" + name + ".npz")
		if err != nil {
			f.Fatal(err)
		}
		stack, _ := fs.ReadFile(archive, "scans.npy")
		parameters, _ := fs.ReadFile(archive, "parameters.npy")
		archive.Close()
		f.Add(stack, parameters)
	}
	f.Fuzz(func(t *testing.T, stack, parameters []byte) {
		var archive bytes.Buffer
		w := zip.NewWriter(&archive)
		for name, data := range map[string][]byte{"scans.npy": stack, "parameters.npy": parameters} {
			file, _ := w.CreateHeader(&zip.FileHeader{Name: name})
			file.Write(data)
		}
		w.Close()
		cases, _ := parseArchive(archive.Bytes(), casesGrid)
		for _, c := range cases {
			if c.Grid() != casesGrid || !(c.Peak() <= maxMicrovolts) {
				t.Errorf("%s has %v, and a peak of %g", c.Name, c.Grid(), c.Peak())
			}
		}
	})
}
