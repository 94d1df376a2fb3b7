// Package digest tells rows of numbers apart by their values, wherever in whichever table they stand.
package digest

import "math"

// Row returns 64 evenly spread bits for a row: FNV-1a over its values, and the last step of SplitMix64.
// Models store such digests, so they never change.
func Row(values []float32) uint64 {
	h := uint64(14695981039346656037)
	for _, value := range values {
		h = (h ^ uint64(math.Float32bits(value+0))) * 1099511628211 // adding zero turns −0 into 0, as text may
		h ^= h >> 32
	}
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}
