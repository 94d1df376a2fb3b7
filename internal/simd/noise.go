package simd

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

//go:generate go run -C gen . noise

// AddNoise adds white Gaussian noise to dst, whose length must be a multiple of 2·Lanes.
// Every path draws the same noise from the same rng, within rounding.
func AddNoise(dst []float32, deviation float32, rng *rand.Rand) {
	if len(dst)%(2*Lanes) != 0 {
		panic("simd: noise comes in pairs of vectors")
	}
	var state [4 * Lanes]uint32
	for i := 0; i < len(state); i += 2 {
		word := rng.Uint64()
		state[i], state[i+1] = uint32(word), uint32(word>>32)
	}
	addNoise(dst, state[:], deviation)
}

// addNoiseGo runs a xoshiro128++ generator in each lane, and takes the Box-Muller transform of pairs of its words.
func addNoiseGo(dst []float32, state []uint32, deviation float32) {
	for lane := range Lanes {
		s0, s1, s2, s3 := state[lane], state[Lanes+lane], state[2*Lanes+lane], state[3*Lanes+lane]
		next := func() uint32 {
			word, t := bits.RotateLeft32(s0+s3, 7)+s0, s1<<9
			s2 ^= s0
			s3 ^= s1
			s1 ^= s2
			s0 ^= s3
			s2 ^= t
			s3 = bits.RotateLeft32(s3, 11)
			return word
		}
		for i := lane; i < len(dst); i += 2 * Lanes {
			first := next()
			uniform := (float32(first>>1) + 0.5) * 0x1p-31
			// The angle covers half a turn, and the spare bit the other half.
			radius := float64(deviation) * math.Sqrt(-2*math.Log(float64(uniform))) * (1 - 2*float64(first&1))
			sin, cos := math.Sincos(float64(int32(next())) * (math.Pi * 0x1p-32))
			dst[i] += float32(radius * cos)
			dst[i+Lanes] += float32(radius * sin)
		}
	}
}
