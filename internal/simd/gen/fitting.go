package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func init() {
	families["fitting"] = func() {
		kernel("dotTile", "(sums, a0, a1, a2, a3, b0, b1, b2 []float32)", dotTile)
		kernel("addLogChebyshevSlopes",
			"(dst, ys, contacts []float32, degrees, stride int, x, y, floor, scale, shift float32)",
			addLogChebyshevSlopes)
	}
}

func dotTile(v isa) {
	left := []Register{address("a0"), address("a1"), address("a2"), address("a3")}
	right := []Register{address("b0"), address("b1"), address("b2")}
	sums := v.zeros(len(left) * len(right))
	forOffsets(inBytes(length("a0")), v.bytes, func(offset Register) {
		var b []VecVirtual
		for _, row := range right {
			b = append(b, v.load(at(row, offset)))
		}
		for i, row := range left {
			a := v.load(at(row, offset))
			for j := range b {
				VFMADD231PS(a, b[j], sums[i*len(b)+j])
			}
		}
	})
	dst := address("sums")
	for i, sum := range sums {
		VMOVUPS(sum, Mem{Base: dst, Disp: i * avx512.bytes})
	}
}

func addLogChebyshevSlopes(v isa) {
	stride, floor := inBytes(integer("stride")), v.scalar("floor")
	dst, ys, contacts := address("dst"), address("ys"), address("contacts")
	whileAtLeast(length("ys"), v.lanes, func() {
		forOffsets(inBytes(length("contacts")), 12, func(offset Register) {
			contact := at(contacts, offset)
			dx := v.sub(v.scalar("x"), v.broadcast(contact))
			dy := v.sub(v.sub(v.scalar("y"), v.broadcast(contact.Offset(4))), Mem{Base: ys})
			r2 := v.mulAdd(dx, dx, v.mul(dy, dy))
			floored := v.less(r2, floor)
			r2 = v.max(r2, floor)
			inverse := v.choose(floored, constant(0), v.apply(VDIVPS, v.load(constant(1)), r2))
			factors := []VecVirtual{v.mul(dx, inverse), v.mul(dy, inverse), v.choose(floored, constant(1), v.zero())}

			t := v.log(r2)
			VFMADD213PS(v.scalar("shift"), v.scalar("scale"), t)
			now := v.broadcast(contact.Offset(8))
			twice, before := v.add(t, t), v.mul(now, t)
			row := copyOf(dst)
			repeat(integer("degrees"), func() {
				place := Mem{Base: row}
				VMOVUPS(v.add(now, place), place)
				for _, factor := range factors {
					ADDQ(stride, row)
					VMOVUPS(v.mulAdd(factor, now, place), place)
				}
				ADDQ(stride, row)
				next := v.load(before)
				VFMSUB231PS(twice, now, next)
				VMOVAPS(now, before)
				VMOVAPS(next, now)
			})
		})
		ADDQ(U32(v.bytes), dst)
		ADDQ(U32(v.bytes), ys)
	})
}
