package datasets

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
)

// otherFiles were saved by testdata/others.py, with pyarrow 24, pandas 3.0 and polars 1.44.
func otherFiles(t testing.TB) []string {
	paths, err := filepath.Glob("testdata/others/*")
	if err != nil || len(paths) == 0 {
		t.Fatal("no files, or", err)
	}
	return paths
}

func TestFilesOfOtherPrograms(t *testing.T) {
	want := map[string]string{
		"count": "200||7", "whole": "-1|1.099511627776e+12|", "single": "1.5||-2", "double": "0.1|0.1|", "flag": "1||0",
		"text": "sano||miopatía", "class": "b|a|b", "list": "[1 2 3 NaN 5 6]", "day": "2024-05-06||2024-05-07",
		"when": "2024-05-06T07:08:09.001Z||1969-01-01T00:00:00Z", "lasted": "1.5||-0.001", "price": "-1.25||300.5",
		"nothing": "||",
	}
	for _, path := range otherFiles(t) {
		table, err := Read(path)
		if err != nil || len(table.Columns) != len(want) {
			t.Errorf("%s: other columns, or %v", path, err)
			continue
		}
		for c, column := range table.Columns {
			got := strings.Join([]string{table.Text(0, c), table.Text(1, c), table.Text(2, c)}, "|")
			got = strings.Replace(got, "1099511627776", "1.099511627776e+12", 1) // pandas has made floats of them
			if column.Type == List {
				got = fmt.Sprint(table.Float32s(c))
			}
			if got != want[column.Name] {
				t.Errorf("%s: %s is %s", path, column.Name, got)
			}
		}
	}
}

func TestDamagedParquetOfOtherProgramsTakesLittleMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("it reads hundreds of files")
	}
	file := filetest.Read(t, "testdata/others/pyarrow-deltas.parquet")
	for i := 0; i < 1000; i += 3 { // the pages
		damaged := bytes.Clone(file)
		copy(damaged[i:], "\xfe\xff\xff\xff\x07")
		if size := filetest.Allocated(func() { _, _ = decode(damaged) }); size > 64<<20 {
			t.Fatalf("damage at byte %d takes %d MB", i, size>>20)
		}
	}
}

func TestTextThatStartsLikeParquet(t *testing.T) {
	table, err := Read(filetest.Write(t, "a.csv", "PAR1,PAR2\n1,2\n"))
	if err != nil || table.Number(0, 1) != 2 {
		t.Error("another table, or", err)
	}
}

func FuzzParquet(f *testing.F) {
	f.Add(bytes.Replace(encodeAs(f, formatParquet, sampleTable(3, 2), 3), []byte("SCANEMG1"), []byte("unsealed"), 1))
	for _, path := range otherFiles(f) {
		if filepath.Ext(path) == ".parquet" {
			f.Add(filetest.Read(f, path))
		}
	}
	f.Fuzz(readToTheLastRow)
}
