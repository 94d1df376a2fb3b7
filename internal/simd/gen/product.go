package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func init() {
	families["product"] = func() {
		kernel("product",
			"(c, a, b []float32, rows, cols, depth, cStride, aRowStep, aColStep, bStride int, add bool)", product)
	}
}

// product walks c in panels of columns, and each panel in tiles that stay in registers.
func product(v isa) {
	cStride, bStride := inBytes(integer("cStride")), inBytes(integer("bStride"))
	aRowStep, aColStep := inBytes(integer("aRowStep")), inBytes(integer("aColStep"))
	column := GP64() // bytes
	XORQ(column, column)

	tile := func(c, a Register, rows, vectors int) {
		sums := v.zeros(rows * vectors)
		eachSum := func(row Register, visit func(sum VecVirtual, place Mem)) {
			for i := range rows {
				for j := range vectors {
					visit(sums[i*vectors+j], Mem{Base: row, Disp: j * v.bytes})
				}
				ADDQ(cStride, row)
			}
		}
		ifSet("add", func() { eachSum(copyOf(c), func(sum VecVirtual, place Mem) { VMOVUPS(place, sum) }) })

		left := takeRows(a, aRowStep, rows)
		b := address("b")
		ADDQ(column, b)
		repeat(integer("depth"), func() {
			var right []Op
			for j := range vectors {
				right = append(right, Mem{Base: b, Disp: j * v.bytes})
				if rows > 1 {
					right[j] = v.load(right[j])
				}
			}
			for i := range rows {
				factor := v.broadcast(left.row(i))
				for j := range vectors {
					VFMADD231PS(right[j], factor, sums[i*vectors+j])
				}
			}
			ADDQ(bStride, b)
			left.advance(aColStep)
		})
		eachSum(c, func(sum VecVirtual, place Mem) { VMOVUPS(sum, place) })
	}

	widths := map[isa][]int{avx512: {4, 2, 1}, avx2: {2}, neon: {4}}[v] // of a panel, in vectors
	cols := integer("cols")
	// A single row takes a wide tile, as a narrow one has too few sums to keep the processor busy.
	const wide = 8
	several := newLabel("several")
	CMPQ(integer("rows"), U32(1))
	JG(LabelRef(several))
	whileAtLeast(cols, wide*v.lanes, func() {
		c := address("c")
		ADDQ(column, c)
		tile(c, address("a"), 1, wide)
		ADDQ(U32(wide*v.bytes), column)
	})
	Label(several)
	for _, vectors := range widths {
		whileAtLeast(cols, vectors*v.lanes, func() {
			c, a, rows := address("c"), address("a"), integer("rows")
			ADDQ(column, c)
			for _, height := range []int{6, 4, 2, 1} {
				whileAtLeast(rows, height, func() { tile(c, a, height, vectors) })
			}
			ADDQ(U32(vectors*v.bytes), column)
		})
	}
}
