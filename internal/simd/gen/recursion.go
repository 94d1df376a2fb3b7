package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func init() {
	families["recursion"] = func() {
		kernel("fourPoles", "(data []float32, rows, stride int, pole float32)", fourPoles)
		kernel("biquad", "(data []float32, rows, stride int, b0, b1, b2, a1, a2 float32)", biquad)
	}
}

// tileWidth is the number of columns in a tile.
const tileWidth = 64

// downColumns runs down the tile given by the parameters data, rows and stride,
// with several vectors side by side so that their recursions overlap.
// step gets one vector's place in a row, and its states, which start at zero.
func downColumns(v isa, states int, step func(place Mem, state []VecVirtual)) {
	abreast := 2
	if v == avx512 {
		abreast = 4
	}
	stride := inBytes(integer("stride"))
	for first := 0; first < tileWidth/v.lanes; first += abreast {
		row, all := address("data"), v.zeros(abreast*states)
		repeat(integer("rows"), func() {
			for j := range abreast {
				step(Mem{Base: row, Disp: (first + j) * v.bytes}, all[j*states:][:states])
			}
			ADDQ(stride, row)
		})
	}
}

func fourPoles(v isa) {
	pole := v.scalar("pole")
	downColumns(v, 4, func(place Mem, state []VecVirtual) {
		var input Op = place
		for _, s := range state {
			VFMADD213PS(input, pole, s)
			input = s
		}
		VMOVUPS(input, place)
	})
}

func biquad(v isa) {
	b0, b1, b2, a1, a2 := v.scalar("b0"), v.scalar("b1"), v.scalar("b2"), v.scalar("a1"), v.scalar("a2")
	downColumns(v, 2, func(place Mem, s []VecVirtual) {
		x := v.load(place)
		y := v.mulAdd(x, b0, s[0])
		VADDPS(v.mulAdd(x, b1, s[1]), s[0], s[0])
		VFNMADD231PS(a1, y, s[0])
		VFMADD231PS(b2, x, s[1])
		VFNMADD231PS(a2, y, s[1])
		VMOVUPS(y, place)
	})
}
