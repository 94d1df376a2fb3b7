package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func init() {
	families["filter"] = func() {
		kernel("addColumnFilters",
			"(dst, taps, src []float32, rows, cols, count, dstStride, tapStride, srcStride, step int)",
			addColumnFilters)
		kernel("addScaled", "(dst, src []float32, scale float32)", addScaled)
		kernel("logs", "(x []float32)", logs)
		kernel("fold", "(even, odd, a, b, offsets []float32)", fold)
	}
}

// addColumnFilters takes one vector of several rows at a time, which share the taps.
func addColumnFilters(v isa) {
	dstStride, srcStride := inBytes(integer("dstStride")), inBytes(integer("srcStride"))
	tapStride, step := inBytes(integer("tapStride")), inBytes(integer("step"))
	forOffsets(inBytes(integer("cols")), v.bytes, func(column Register) {
		dst, src, rows := address("dst"), address("src"), integer("rows")
		ADDQ(column, dst)
		ADDQ(column, src)
		for _, height := range []int{9, 3, 1} {
			whileAtLeast(rows, height, func() {
				sums, values, taps := v.zeros(height), takeRows(src, srcStride, height), address("taps")
				repeat(integer("count"), func() {
					tap := v.load(at(taps, column))
					for i, sum := range sums {
						VFMADD231PS(values.row(i), tap, sum)
					}
					ADDQ(tapStride, taps)
					values.advance(step)
				})
				for _, sum := range sums {
					VMOVUPS(v.add(sum, Mem{Base: dst}), Mem{Base: dst})
					ADDQ(dstStride, dst)
				}
			})
		}
	})
}

func fold(v isa) {
	even, odd, as, bs, offsets := address("even"), address("odd"), address("a"), address("b"), address("offsets")
	forOffsets(inBytes(length("even")), v.bytes, func(i Register) {
		a, b, offset := v.load(at(as, i)), v.load(at(bs, i)), v.load(at(offsets, i))
		VMOVUPS(v.add(v.add(a, offset), v.add(b, offset)), at(even, i))
		VMOVUPS(v.sub(a, b), at(odd, i))
	})
}

func logs(v isa) {
	x := address("x")
	forOffsets(inBytes(length("x")), v.bytes, func(i Register) { VMOVUPS(v.log(v.load(at(x, i))), at(x, i)) })
}

func addScaled(v isa) {
	dst, src, scale := address("dst"), address("src"), v.scalar("scale")
	forOffsets(inBytes(length("dst")), v.bytes, func(i Register) {
		VMOVUPS(v.mulAdd(at(src, i), scale, at(dst, i)), at(dst, i))
	})
}
