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
		doubleKernel("pickDense", "(at []int32, values []float64, marks []uint64, x []float64)", pickDense)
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

// pickDense packs the marked lanes of every vector, with no branch on the marks.
func pickDense(v double) {
	positions, values, marks, x := address("at"), address("values"), address("marks"), address("x")
	count, orders := GP64(), GP64()
	XORQ(count, count)

	// A position is held in both halves of its lane, so that it moves as a value does.
	indices := v.load(table("lanes", 8, func(i int) uint64 { return uint64(i)<<32 | uint64(i) }))
	stride := v.load(bits(uint32(v.width())))
	if v.isa == avx2 {
		LEAQ(table("packings", 16*4, packing), orders)
	}
	whileAtLeast(length("marks"), 1, func() {
		word := GP64()
		MOVQ(Mem{Base: marks}, word)
		for range 64 / v.width() {
			chosen := copyOf(word).(GPVirtual)
			ANDQ(U32(1<<v.width()-1), chosen)
			packed, places := v.load(Mem{Base: x}), v.half()
			if v.isa == avx512 {
				mask, wide := K(), v.vector()
				KMOVB(chosen.As32(), mask)
				VCOMPRESSPD_Z(packed, mask, packed)
				VPCOMPRESSQ_Z(indices, mask, wide)
				VPMOVQD(wide, places)
			} else {
				row, upper := copyOf(chosen), XMM()
				SHLQ(U8(5), row)
				order := v.load(at(orders, row))
				VPERMPS(packed, order, packed)
				wide := v.vector()
				VPERMPS(indices, order, wide)
				VEXTRACTF128(U8(1), wide, upper)
				VSHUFPS(U8(0x88), upper, wide.AsX(), places)
			}
			VMOVUPS(packed, Mem{Base: values, Index: count, Scale: 8})
			VMOVUPS(places, Mem{Base: positions, Index: count, Scale: 4})
			POPCNTQ(chosen, chosen)
			ADDQ(chosen, count)
			VPADDD(stride, indices, indices)
			SHRQ(U8(v.width()), word)
			ADDQ(U32(v.bytes), x)
		}
		ADDQ(U32(8), marks)
	})
}

// packing gives lane i%4 of the permutation that packs the lanes in the mask i/4,
// as the indices of the lane's two halves.
func packing(i int) uint64 {
	skip := i % 4
	for lane := range uint64(4) {
		if i/4>>lane&1 == 1 {
			if skip == 0 {
				return (2*lane+1)<<32 | 2*lane
			}
			skip--
		}
	}
	return 0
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
