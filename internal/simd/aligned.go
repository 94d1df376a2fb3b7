package simd

import "unsafe"

// Floats returns n zeros that start on a cache line, so that no vector load or store straddles two.
func Floats(n int) []float32 { return aligned(make([]float32, n+Lanes)) }

// aligned returns the part of some room that starts on a cache line, and is Lanes shorter.
func aligned[T float32 | uint32](room []T) []T {
	skip := int(-uintptr(unsafe.Pointer(&room[0])) / 4 % Lanes)
	end := skip + len(room) - Lanes
	return room[skip:end:end]
}
