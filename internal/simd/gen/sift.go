package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func init() {
	families["sift"] = func() {
		doubleKernel("subtractMean", "(x, upper, lower []float64)", subtractMean)
		doubleKernel("markRises", "(rises []uint64, x []float64) int", markRises)
		kernelFor(x86, "listMarks", "(at []int32, marks []uint64)", listMarks)
		doubleKernel("moveMode", "(sum, rest, mode []float64, coarse float64)", moveMode)
	}
}

func subtractMean(v double) {
	x, upper, lower, half := address("x"), address("upper"), address("lower"), v.constant(0.5)
	forOffsets(inDoubleBytes(length("x")), v.bytes, func(offset Register) {
		sum := v.add(v.load(at(upper, offset)), at(lower, offset))
		VFNMADD213PD(at(x, offset), half, sum)
		VMOVUPS(sum, at(x, offset))
	})
}

// compare returns a register with a bit for each lane in which the predicate holds of a and b.
func (v double) compare(predicate U8, a, b Op) GPVirtual {
	lanes := GP64()
	if v.isa == avx512 {
		mask := K()
		VCMPPD(predicate, b, a, mask)
		KMOVB(mask, lanes.As32())
	} else {
		mask := v.vector()
		VCMPPD(predicate, b, a, mask)
		VMOVMSKPD(mask, lanes.As32())
	}
	return lanes
}

func markRises(v double) {
	const equal, greater = 0x00, 0x1e
	rises, x := address("rises"), address("x")
	// The smallest step in each lane is zero if there was a tie.
	smallest, magnitude := v.constant(1), v.broadcast(table("magnitude", 1, func(int) uint64 { return 1<<63 - 1 }))
	zero := v.zero()
	whileAtLeast(length("rises"), 1, func() {
		var sizes []VecVirtual
		for group := range 8 {
			var marks GPVirtual
			for lane := 0; lane < 8; lane += v.width() {
				here := Mem{Base: x, Disp: 8 * (8*group + lane)}
				step := v.sub(v.load(here.Offset(8)), here)
				rising := v.compare(greater, step, zero)
				if lane == 0 {
					marks = rising
					sizes = append(sizes, v.and(step, magnitude))
				} else {
					SHLQ(U8(lane), rising)
					ORQ(rising, marks)
					VMINPD(v.and(step, magnitude), sizes[group], sizes[group])
				}
			}
			MOVB(marks.As8(), Mem{Base: rises, Disp: group})
		}
		for _, size := range sizes[1:] {
			VMINPD(size, sizes[0], sizes[0])
		}
		VMINPD(sizes[0], smallest, smallest)
		ADDQ(U32(8), rises)
		ADDQ(U32(8*64), x)
	})
	Store(v.compare(equal, smallest, zero), ReturnIndex(0))
}

// listMarks packs the places of a vector's worth of marks at a time, with no branch on them.
// NEON has too few lanes for that to pay.
func listMarks(v isa) {
	positions, marks := address("at"), address("marks")
	origin, stride, lists := v.zero(), v.load(bits(uint32(v.lanes))), GP64()
	if v == avx512 {
		VPADDD(table("lanes", 8, func(i int) uint64 { return uint64(2*i+1)<<32 | uint64(2*i) }), origin, origin)
	} else {
		LEAQ(table("lists", 256, setBits), lists)
	}
	whileAtLeast(length("marks"), 1, func() {
		for bit := 0; bit < 64; bit += v.lanes {
			chosen, places := GP64(), v.vector()
			if v == avx512 {
				mask := K()
				MOVWQZX(Mem{Base: marks, Disp: bit / 8}, chosen)
				KMOVW(chosen.As32(), mask)
				VMOVUPS(origin, places) // on some processors packing waits for its destination
				VPCOMPRESSD(origin, mask, places)
			} else {
				MOVBQZX(Mem{Base: marks, Disp: bit / 8}, chosen)
				VPMOVZXBD(Mem{Base: lists, Index: chosen, Scale: 8}, places)
				VPADDD(origin, places, places)
			}
			VMOVUPS(places, Mem{Base: positions})
			POPCNTQ(chosen, chosen)
			LEAQ(Mem{Base: positions, Index: chosen, Scale: 4}, positions)
			VPADDD(stride, origin, origin)
		}
		ADDQ(U32(8), marks)
	})
}

// setBits lists the bits that are set in a byte, one in each byte of the result.
func setBits(mask int) (list uint64) {
	for bit := 7; bit >= 0; bit-- {
		if mask>>bit&1 == 1 {
			list = list<<8 | uint64(bit)
		}
	}
	return list
}

func moveMode(v double) {
	sum, rest, mode := address("sum"), address("rest"), address("mode")
	parameter, err := Param("coarse").Resolve()
	check(err)
	coarse := v.broadcast(parameter.Addr)
	forOffsets(inDoubleBytes(length("mode")), v.bytes, func(offset Register) {
		value := v.load(at(mode, offset))
		VMOVUPS(v.add(v.sub(v.add(value, coarse), coarse), at(sum, offset)), at(sum, offset))
		left := v.sub(v.load(at(rest, offset)), value)
		VMOVUPS(left, at(rest, offset))
		VMOVUPS(left, at(mode, offset))
	})
}
