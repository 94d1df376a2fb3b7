//go:build acceptance

package synth

import (
	"flag"
	"testing"
)

var (
	rigSubjects = flag.Int("rig-subjects", 4, "subjects of each class in TestAssemblingReachesItsFloors")
	rigSeed     = flag.Uint64("rig-seed", 2024, "their seed")
)

func TestAssemblingReachesItsFloors(t *testing.T) {
	var found, right, total, scans, whole, warned, swaps int
	var mean, least float64
	err := Each(t.Context(), DefaultRawScan(),
		Options{Subjects: *rigSubjects, Seed: *rigSeed, Workers: 1}, func(item Item) error {
			s := scoreAssembly(t, item)
			t.Logf("%s: %+v", item.Name, s)
			found, right, total = found+s.found, right+s.right, total+s.total
			scans++
			if scans == 1 || s.gain < least {
				least = s.gain
			}
			mean += s.gain
			if s.found == s.total {
				whole++
			}
			if len(s.warnings) > 0 {
				warned++
			}
			if s.swapSeen {
				swaps++
			}
			return nil
		})
	if err != nil {
		t.Fatal(err)
	}
	mean /= float64(scans)
	recall, precision := float64(right)/float64(total), float64(right)/float64(found)
	t.Logf("of %d discharges %.2f%% are found, and %.2f%% of those found are right", total, 100*recall, 100*precision)
	t.Logf("the error is %.1f dB below a 5-point median's, and at least %.1f dB", mean, least)
	t.Logf("of %d recordings %d have the true count, %d a warning, and %d are refused when swapped",
		scans, whole, warned, swaps)
	if recall < 0.98 || precision < 0.98 || least <= 0 || swaps < scans*9/10 {
		t.Fail()
	}
}
