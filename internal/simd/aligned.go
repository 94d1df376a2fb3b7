package simd

import "unsafe"

// Floats returns n zeros that start on a cache line, so that no vector load or store straddles two.
func Floats(n int) []float32 {
	room := make([]float32, n+Lanes)
	skip := int(-uintptr(unsafe.Pointer(&room[0])) / 4 % Lanes)
	return room[skip : skip+n : skip+n]
}
