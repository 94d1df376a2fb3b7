package datasets

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
)

func save(t testing.TB, name string, table *Table) string {
	path := filepath.Join(t.TempDir(), name)
	filetest.Check(t, Write(path, table))
	return path
}

// wantTable reads a file, and reports whether its checksums hold.
func wantTable(t *testing.T, path string, want *Table) bool {
	t.Helper()
	r, err := Open(path)
	filetest.Check(t, err)
	defer r.Close()
	got, err := r.Table()
	filetest.Check(t, err)
	if got.Settings != nil {
		got.Settings, _ = json.Marshal(got.Settings) // without its indentation
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s:\ngot  %.500s\nwant %.500s", path, fmt.Sprint(*got), fmt.Sprint(*want))
	}
	return r.Checksummed()
}

func TestFilesReadBack(t *testing.T) {
	for _, name := range []string{"a.arrow", "a.csv", "A.CSV"} {
		for _, rows := range []int{0, 1, 20} {
			table := sampleTable(rows, 3)
			if path := save(t, name, table); !wantTable(t, path, table) || !Is(path) {
				t.Errorf("%s is not known for one of ours", name)
			}
		}
	}
}

// Each file was written by the first release that had its format, and must open in every later one.
func TestFormat1(t *testing.T) {
	for _, name := range []string{"format1.arrow", "format1.csv", "format1.parquet"} {
		if !wantTable(t, filepath.Join("testdata", name), sampleTable(9, 2)) {
			t.Errorf("the checksums of %s do not hold", name)
		}
	}
}

func TestNewerFormatIsRefused(t *testing.T) {
	path := save(t, "a.csv", sampleTable(1, 1))
	filetest.Beside(t, path, "a.csv.json", `{"version": 2, "columns": 7}`)
	_, err := Open(path)
	filetest.WantError(t, err, "format version 2", "update scanemg")

	file := bytes.Replace(encode(t, sampleTable(1, 1), 1), []byte("SCANEMG1"), []byte("unsealed"), 1)
	_, err = decode(bytes.ReplaceAll(file, []byte("\x01\x00\x00\x001\x00"), []byte("\x01\x00\x00\x002\x00")))
	filetest.WantError(t, err, "format version 2")
}

func TestCSVKeepsFormulasAsText(t *testing.T) {
	text := string(filetest.Read(t, save(t, "a.csv", sampleTable(2, 1))))
	if !strings.Contains(text, ",'=peak,") || !strings.Contains(text, ",'=1+1,") {
		t.Error(text)
	}
}

func TestCSVAsPeopleSaveIt(t *testing.T) {
	table := NewTable(Schema{Kind: "test", Columns: []Column{
		{Name: "unit", Type: Integer}, {Name: "peak", Role: Feature, Type: Float32},
		{Name: "label", Type: Text}, {Name: "scan", Type: List, Size: 2},
	}}, 0)
	table.AppendRows([]float32{1.5, 2, -3.25, 1000.5, 0.125, 7, 9, 8, 7.5})
	copy(table.Texts(2), []string{"sano", "miopatía", "sano"})
	path := save(t, "a.csv", table)
	clean := string(filetest.Read(t, path))
	forms := filetest.Forms(t, clean)
	forms["capitals"] = []byte(strings.Replace(clean,
		"unit,peak,label,scan[0],scan[1]", "UNIT,Peak,Label,Scan[0],Scan[1]", 1))
	for name, data := range forms {
		t.Run(name, func(t *testing.T) {
			if wantTable(t, filetest.Beside(t, path, "a.csv", data), table) != (name == "clean" || name == "gzip") {
				t.Error("the checksum is wrong about whether the file has changed")
			}
		})
	}
}

func TestTruncatedCSVIsRefused(t *testing.T) {
	path := save(t, "a.csv", sampleTable(2, 1))
	data := filetest.Read(t, path)
	for size := bytes.IndexByte(data, '\n'); size < len(data)-1; size++ {
		_, err := Read(filetest.Beside(t, path, "a.csv", data[:size]))
		if err == nil || !strings.Contains(err.Error(), "truncated") {
			t.Errorf("%q: %v", data[:size], err)
		}
	}
}

func TestCSVThatWasFilteredInPlace(t *testing.T) {
	table := NewTable(Schema{Kind: "test",
		Columns: []Column{{Name: "unit", Role: Group, Type: Integer}, {Name: "x", Role: Feature, Type: Float32}}}, 4)
	copy(table.Integers(0), []int64{0, 1, 2, 3})
	path := save(t, "a.csv", table)
	for _, text := range []string{"unit,x\n0,0\n2,0\n", "unit,x\n0,0.0\n1,0.0\n2,0.0"} {
		got, err := Read(filetest.Beside(t, path, "a.csv", text))
		if err != nil || got.Kind != "test" || got.Rows() != strings.Count(text, ",")-1 {
			t.Errorf("%q: another table, or %v", text, err)
		}
	}
}

func TestSettingsThatAreNotTheTables(t *testing.T) {
	path := save(t, "a.csv", sampleTable(9, 1))
	want := NewTable(Schema{Columns: []Column{{Name: "x", Type: Float64}, {Name: "y", Type: Text}}}, 1)
	want.Float64s(0)[0], want.Texts(1)[0] = 1.5, "a"
	filetest.Beside(t, path, "a.csv", "x,y\n1.5,a\n")
	for _, settings := range [][]byte{filetest.Read(t, path+".json"), []byte(`{"device": "Myo"}`)} {
		filetest.Beside(t, path, "a.csv.json", settings)
		if wantTable(t, path, want) || Is(path) {
			t.Errorf("%.40s was taken for the table's settings", settings)
		}
	}
	filetest.Beside(t, path, "a.csv.json", `{"version": 1, "colu`)
	_, err := Read(path)
	filetest.WantError(t, err, "a.csv.json are damaged")
}

func TestFaultsOfText(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\n" + strings.Repeat("1.5,2\n", 30) + "1,2x\n": `line 32, column b: "2x" is not a number`,
		"a,a\n1.5,2\n":   `two columns are named "a"`,
		"a,b\n1.5,2,3\n": "line 2: there are 3 cells",
		"\x00\x01\x02":   "neither an Arrow IPC file, nor Parquet, nor a table",
		"":               "empty",
	} {
		_, err := Read(filetest.Write(t, "a.csv", text))
		filetest.WantError(t, err, "a.csv: ", want)
	}
}

func TestDiscardLeavesNothing(t *testing.T) {
	folder, table := t.TempDir(), sampleTable(3, 1)
	w, err := Create(filepath.Join(folder, "a.csv"), table.Schema)
	filetest.Check(t, err)
	filetest.Check(t, w.Write(table))
	w.Discard()
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%s is left", left[0].Name())
	}
}

func FuzzText(f *testing.F) {
	f.Add(filetest.Read(f, "testdata/format1.csv"), filetest.Read(f, "testdata/format1.csv.json"))
	f.Add([]byte("a;b\n1,5;x\n"), []byte{})
	f.Fuzz(func(t *testing.T, text, settings []byte) {
		s, _ := parseSidecar(settings)
		if r, err := openText(text, s); err == nil {
			if table, err := r.Table(); err != nil || table.Rows() != r.Rows() {
				t.Errorf("a table opened and cannot be read: %v", err)
			}
		}
	})
}
