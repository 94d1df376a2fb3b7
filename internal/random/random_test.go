package random

import "testing"

func TestEachKeyHasItsOwnRepeatableStream(t *testing.T) {
	seen := map[uint64]bool{}
	for seed := range uint64(20) {
		for _, purpose := range []string{"", "unit", "noise"} {
			for index := range 20 {
				first := Stream(seed, purpose, index).Uint64()
				if seen[first] || first != Stream(seed, purpose, index).Uint64() {
					t.Fatalf("stream (%d, %q, %d) is shared or not repeatable", seed, purpose, index)
				}
				seen[first] = true
			}
		}
	}
}
