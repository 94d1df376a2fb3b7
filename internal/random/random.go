// Package random hands out seeded streams of random numbers. A stream depends
// only on its key, so results do not depend on workers or shards.
package random

import "math/rand/v2"

// Stream returns the stream of one item, such as a unit or a trial.
// Streams with different purposes are independent, whatever their seed and index.
func Stream(seed uint64, purpose string, index int) *rand.Rand {
	key := mix(seed)
	for i := range len(purpose) {
		key = mix(key ^ uint64(purpose[i]))
	}
	return rand.New(rand.NewPCG(key, mix(key^mix(uint64(index)))))
}

// mix is the SplitMix64 step: a bijection that scatters neighbouring keys.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
