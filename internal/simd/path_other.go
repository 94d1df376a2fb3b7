//go:build (!amd64 && !arm64) || purego

package simd

func paths() []Path { return []Path{Portable} }
