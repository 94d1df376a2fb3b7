package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func init() {
	families["spline"] = func() {
		doubleKernel("fitSpline", "(work []float64, at []int32, values []float64)", fitSpline)
		doubleKernel("samplePieces",
			"(dst, work []float64, at []int32, values []float64, from, spacing int) int", samplePieces)
	}
}

// The layout of a spline's work space, as in ../spline.go.
const (
	splineMargin = 8
	splineStride = 256 + 3*splineMargin

	linearRow, squareRow, cubeRow = 0, 1, 2
	gapRow, secantRow             = 6, 7
)

// splineCell addresses a row's value for the knot shift places after the one at offset bytes.
func splineCell(work, offset Register, row, shift int) Mem {
	return at(work, offset).Offset(8 * (row*splineStride + splineMargin + shift))
}

// An equationRows names the rows that hold, for each knot, the equation
// slope = constant + left·(an earlier slope) + right·(a later slope).
type equationRows struct{ constant, left, right int }

func fitSpline(v double) {
	work, positions, values := address("work"), address("at"), address("values")
	size := inDoubleBytes(length("at"))
	one := v.constant(1)
	eachKnot := func(body func(cell func(row, shift int) Mem, offset Register)) {
		forOffsets(size, v.bytes, func(offset Register) {
			body(func(row, shift int) Mem { return splineCell(work, offset, row, shift) }, offset)
		})
	}

	eachKnot(func(cell func(row, shift int) Mem, offset Register) {
		whole, gap := v.half(), v.vector()
		VMOVDQU(Mem{Base: positions, Disp: 4}, whole)
		VPSUBD(Mem{Base: positions}, whole, whole)
		VCVTDQ2PD(whole, gap)
		VMOVUPS(gap, cell(gapRow, 0))
		VMOVUPS(v.div(v.sub(v.load(at(values, offset).Offset(8)), at(values, offset)), gap), cell(secantRow, 0))
		ADDQ(U32(v.bytes/2), positions)
	})

	// An endless level piece beyond each end turns the usual equation into that of a natural end.
	endless, zero, start := v.constant(1e30), v.zero(), GP64()
	XORQ(start, start)
	VMOVSD(endless.AsX(), splineCell(work, start, gapRow, -1))
	VMOVUPS(endless, splineCell(work, size, gapRow, -1))
	VMOVUPS(zero, splineCell(work, size, secantRow, -1))

	from, to := equationRows{linearRow, squareRow, cubeRow}, equationRows{3, 4, 5}
	// The rounds read just past the last knot, where an earlier fit left its numbers.
	for row := range gapRow {
		for shift := 0; shift < 2*splineMargin; shift += v.width() {
			VMOVUPS(zero, splineCell(work, size, row, shift))
		}
	}
	minusHalf, minusThree := v.constant(-0.5), v.constant(-3)
	eachKnot(func(cell func(row, shift int) Mem, _ Register) {
		gap := v.load(cell(gapRow, 0))
		left := v.mul(v.div(gap, v.add(gap, cell(gapRow, -1))), minusHalf)
		right := v.sub(minusHalf, left)
		sum := v.mul(left, cell(secantRow, -1))
		VFMADD231PD(cell(secantRow, 0), right, sum)
		VMOVUPS(v.mul(sum, minusThree), cell(from.constant, 0))
		VMOVUPS(left, cell(from.left, 0))
		VMOVUPS(right, cell(from.right, 0))
	})

	// Each round puts the neighbours' equations into a knot's own, which doubles
	// the distance to the slopes in it and at least squares their weight.
	const lastReach = 8
	for reach := 1; reach <= lastReach; reach *= 2 {
		eachKnot(func(cell func(row, shift int) Mem, _ Register) {
			left, right := v.load(cell(from.left, 0)), v.load(cell(from.right, 0))
			pivot, sum := v.load(one), v.load(cell(from.constant, 0))
			VFNMADD231PD(cell(from.right, -reach), left, pivot)
			VFNMADD231PD(cell(from.left, reach), right, pivot)
			VFMADD231PD(cell(from.constant, -reach), left, sum)
			VFMADD231PD(cell(from.constant, reach), right, sum)
			scale := v.div(one, pivot)
			VMOVUPS(v.mul(sum, scale), cell(to.constant, 0))
			if reach < lastReach {
				VMOVUPS(v.mul(v.mul(left, cell(from.left, -reach)), scale), cell(to.left, 0))
				VMOVUPS(v.mul(v.mul(right, cell(from.right, reach)), scale), cell(to.right, 0))
			}
		})
		from, to = to, from
	}

	eachKnot(func(cell func(row, shift int) Mem, _ Register) {
		secant, inverse := v.load(cell(secantRow, 0)), v.div(one, cell(gapRow, 0))
		lag := v.sub(secant, cell(linearRow, 0))
		bend := v.sub(v.sub(v.load(cell(linearRow, 1)), secant), lag)
		VMOVUPS(v.mul(v.sub(lag, bend), inverse), cell(squareRow, 0))
		VMOVUPS(v.mul(v.mul(bend, inverse), inverse), cell(cubeRow, 0))
	})
}

// samplePieces writes whole vectors, and lets each piece overwrite the excess of
// the one before. It writes enough at once that most pieces take one step, as a
// mispredicted branch costs more than a few vectors.
func samplePieces(v double) {
	dst, work, positions, values := address("dst"), address("work"), address("at"), address("values")
	position, limit, pieces, spacing := integer("from"), length("dst"), length("at"), integer("spacing")
	DECQ(pieces)
	ADDQ(position, limit)
	SUBQ(inDoubleBytes(copyOf(position)), dst)
	piece, stop := GP64(), GP64()
	XORQ(piece, piece)

	ramp := v.load(table("ramp", 8, func(i int) uint64 { return math.Float64bits(float64(i)) }))
	width := v.constant(float64(v.width()))
	into, scalar := copyOf(position), XMM()
	MOVLQSX(Mem{Base: positions}, stop)
	SUBQ(stop, into)
	VCVTSI2SDQ(into, ramp.AsX(), scalar)
	t := v.add(v.broadcast(scalar), ramp)

	done := newLabel("done")
	least := max(4/v.width(), 1)
	for _, vectors := range []int{least, 2 * least, 4 * least} {
		wider, nextPiece, nextStep := newLabel("wider"), newLabel("piece"), newLabel("step")
		if vectors < 4*least {
			CMPQ(spacing, U32(vectors*v.width()*5/8))
			JG(LabelRef(wider))
		}
		Label(nextPiece)
		coefficient := func(row int) VecVirtual {
			return v.broadcast(Mem{Base: work, Index: piece, Scale: 8, Disp: 8 * (row*splineStride + splineMargin)})
		}
		cube, square, linear := coefficient(cubeRow), coefficient(squareRow), coefficient(linearRow)
		value := v.broadcast(Mem{Base: values, Index: piece, Scale: 8})
		MOVLQSX(Mem{Base: positions, Index: piece, Scale: 4, Disp: 4}, stop)
		end := copyOf(stop)
		CMPQ(end, limit)
		CMOVQGT(limit, end)

		Label(nextStep)
		for j := range vectors {
			sum := v.load(cube)
			for _, c := range []VecVirtual{square, linear, value} {
				VFMADD213PD(c, t, sum)
			}
			VMOVUPS(sum, Mem{Base: dst, Index: position, Scale: 8, Disp: j * v.bytes})
			VADDPD(width, t, t)
		}
		ADDQ(U32(vectors*v.width()), position)
		CMPQ(position, end)
		JL(LabelRef(nextStep))

		CMPQ(stop, limit)
		JG(LabelRef(done))
		MOVQ(stop, position)
		VMOVUPS(ramp, t)
		INCQ(piece)
		CMPQ(piece, pieces)
		JL(LabelRef(nextPiece))
		if vectors < 4*least {
			JMP(LabelRef(done))
			Label(wider)
		}
	}
	Label(done)
	Store(piece, ReturnIndex(0))
}
