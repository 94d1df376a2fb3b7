package simd

import "unsafe"

// Doubles is like Floats, for float64.
func Doubles(n int) []float64 {
	return unsafe.Slice((*float64)(unsafe.Pointer(unsafe.SliceData(Floats(2*n)))), n)
}
