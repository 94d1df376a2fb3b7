package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// An isa is one instruction set. Its methods let a kernel be written once for all.
// Those that return a vector leave their operands alone, and work on float32 lanes.
type isa struct {
	name  string
	lanes int // float32 values in a vector
	bytes int
}

var (
	avx512 = isa{"AVX512", 16, 64}
	avx2   = isa{"AVX2", 8, 32}
	neon   = isa{"NEON", 4, 16} // by way of the translator
)

// vector returns a new register.
func (v isa) vector() VecVirtual {
	switch v {
	case avx512:
		return ZMM()
	case avx2:
		return YMM()
	}
	return XMM()
}

func (v isa) zero() VecVirtual {
	r := v.vector()
	VXORPS(r, r, r)
	return r
}

// zeros returns n new registers of zeros.
func (v isa) zeros(n int) []VecVirtual {
	all := make([]VecVirtual, n)
	for i := range all {
		all[i] = v.zero()
	}
	return all
}

// load reads memory, or copies a register.
func (v isa) load(source Op) VecVirtual {
	r := v.vector()
	VMOVUPS(source, r)
	return r
}

// broadcast fills a vector with one value from memory.
func (v isa) broadcast(source Op) VecVirtual {
	r := v.vector()
	VBROADCASTSS(source, r)
	return r
}

// scalar fills a vector with a float32 parameter.
func (v isa) scalar(name string) VecVirtual {
	parameter, err := Param(name).Resolve()
	check(err)
	return v.broadcast(parameter.Addr)
}

var constants = map[uint32]Mem{}

// bits returns a vector in memory with the same 32 bits in each lane.
func bits(pattern uint32) Mem {
	if _, ok := constants[pattern]; !ok {
		constants[pattern] = GLOBL(fmt.Sprintf("x%08x", pattern), RODATA|NOPTR)
		for i := range avx2.bytes / 8 { // see broadcastConstants
			DATA(8*i, U64(uint64(pattern)<<32|uint64(pattern)))
		}
	}
	return constants[pattern]
}

// constant returns a vector in memory with the same number in each lane.
func constant(value float64) Mem { return bits(math.Float32bits(float32(value))) }

// apply returns a op b. Only b may be in memory.
func (v isa) apply(instruction func(...Op), a, b Op) VecVirtual {
	r := v.vector()
	instruction(b, a, r)
	return r
}

func (v isa) add(a, b Op) VecVirtual { return v.apply(VADDPS, a, b) }
func (v isa) sub(a, b Op) VecVirtual { return v.apply(VSUBPS, a, b) }
func (v isa) mul(a, b Op) VecVirtual { return v.apply(VMULPS, a, b) }
func (v isa) min(a, b Op) VecVirtual { return v.apply(VMINPS, a, b) }
func (v isa) max(a, b Op) VecVirtual { return v.apply(VMAXPS, a, b) }
func (v isa) and(a, b Op) VecVirtual { return v.apply(VANDPS, a, b) }

// mulAdd returns a·b + c. Only a and c may be in memory.
func (v isa) mulAdd(a, b, c Op) VecVirtual {
	if v == neon { // which can only add to its destination
		r := v.load(c)
		VFMADD231PS(a, b, r)
		return r
	}
	r := v.load(a)
	VFMADD213PS(c, b, r)
	return r
}

// polynomial returns c[0] + c[1]·x + c[2]·x² and so on.
func (v isa) polynomial(x VecVirtual, c ...float64) VecVirtual {
	return v.polynomials([]VecVirtual{x}, c...)[0]
}

// polynomials is polynomial for several vectors, which go step by step together.
func (v isa) polynomials(xs []VecVirtual, c ...float64) []VecVirtual {
	sums := each(xs, func(int, VecVirtual) VecVirtual { return v.load(constant(c[len(c)-1])) })
	for i := len(c) - 2; i >= 0; i-- {
		for j, x := range xs {
			if v == neon {
				sums[j] = v.mulAdd(sums[j], x, constant(c[i]))
			} else {
				VFMADD213PS(constant(c[i]), x, sums[j])
			}
		}
	}
	return sums
}

// less returns the mask of the lanes where a < b, for choose.
func (v isa) less(a, b Op) Register {
	var mask Register = v.vector()
	if v == avx512 {
		mask = K()
	}
	VCMPPS(U8(0x11), b, a, mask)
	return mask
}

// choose returns then where the mask is set, and otherwise elsewhere. Only then may be in memory.
func (v isa) choose(mask Register, then, otherwise Op) VecVirtual {
	r := v.vector()
	if v == avx512 {
		VBLENDMPS(then, otherwise, mask, r)
	} else {
		VBLENDVPS(mask, then, otherwise, r)
	}
	return r
}

// where returns the value where the mask is set, and zero elsewhere.
func (v isa) where(mask Register, value Op) VecVirtual {
	if v == avx512 {
		return v.choose(mask, value, v.zero())
	}
	return v.and(mask, value)
}
