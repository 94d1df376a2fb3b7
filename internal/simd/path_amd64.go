//go:build !purego

package simd

import "golang.org/x/sys/cpu"

// paths honours GODEBUG=cpu.avx512f=off and cpu.avx2=off.
func paths() []Path {
	x86 := &cpu.X86
	switch {
	case !x86.HasAVX2 || !x86.HasFMA:
		return []Path{Portable}
	case x86.HasAVX512F && x86.HasAVX512DQ && x86.HasAVX512BW && x86.HasAVX512VL:
		return []Path{Portable, AVX2, AVX512}
	}
	return []Path{Portable, AVX2}
}
