//go:build acceptance

package studies

import (
	"testing"

	"github.com/scanemg/scanemg/internal/testenv"
)

func TestSurfaceStudiesOnPublicRecordings(t *testing.T) {
	hands := Options{Seed: 1, Manifest: testenv.Path(t, "data/sapsanis-hand/manifest.csv")}
	expectFailures(t, runNamed(t, "channels", hands), 4)
	expectFailures(t, runNamed(t, "kernels", hands), 2)
	expectFailures(t, runNamed(t, "selection", hands), 8, "ReliefF keeps MAV")
	forces := Options{Seed: 1, Manifest: testenv.Path(t, "data/force-levels/manifest.csv")}
	expectFailures(t, runNamed(t, "force-levels", forces), 6, "as published", "single other person")
}
