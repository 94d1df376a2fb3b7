//go:build acceptance

package manifest

import (
	"testing"

	"github.com/scanemg/scanemg/datasets/internal/filetest"
	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/internal/testenv"
)

func TestEveryPublicEntryLoads(t *testing.T) {
	for _, c := range []struct {
		set                                  string
		entries, channels, shortest, longest int
		frames                               int // in all, where the set states it
	}{
		{"algiers-needle", 301, 1, 163840, 163841, 0},
		{"force-levels", 139, 8, 200, 800, 0},
		{"myo-armband", 1008, 8, 988, 1006, 1_005_914},
		{"sapsanis-hand", 900, 2, 3000, 3000, 900 * 3000},
	} {
		m, err := Read(testenv.Path(t, "data/"+c.set+"/manifest.csv"))
		filetest.Check(t, err)
		frames := 0
		for i, entry := range m.Entries {
			file, err := m.Load(i)
			filetest.Check(t, err)
			filetest.Check(t, recordings.RequireComplete(file.Channels[0]))
			n := len(file.Channels[0].Samples)
			frames += n
			if len(file.Channels) != c.channels || n < c.shortest || n > c.longest || len(file.Warnings) > 0 {
				t.Errorf("%s: %d channels of %d samples; warnings %q",
					entry.Name(), len(file.Channels), n, file.Warnings)
			}
		}
		if len(m.Entries) != c.entries || c.frames != 0 && frames != c.frames {
			t.Errorf("%s: %d entries, %d frames", c.set, len(m.Entries), frames)
		}
	}
}
