package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
)

func init() {
	families["recursion"] = func() {
		kernel("fourPoles", "(data []float32, rows, stride int, pole float32)", fourPoles)
		kernel("biquad", "(data []float32, rows, stride int, b0, b1, b2, a1, a2 float32)", biquad)
	}
}

func fourPoles(v isa) {
	pole := v.scalar("pole")
	downColumns(v, 4, func(int) column {
		states := v.zeros(4)
		return column{step: func(place Mem, _ rowNumber) {
			var input Op = place
			for _, state := range states {
				VFMADD213PS(input, pole, state)
				input = state
			}
			VMOVUPS(input, place)
		}}
	})
}

func biquad(v isa) {
	b0, b1, b2, a1, a2 := v.scalar("b0"), v.scalar("b1"), v.scalar("b2"), v.scalar("a1"), v.scalar("a2")
	downColumns(v, 4, func(int) column {
		s1, s2 := v.zero(), v.zero()
		return column{step: func(place Mem, _ rowNumber) {
			x := v.load(place)
			y := v.mulAdd(x, b0, s1)
			VADDPS(v.mulAdd(x, b1, s2), s1, s1)
			VFNMADD231PS(a1, y, s1)
			VFMADD231PS(b2, x, s2)
			VFNMADD231PS(a2, y, s2)
			VMOVUPS(y, place)
		}}
	})
}
