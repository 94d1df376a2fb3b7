package experiments

import (
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/scanemg/scanemg/datasets/scans"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/internal/testenv"
	"github.com/scanemg/scanemg/model"
)

// The reference scans were computed by another program, and are named UNIT.ELECTRODE.TISSUE.csv.
func TestTheSolverMatchesTheReferenceScans(t *testing.T) {
	folder := testenv.Path(t, "reference/scans")
	paths, _ := filepath.Glob(filepath.Join(folder, "*.*.*.csv"))
	if len(paths) == 0 {
		t.Fatal("there are no scans in", folder)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			check := func(err error) {
				t.Helper()
				if err != nil {
					t.Fatal(err)
				}
			}
			parts := strings.Split(filepath.Base(path), ".")
			want, err := scans.Read(path, scans.Options{})
			check(err)
			fibres, err := scans.ReadFibres(filepath.Join(folder, parts[0]+".fibres.csv"))
			check(err)
			setup := electrode.DefaultSetup()
			setup.Shape = electrode.Shape(parts[1])
			setup.Tissue, err = model.ParseTissue(parts[2])
			check(err)
			simd.EachPath(func(path simd.Path) {
				solver, err := electrode.NewSolver(setup)
				check(err)
				got, worst := solver.Scan(nil, fibres), 0.0
				for sample := range setup.Grid.Samples {
					for position, value := range want.Row(sample) {
						worst = max(worst, math.Abs(float64(got.At(sample, position)-value)))
					}
				}
				t.Logf("%v: %.3f%% of the peak", path, 100*worst/want.Peak())
				if !(worst <= 0.005*want.Peak()) {
					t.Fail()
				}
			})
		})
	}
}
