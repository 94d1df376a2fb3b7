package scans

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/testenv"
)

var smallGrid = electrode.Grid{First: -0.15, Step: 0.05, Positions: 7, Rate: 20_000, Samples: 30}

// bareOptions gives all that a bare matrix of smallGrid lacks.
var bareOptions = Options{Rate: 20_000, Step: 0.05, Unit: "uV"}

func noise(grid electrode.Grid) *electrode.Scan {
	scan, rng := electrode.NewScan(grid), rand.New(rand.NewPCG(1, 2))
	for sample := range grid.Samples {
		for position := range grid.Positions {
			scan.Row(sample)[position] = float32(math.Round(10_000*rng.NormFloat64()) / 100)
		}
	}
	return scan
}

func wantScan(t *testing.T, path string, options Options, want *electrode.Scan) {
	t.Helper()
	got, err := Read(path, options)
	filetest.Check(t, err)
	if got.Grid() != want.Grid() {
		t.Fatalf("got %+v, want %+v", got.Grid(), want.Grid())
	}
	for sample := range want.Grid().Samples {
		if !slices.Equal(got.Row(sample), want.Row(sample)) {
			t.Fatalf("sample %d is %v, want %v", sample, got.Row(sample), want.Row(sample))
		}
	}
}

func TestEveryFormatReadsBack(t *testing.T) {
	for _, grid := range []electrode.Grid{
		smallGrid,
		{First: 0, Step: 1, Positions: 4, Start: 0, Rate: 1000, Samples: 9},
		{First: -2.5, Step: 0.125, Positions: 40, Start: -1.5, Rate: 23437.5, Samples: 6},
		{First: 0.3, Step: 1, Positions: 1, Rate: 30_000, Samples: 50},
	} {
		for _, name := range []string{"a.csv", "a.arrow", "a.npy"} {
			t.Run(fmt.Sprint(name, grid), func(t *testing.T) {
				path := filepath.Join(t.TempDir(), name)
				filetest.Check(t, Write(path, noise(grid)))
				wantScan(t, path, Options{}, noise(grid))
				if !Is(path) {
					t.Error("it is not known for a scan")
				}
			})
		}
	}
}

func TestScansAsPeopleSaveThem(t *testing.T) {
	want := noise(smallGrid)
	for way, table := range map[string]cells{"upright": cellsOf(want), "transposed": cellsOf(want).transposed()} {
		for name, data := range filetest.Forms(t, table.String()) {
			t.Run(way+"/"+name, func(t *testing.T) {
				path := filetest.Write(t, "a.csv", data)
				wantScan(t, path, Options{}, want)
				if !Is(path) {
					t.Error("it is not known for a scan")
				}
			})
		}
	}
}

func TestOtherLayouts(t *testing.T) {
	want := noise(smallGrid)
	c := cellsOf(want)
	count := func(i int, _ string) string { return fmt.Sprint(i) }
	bare, backward := c[1:].withoutTimes(), c.transposed()
	slices.Reverse(backward[1:])
	for name, form := range map[string]struct {
		cells   cells
		options Options
	}{
		"empty corner":           {c.withCell(0, 0, ""), Options{}},
		"corner in words":        {c.withCell(0, 0, "Time (ms)"), Options{}},
		"positions in rows":      {c.transposed().withCell(0, 0, "y_mm"), Options{}},
		"seconds":                {c.transposed().scaledAxis("time_s", "%.5f", 1e-3).transposed(), Options{}},
		"seconds, transposed":    {c.transposed().scaledAxis("time_s", "%.5f", 1e-3), Options{}},
		"seconds without a unit": {c.transposed().scaledAxis("time", "%.5f", 1e-3).transposed(), Options{}},
		"micrometres":            {c.scaledAxis("t", "%.0f um", 1e3), Options{}},
		"y=":                     {c.scaledAxis("t", "y=%.2f", 1), Options{}},
		"needle going in":        {backward.transposed(), Options{}},
		"sample numbers": {
			c.transposed().with(0, count).withCell(0, 0, "sample").transposed(), Options{Rate: 20_000},
		},
		"position numbers": {c.with(0, count).withCell(0, 0, "time"), Options{Step: 0.05}},
		"named positions": {
			c.with(0, func(i int, _ string) string { return fmt.Sprintf("p%d (uV)", i) }).withCell(0, 0, "time_ms"),
			Options{Step: 0.05},
		},
		"bare":                 {bare, bareOptions},
		"bare, transposed":     {bare.transposed(), bareOptions},
		"bare, from pandas":    {append(bare[:1].with(0, count), bare...), bareOptions},
		"wide, from pandas":    {append(bare.transposed()[:1].with(0, count), bare.transposed()...), bareOptions},
		"row numbers in front": {c.withRowNumbers(), Options{}},
		"wide, from R": {
			append(bare.transposed()[:1].with(0, func(i int, _ string) string { return fmt.Sprint("V", i+1) }),
				bare.transposed()...).withRowNumbers(), bareOptions,
		},
		"wide, all numbered": {
			append(bare.transposed()[:1].with(0, count), bare.transposed()...).withRowNumbers(), bareOptions,
		},
		"times only":             {c[1:], bareOptions},
		"times only, transposed": {c[1:].transposed(), Options{Step: 0.05, Unit: "uV"}},
		"positions only":         {c.withoutTimes(), Options{Rate: 20_000, Unit: "uV"}},
		"positions only, turned": {c.withoutTimes().transposed(), bareOptions},
		"zero in the corner":     {c.withCell(0, 0, "0"), Options{Unit: "uV"}},
		"NaN in the corner":      {c.withCell(0, 0, "NaN").transposed(), Options{Unit: "uV"}},
	} {
		t.Run(name, func(t *testing.T) {
			wantScan(t, filetest.Write(t, "a.csv", form.cells.String()), form.options, want)
		})
	}
}

func TestBareMatrixInAnyFormat(t *testing.T) {
	want, recording := noise(smallGrid), &electrode.Recording{}
	for position := range smallGrid.Positions {
		recording.Channels = append(recording.Channels, electrode.Channel{
			Name: fmt.Sprint("p", position), Rate: 20_000, Samples: want.Trace(nil, position),
		})
	}
	for _, name := range []string{"a.csv", "a.wav", "a.npy", "a.arrow"} {
		path := filepath.Join(t.TempDir(), name)
		filetest.Check(t, recordings.Write(path, recording))
		wantScan(t, path, Options{Step: 0.05, Unit: "uV"}, want)
		if Is(path) {
			t.Errorf("the recording %s passes for a scan", name)
		}
	}

	// pandas names the columns of a bare matrix by number.
	for _, matrix := range []cells{cellsOf(want)[1:].withoutTimes(), cellsOf(want)[1:].withoutTimes().transposed()} {
		var schema datasets.Schema
		for i := range matrix[0] {
			schema.Columns = append(schema.Columns, datasets.Column{Name: fmt.Sprint(i), Type: datasets.Float32})
		}
		table := datasets.NewTable(schema, len(matrix))
		for row := range matrix {
			for i, cell := range matrix[row] {
				fmt.Sscan(cell, &table.Float32s(i)[row])
			}
		}
		path := filepath.Join(t.TempDir(), "a.arrow")
		filetest.Check(t, datasets.Write(path, table))
		wantScan(t, path, bareOptions, want)
	}

	for _, name := range []string{"numpy-float32.npy", "numpy-wide.npy", "scipy-struct.mat"} {
		scan, err := Read("../recordings/testdata/"+name, Options{Rate: 2000, Step: 1, Unit: "mV"})
		filetest.Check(t, err)
		if got := fmt.Sprint(scan.Grid().First, scan.Row(1)); got != "-0.5 [30000 -40000]" {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestRowsOverrulesTheShape(t *testing.T) {
	grid := electrode.Grid{First: -0.2, Step: 0.05, Positions: 9, Rate: 20_000, Samples: 4}
	bare, options := cellsOf(noise(grid))[1:].withoutTimes(), bareOptions
	for rows, matrix := range map[string]cells{"samples": bare, "positions": bare.transposed()} {
		options.Rows = rows
		wantScan(t, filetest.Write(t, "a.csv", matrix.String()), options, noise(grid))
	}
}

func TestFaultsOfScans(t *testing.T) {
	c := cellsOf(noise(smallGrid))
	for want, form := range map[string]struct {
		cells   cells
		options Options
	}{
		"line 5, column 3: the value is missing, NaN": {c.withCell(4, 2, "NaN"), Options{}},
		"line 3, column 5: the value is missing":      {c.withCell(4, 2, "").transposed(), Options{}},
		"line 2, column 8: the value is missing":      {c.withCell(1, 7, "inf"), Options{}},
		"line 31, column 8: the value is missing":     {c.withCell(30, 7, ""), Options{}},
		`line 2, column 4: "1.2.3" is not a number`:   {c.withCell(1, 3, "1.2.3"), Options{}},
		"sample 4, position 2: the value is missing":  {c.withCell(4, 2, "NaN")[1:].withoutTimes(), bareOptions},
		"column 3: one of the positions is missing":   {c.withCell(0, 2, "O.1"), Options{}},
		"far beyond any potential":                    {c.withCell(4, 2, "1e30"), Options{}},
		"line 11: the times are not evenly spaced":    {slices.Delete(slices.Clone(c), 10, 11), Options{}},
		"column 5: the positions are not evenly":      {slices.Delete(c.transposed(), 4, 5).transposed(), Options{}},
		"line 31: the last row lacks":                 {append(slices.Clone(c[:30]), c[30][:3]), Options{}},
		"Rate (Hz) Options.Step (mm) Options.Unit":    {c[1:].withoutTimes(), Options{}},
		"a rate of 20000 Hz, not 10000 Hz":            {c, Options{Rate: 10_000}},
		"a step of 0.05 mm, not 0.1 mm":               {c, Options{Step: 0.1}},
		"the rows are samples or positions": {
			cellsOf(noise(electrode.Grid{First: 2, Step: 0.1, Positions: 40, Rate: 1000, Samples: 6})), Options{},
		},
		"no rows of numbers":             {cells{{"time_ms", "left"}}, Options{}},
		"step between positions must be": {c, Options{Step: -1}},
	} {
		_, err := Read(filetest.Write(t, "a.csv", form.cells.String()), form.options)
		filetest.WantError(t, err, want)
	}
}

// The edges of a noise-free scan are smooth, and must not pass for its axes.
func TestReferenceScansAlsoReadBare(t *testing.T) {
	paths, _ := filepath.Glob(testenv.Path(t, "reference/scans/*.point.published.csv"))
	for _, path := range paths {
		want, err := Read(path, Options{})
		filetest.Check(t, err)
		if want.Grid() != electrode.DefaultGrid() {
			t.Errorf("%s: %v", path, want.Grid())
		}
		wantScan(t, filetest.Write(t, "a.csv", cellsOf(want)[1:].withoutTimes().transposed().String()),
			bareOptions, want)
	}
	if len(paths) != 3 {
		t.Errorf("%d scans", len(paths))
	}
}

func FuzzRead(f *testing.F) {
	scan := noise(electrode.Grid{First: -0.1, Step: 0.05, Positions: 6, Rate: 20_000, Samples: 7})
	c := cellsOf(scan)
	for _, table := range []cells{c, c.transposed(), c[1:], c.withCell(0, 0, "0")} {
		f.Add([]byte(table.String()), true)
	}
	for _, format := range []string{"npy", "arrow"} {
		var out bytes.Buffer
		Encode(&out, format, scan)
		f.Add(out.Bytes(), false)
	}
	path := filetest.Write(f, "a", "")
	f.Fuzz(func(t *testing.T, data []byte, bare bool) {
		options := map[bool]Options{true: bareOptions}[bare]
		Is(filetest.Beside(t, path, "a", data))
		if scan, err := Read(path, options); err == nil && !(scan.Peak() < math.Inf(1)) {
			t.Errorf("the peak is %g", scan.Peak())
		}
	})
}
