//go:build !amd64 || purego

package simd

func bestPath() Path { return Portable }
