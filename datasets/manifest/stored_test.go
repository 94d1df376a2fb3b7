package manifest

import (
	"path/filepath"
	"testing"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/filetest"
)

func TestManifestsInArrowAndParquet(t *testing.T) {
	beside := folder(t)
	for text, want := range map[string]string{
		"File,label,side,Patient,rate,age\n" +
			"a.csv,=a,L,7,2.5,40\n": "a.csv =a L [{left  2.5 [1 2 3 4]} {right  2.5 [5 6 7 8]}]",
		"file,label,rms\nelsewhere.csv,a,0.3\n":     "",
		"file,label,a,b,c,d,e\na.csv,a,1,2,3,4,5\n": "",
	} {
		table, err := datasets.Read(filetest.Beside(t, beside, "m.csv", text))
		filetest.Check(t, err)
		for _, name := range []string{"m.arrow", "m.parquet"} {
			path := filepath.Join(filepath.Dir(beside), name)
			filetest.Check(t, datasets.Write(path, table))
			if Is(path) != (want != "") {
				t.Fatalf("%s of %q is taken for another kind", name, text)
			}
			if want == "" {
				continue
			}
			m, err := Read(path)
			filetest.Check(t, err)
			if got := spell(t, m); got != want || m.Entries[0].Subject != "7" {
				t.Errorf("%s gives %s of subject %q", name, got, m.Entries[0].Subject)
			}
		}
	}
}

func TestEncodingColumn(t *testing.T) {
	path := filetest.Beside(t, folder(t), "b.csv", "\xe1\xe9\xe3\xe5\xf0\xf3\n1\n2\n")
	m, err := Read(filetest.Beside(t, path, "m.csv", "file,label,encoding\nb.csv,a,koi8-r\nb.csv,a,windows-1251\n"))
	filetest.Check(t, err)
	if got := spell(t, m); got != "b.csv a  [{АИЦЕПС  0 [1 2]}]\nb.csv a  [{бйгеру  0 [1 2]}]" {
		t.Error(got)
	}
}
