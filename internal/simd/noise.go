package simd

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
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
	var room [8*noiseBlock + Lanes]uint32
	words := aligned(room[:])
	for piece := range slices.Chunk(dst, len(words)) {
		count := (len(piece) + noiseBlock - 1) / noiseBlock * noiseBlock
		randomBits(words[:count], state[:])
		addGaussians(piece, words[:count], deviation)
	}
}

// noiseBlock is the number of words that addGaussians takes at once.
const noiseBlock = 8 * Lanes

// randomBitsGo runs a xoshiro128++ generator in each lane.
func randomBitsGo(dst, state []uint32) {
	for lane := range Lanes {
		s0, s1, s2, s3 := state[lane], state[Lanes+lane], state[2*Lanes+lane], state[3*Lanes+lane]
		for i := lane; i < len(dst); i += Lanes {
			dst[i] = bits.RotateLeft32(s0+s3, 7) + s0
			t := s1 << 9
			s2 ^= s0
			s3 ^= s1
			s1 ^= s2
			s0 ^= s3
			s2 ^= t
			s3 = bits.RotateLeft32(s3, 11)
		}
		state[lane], state[Lanes+lane], state[2*Lanes+lane], state[3*Lanes+lane] = s0, s1, s2, s3
	}
}

// addGaussiansGo is the Box-Muller transform of pairs of vectors. The other paths use the words up.
func addGaussiansGo(dst []float32, words []uint32, deviation float32) {
	for pair := 0; pair < len(dst); pair += 2 * Lanes {
		for i := pair; i < pair+Lanes; i++ {
			first, second := words[i], words[i+Lanes]
			uniform := (float32(first>>1) + 0.5) * 0x1p-31
			// The angle covers half a turn, and the spare bit the other half.
			radius := float64(deviation) * math.Sqrt(-2*math.Log(float64(uniform))) * (1 - 2*float64(first&1))
			sin, cos := math.Sincos(float64(int32(second)) * (math.Pi * 0x1p-32))
			dst[i] += float32(radius * cos)
			dst[i+Lanes] += float32(radius * sin)
		}
	}
}
