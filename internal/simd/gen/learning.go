package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func init() {
	families["learning"] = func() {
		kernel("silu", "(x, slopes []float32)", silu)
		kernel("chain", "(gradients, slopes []float32)", chain)
		kernel("adamW", "(weights, mean, square, gradients []float32, meanGain, squareGain, size, keep float32)", adamW)
		kernel("transpose", "(dst, src []float32, rows, cols, dstStride, srcStride int)", transpose)
		kernel("narrow", "(dst []int16, src []float32, scale float32)", narrow)
		kernel("widen", "(dst []float32, src []int16, scale float32)", widen)
	}
}

func silu(v isa) {
	x, slopes := address("x"), address("slopes")
	zero, one := v.zero(), v.load(constant(1))
	forOffsets(inBytes(length("x")), v.bytes, func(offset Register) {
		value := v.load(at(x, offset))
		gate := v.apply(VDIVPS, one, v.add(v.exp(v.min(v.sub(zero, value), constant(20))), one))
		result := v.mul(value, gate)
		VMOVUPS(result, at(x, offset))
		VMOVUPS(v.mulAdd(v.sub(one, gate), result, gate), at(slopes, offset))
	})
}

func chain(v isa) {
	gradients, slopes := address("gradients"), address("slopes")
	forOffsets(inBytes(length("gradients")), v.bytes, func(offset Register) {
		VMOVUPS(v.mul(v.load(at(gradients, offset)), at(slopes, offset)), at(gradients, offset))
	})
}

func adamW(v isa) {
	weights, means, squares, gradients := address("weights"), address("mean"), address("square"), address("gradients")
	meanGain, squareGain, keep := v.scalar("meanGain"), v.scalar("squareGain"), v.scalar("keep")
	halfSize := v.mul(v.scalar("size"), constant(-0.5))
	forOffsets(inBytes(length("weights")), v.bytes, func(offset Register) {
		g, mean, square := v.load(at(gradients, offset)), v.load(at(means, offset)), v.load(at(squares, offset))
		VFMADD231PS(v.sub(g, mean), meanGain, mean)
		VFMADD231PS(v.sub(v.mulAdd(g, g, constant(1e-16)), square), squareGain, square)
		VMOVUPS(mean, at(means, offset))
		VMOVUPS(square, at(squares, offset))
		move := v.mul(v.mul(mean, halfSize), v.twiceRsqrt(square))
		VMOVUPS(v.mulAdd(at(weights, offset), keep, move), at(weights, offset))
	})
}

// transpose works on square blocks, of no more than 8 by 8.
func transpose(v isa) {
	if v == avx512 {
		v = avx2
	}
	side := v.lanes
	dstStride, srcStride := inBytes(integer("dstStride")), inBytes(integer("srcStride"))
	dstColumn, srcRow := address("dst"), address("src")
	shuffle := func(pattern U8, pair [2]VecVirtual) VecVirtual {
		r := v.vector()
		VSHUFPS(pattern, pair[1], pair[0], r)
		return r
	}
	whileAtLeast(integer("rows"), side, func() {
		dst, src := copyOf(dstColumn), copyOf(srcRow)
		whileAtLeast(integer("cols"), side, func() {
			quads := make([]VecVirtual, side) // columns j and any j+4 of the upper four rows, then of any lower four
			row := copyOf(src)
			for half := range side / 4 {
				var low, high [2]VecVirtual
				for pair := range 2 {
					first, second := v.load(Mem{Base: row}), v.load(at(row, srcStride))
					LEAQ(Mem{Base: row, Index: srcStride, Scale: 2}, row)
					low[pair], high[pair] = v.apply(VUNPCKLPS, first, second), v.apply(VUNPCKHPS, first, second)
				}
				for j, pairs := range [][2]VecVirtual{low, high} {
					quads[4*half+2*j] = shuffle(0x44, pairs)
					quads[4*half+2*j+1] = shuffle(0xee, pairs)
				}
			}
			for j, column := range quads {
				if v == avx2 {
					column = YMM()
					VPERM2F128([]U8{0x20, 0x31}[j/4], quads[4+j%4], quads[j%4], column)
				}
				VMOVUPS(column, Mem{Base: dst})
				ADDQ(dstStride, dst)
			}
			ADDQ(U32(4*side), src)
		})
		ADDQ(U32(4*side), dstColumn)
		LEAQ(Mem{Base: srcRow, Index: srcStride, Scale: uint8(side)}, srcRow)
	})
}

func narrow(v isa) {
	dst, src, scale := address("dst"), address("src"), v.scalar("scale")
	forOffsets(inBytes(length("src")), v.bytes, func(offset Register) {
		whole := v.min(v.max(v.mul(scale, at(src, offset)), constant(math.MinInt16)), constant(math.MaxInt16))
		VCVTPS2DQ(whole, whole)
		switch v {
		case avx512:
			VPMOVDW(whole, Mem{Base: dst})
		case neon:
			VPACKSSDW(whole, whole, whole)
			VMOVQ(whole, Mem{Base: dst})
		case avx2:
			upper := XMM()
			VEXTRACTI128(U8(1), whole, upper)
			VPACKSSDW(upper, whole.AsX(), upper)
			VMOVDQU(upper, Mem{Base: dst})
		}
		ADDQ(U32(v.bytes/2), dst)
	})
}

func widen(v isa) {
	dst, src, scale := address("dst"), address("src"), v.scalar("scale")
	forOffsets(inBytes(length("dst")), v.bytes, func(offset Register) {
		values := v.vector()
		VPMOVSXWD(Mem{Base: src}, values)
		VCVTDQ2PS(values, values)
		VMOVUPS(v.mul(values, scale), at(dst, offset))
		ADDQ(U32(v.bytes/2), src)
	})
}
