package kinds

import (
	"path/filepath"
	"testing"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/filetest"
)

func TestKindsOfText(t *testing.T) {
	const matrix = "1,2,3\n4,5,7\n"
	for _, c := range []struct {
		text  string
		hints Hints
		want  Kind
	}{
		{"time_s,emg\n0,1\n0.001,2\n", Hints{}, Recording},
		{"time_ms,-0.05,0,0.05\n0,1,2,3\n0.05,4,5,6\n", Hints{}, Scan},
		{"Time,1 mm,2 mm,4 mm\n0,1,2,3\n0.05,4,5,6\n", Hints{}, Scan},
		{"Time,1 EMG,2 Force,31 Keyboard\n0,1,2,0\n0.05,4,5,0\n", Hints{}, Recording},
		{"time_s,emg\nabout 0,1.5\n0.004,2\n0.008,3\n", Hints{}, Recording},
		{matrix, Hints{}, Recording},
		{matrix, Hints{Positions: true}, Scan},
		{"x,y,z,v\n0.1,0,70,3.5\n", Hints{}, Fibres},
		{"file,label\na.edf,rest\n", Hints{}, Manifest},
		{"n0,r0,v0\n11,0.4,3.5\n", Hints{}, Table},
	} {
		if got := Of(filetest.Write(t, "a.csv", c.text), c.hints); got != c.want {
			t.Errorf("%q is a %s, want a %s", c.text, got, c.want)
		}
	}
}

func TestKindsOfOtherProgramsTables(t *testing.T) {
	for _, c := range []struct {
		columns []string
		hints   Hints
		want    Kind
	}{
		{[]string{"time_s", "emg", "label"}, Hints{}, Recording},
		{[]string{"emg", "time"}, Hints{}, Recording},
		{[]string{"rms", "label", "time"}, Hints{}, Table},
		{[]string{"rms", "duration_ms"}, Hints{}, Table},
		{[]string{"emg"}, Hints{Samples: true}, Recording},
	} {
		var schema datasets.Schema
		for _, name := range c.columns {
			schema.Columns = append(schema.Columns, datasets.Column{Name: name, Type: datasets.Float64})
		}
		for _, name := range []string{"a.arrow", "a.parquet"} {
			path := filepath.Join(t.TempDir(), name)
			filetest.Check(t, datasets.Write(path, datasets.NewTable(schema, 3)))
			if got := Of(path, c.hints); got != c.want {
				t.Errorf("%s with %q is a %s, want a %s", name, c.columns, got, c.want)
			}
		}
	}
}
