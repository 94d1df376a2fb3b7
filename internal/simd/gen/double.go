package main

import (
	"fmt"
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A double is an instruction set whose arithmetic works on float64 lanes.
type double struct{ isa }

// doubleKernel is kernel for float64 lanes.
func doubleKernel(name, signature string, body func(v double)) {
	kernel(name, signature, func(v isa) { body(double{v}) })
}

func (v double) width() int { return v.lanes / 2 }

func (v double) add(a, b Op) VecVirtual { return v.apply(VADDPD, a, b) }
func (v double) sub(a, b Op) VecVirtual { return v.apply(VSUBPD, a, b) }
func (v double) mul(a, b Op) VecVirtual { return v.apply(VMULPD, a, b) }
func (v double) div(a, b Op) VecVirtual { return v.apply(VDIVPD, a, b) }

func (v double) broadcast(source Op) VecVirtual {
	r := v.vector()
	if v.isa == neon {
		VMOVDDUP(source, r)
	} else {
		VBROADCASTSD(source, r)
	}
	return r
}

// constant returns a new register with the same number in each lane.
func (v double) constant(value float64) VecVirtual {
	return v.broadcast(table(fmt.Sprintf("x%016x", math.Float64bits(value)), 1, func(int) uint64 {
		return math.Float64bits(value)
	}))
}

// half returns a new register of half the width or the least, as for one int32 a lane.
func (v double) half() VecVirtual {
	if v.isa == avx512 {
		return YMM()
	}
	return XMM()
}

// inDoubleBytes turns a count of float64 values into bytes, in place.
func inDoubleBytes(count Register) Register {
	SHLQ(U8(3), count)
	return count
}

var tables = map[string]Mem{}

// table returns n words in memory, which are written when the name is first used.
func table(name string, n int, word func(i int) uint64) Mem {
	if _, ok := tables[name]; !ok {
		tables[name] = GLOBL(name, RODATA|NOPTR)
		for i := range n {
			DATA(8*i, U64(word(i)))
		}
	}
	return tables[name]
}
