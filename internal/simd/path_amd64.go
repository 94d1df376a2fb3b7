//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// bestPath honours GODEBUG=cpu.avx512f=off and cpu.avx2=off.
func bestPath() Path {
	x86 := &cpu.X86
	switch {
	case !x86.HasAVX2 || !x86.HasFMA:
		return Portable
	case x86.HasAVX512F && x86.HasAVX512DQ && x86.HasAVX512BW && x86.HasAVX512VL:
		return AVX512
	}
	return AVX2
}
