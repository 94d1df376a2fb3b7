package main

import (
	"maps"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func init() {
	families["columns"] = func() {
		kernel("extremes", "(high, low, highRow, lowRow, data []float32, rows, stride int)", extremes)
		kernel("crossings", "(first, last, data []float32, rows, stride int, threshold, none float32)", crossings)
		kernel("reversals", "(turned, led []uint64, data []float32, rows, stride int, threshold float32)", reversals)
		kernel("sums", "(down, across, weights, data []float32, rows, stride int)", sums)
		kernel("columnDots", "(dst, data, other []float32, rows, stride int)", columnDots)
		kernel("differences", "(dst, data []float32, rows, stride, step int, middle, last float32)", differences)
	}
}

// tileWidth is the number of columns in a tile.
const tileWidth = 64

// A rowNumber is the current row, as an integer and in each lane.
type rowNumber struct {
	integer Register
	lanes   VecVirtual
}

// A column is the work on one vector's worth of columns.
type column struct {
	step    func(place Mem, row rowNumber)
	results map[string]VecVirtual // stored at the end, in the slice parameters of those names
}

// downColumns runs down the tile given by the parameters data, rows and stride,
// with several vectors side by side so that their chains of steps overlap.
// start gets a vector's offset in a row, in bytes. Each vector keeps so many registers.
func downColumns(v isa, kept int, start func(offset int) column) {
	abreast := 4
	if v == avx2 && kept > 3 { // it has half as many
		abreast = 2
	}
	stride := inBytes(integer("stride"))
	for first := 0; first < 4*tileWidth; first += abreast * v.bytes {
		columns := make([]column, abreast)
		for j := range columns {
			columns[j] = start(first + j*v.bytes)
		}
		data, row := address("data"), rowNumber{GP64(), v.zero()}
		XORQ(row.integer, row.integer)
		repeat(integer("rows"), func() {
			for j, c := range columns {
				c.step(Mem{Base: data, Disp: first + j*v.bytes}, row)
			}
			ADDQ(stride, data)
			INCQ(row.integer)
			VADDPS(constant(1), row.lanes, row.lanes)
		})
		for j, c := range columns {
			for _, name := range slices.Sorted(maps.Keys(c.results)) {
				VMOVUPS(c.results[name], Mem{Base: address(name), Disp: first + j*v.bytes})
			}
		}
	}
}

// setWhere changes the lanes of dst that the mask has set.
func (v isa) setWhere(mask Register, value Op, dst VecVirtual) {
	VMOVAPS(v.choose(mask, value, dst), dst)
}

func extremes(v isa) {
	downColumns(v, 4, func(offset int) column {
		high := v.load(Mem{Base: address("data"), Disp: offset})
		low, highRow, lowRow := v.load(high), v.zero(), v.zero()
		return column{
			step: func(place Mem, row rowNumber) {
				x := v.load(place)
				v.setWhere(v.less(high, x), row.lanes, highRow)
				v.setWhere(v.less(x, low), row.lanes, lowRow)
				VMAXPS(x, high, high)
				VMINPS(x, low, low)
			},
			results: map[string]VecVirtual{"high": high, "low": low, "highRow": highRow, "lowRow": lowRow},
		}
	})
}

func crossings(v isa) {
	threshold := v.scalar("threshold")
	downColumns(v, 2, func(int) column {
		first, last := v.scalar("none"), v.load(constant(-1))
		return column{
			step: func(place Mem, row rowNumber) {
				above := v.less(threshold, v.and(v.load(place), bits(1<<31-1)))
				v.setWhere(above, v.min(first, row.lanes), first)
				v.setWhere(above, row.lanes, last)
			},
			results: map[string]VecVirtual{"first": first, "last": last},
		}
	})
}

func reversals(v isa) {
	turned, led := address("turned"), address("led")
	downColumns(v, 2, func(offset int) column {
		sign, extreme := v.zero(), v.load(Mem{Base: address("data"), Disp: offset})
		return column{step: func(place Mem, row rowNumber) {
			x := v.apply(VXORPS, sign, place)
			v.storeMask(v.less(extreme, x), led, row.integer, offset/4)
			reversed := v.less(v.scalar("threshold"), v.sub(extreme, x))
			v.storeMask(reversed, turned, row.integer, offset/4)
			moved := v.choose(reversed, x, v.max(extreme, x))
			flip := v.where(reversed, bits(1<<31))
			VXORPS(flip, moved, extreme)
			VXORPS(flip, sign, sign)
		}}
	})
}

// storeMask sets the bits of one of some 64-bit words, from a given bit on. A word's masks must come in order.
func (v isa) storeMask(mask, words, index Register, bit int) {
	place := Mem{Base: words, Index: index, Scale: 8, Disp: bit / 8}
	if v == avx512 {
		KMOVW(mask, place)
		return
	}
	set := GP64()
	VMOVMSKPS(mask, set.As32())
	if bit%8 == 0 {
		MOVB(set.As8L(), place)
	} else { // the second half of a byte
		SHLQ(U8(bit%8), set)
		ORB(set.As8L(), place)
	}
}

// sums takes a whole row of the tile at once, so that it passes over the tile only once.
func sums(v isa) {
	const lanes = 16
	data, stride := address("data"), inBytes(integer("stride"))
	across, weights := address("across"), address("weights")
	down := v.zeros(tileWidth / v.lanes)
	repeat(integer("rows"), func() {
		for first := 0; first < lanes; first += v.lanes {
			sum := v.load(Mem{Base: across, Disp: 4 * first})
			for column := first; column < tileWidth; column += lanes {
				x := v.load(Mem{Base: data, Disp: 4 * column})
				VADDPS(x, down[column/v.lanes], down[column/v.lanes])
				VFMADD231PS(Mem{Base: weights, Disp: 4 * column}, x, sum)
			}
			VMOVUPS(sum, Mem{Base: across, Disp: 4 * first})
		}
		ADDQ(stride, data)
		ADDQ(U8(4*lanes), across)
	})
	results := address("down")
	for i, sum := range down {
		VMOVUPS(sum, Mem{Base: results, Disp: i * v.bytes})
	}
}

// sumOfProducts adds up, for each column, the product of the two factors of each place.
func sumOfProducts(v isa, factors func(place Mem) (Op, VecVirtual)) {
	downColumns(v, 1, func(int) column {
		sum := v.zero()
		return column{
			step: func(place Mem, _ rowNumber) {
				a, b := factors(place)
				VFMADD231PS(a, b, sum)
			},
			results: map[string]VecVirtual{"dst": sum},
		}
	})
}

func columnDots(v isa) {
	apart := address("other")
	SUBQ(address("data"), apart)
	sumOfProducts(v, func(place Mem) (Op, VecVirtual) { return place.Idx(apart, 1), v.load(place) })
}

func differences(v isa) {
	step, middle, last := inBytes(integer("step")), v.scalar("middle"), v.scalar("last")
	sumOfProducts(v, func(place Mem) (Op, VecVirtual) {
		difference := v.load(place)
		VFMADD231PS(place.Idx(step, 1), middle, difference)
		VFMADD231PS(place.Idx(step, 2), last, difference)
		return difference, difference
	})
}
