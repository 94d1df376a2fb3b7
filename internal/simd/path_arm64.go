//go:build !purego

package simd

// paths needs no test of the processor, as every arm64 has NEON.
func paths() []Path { return []Path{Portable, NEON} }
