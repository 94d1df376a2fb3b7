package main

import (
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
)

// TestReleasedDefaults makes again what testdata/released/make-files.sh made. Each call is also made with a setting
// a little off its default, which has to be noticed.
func TestReleasedDefaults(t *testing.T) {
	if testing.Short() {
		t.Skip("it simulates 480 units")
	}
	t.Parallel()
	for _, c := range []struct {
		call, file, spoilt string
		compare            func(t *testing.T, released, today string) error
	}{
		{"simulate", "scan.npy", "--needle-z 100.05", sameScan},
		{"generate --units 40", "rich.arrow", "--noise 5.5", sameUnits},
		{"generate --units 200 --features profile", "twenty.csv", "--needle-x 0.01", sameUnits},
	} {
		t.Run(c.file, func(t *testing.T) {
			folder := t.TempDir()
			remake := func(flags string) error {
				orFatal(makeCall(folder, c.call+" --out "+c.file+" "+flags))(t)
				return c.compare(t, filepath.Join("testdata/released/files", c.file), filepath.Join(folder, c.file))
			}
			if err := remake(""); err != nil {
				t.Error(err)
			}
			if remake(c.spoilt) == nil {
				t.Errorf("%s goes unnoticed", c.spoilt)
			}
		})
	}
}

// sameScan allows the error that the solver promises, 0.5% of the peak.
func sameScan(t *testing.T, releasedPath, todayPath string) error {
	read := func(path string) *electrode.Scan { return orFatal(scans.Read(path, scans.Options{}))(t) }
	released, today := read(releasedPath), read(todayPath)
	if today.Grid() != released.Grid() {
		return fmt.Errorf("the grid was %v, and is %v", released.Grid(), today.Grid())
	}
	allowed := 0.005 * released.Peak()
	for sample := range released.Grid().Samples {
		for position, was := range released.Row(sample) {
			is := today.At(sample, position)
			if !(math.Abs(float64(is-was)) <= allowed) {
				return fmt.Errorf("sample %d at position %d was %g µV, and is %g", sample, position, was, is)
			}
		}
	}
	return nil
}

// sameUnits wants the same columns and parameters. A feature may move by a twentieth of its deviation between units.
// A few may move further, as some count turns or follow the largest of several peaks, and so can jump.
func sameUnits(t *testing.T, releasedPath, todayPath string) error {
	const deviations, jumpingShare = 0.05, 0.02
	read := func(path string) *datasets.Table { return orFatal(datasets.Read(path))(t) }
	released, today := read(releasedPath), read(todayPath)
	if today.Rows() != released.Rows() || len(today.Schema.Columns) != len(released.Schema.Columns) {
		return fmt.Errorf("there are %d rows of %d columns", today.Rows(), len(today.Schema.Columns))
	}
	cells, moved := 0, 0
	for c, column := range released.Schema.Columns {
		if today.Schema.Columns[c] != column {
			return fmt.Errorf("column %d was %+v, and is %+v", c, column, today.Schema.Columns[c])
		}
		was, is := make([]float64, released.Rows()), make([]float64, released.Rows())
		for row := range was {
			was[row], is[row] = released.Number(row, c), today.Number(row, c)
		}
		deviation := stat.StdDev(was, nil)
		for row := range was {
			change := math.Abs(is[row] - was[row])
			if column.Role != datasets.Feature && !(change <= 1e-4*deviation) {
				return fmt.Errorf("%s of unit %d was %g, and is %g", column.Name, row, was[row], is[row])
			}
			cells++
			if !(change <= deviations*deviation) {
				moved++
			}
		}
	}
	t.Logf("%d of %d values have moved", moved, cells)
	if float64(moved) > jumpingShare*float64(cells) {
		return fmt.Errorf("%d of %d values have moved", moved, cells)
	}
	return nil
}
