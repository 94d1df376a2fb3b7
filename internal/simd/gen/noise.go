package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func init() {
	families["noise"] = func() {
		kernel("randomBits", "(dst, state []uint32)", randomBits)
		kernel("addGaussians", "(dst []float32, words []uint32, deviation float32)", addGaussians)
	}
}

func rotateLeft(v isa, x VecVirtual, by uint8) VecVirtual {
	if v == avx512 {
		return v.apply(VPROLD, x, U8(by))
	}
	return v.apply(VORPS, v.apply(VPSLLD, x, U8(by)), v.apply(VPSRLD, x, U8(32-by)))
}

// xoshiro returns the next 32 bits of each lane's generator.
func xoshiro(v isa, s []VecVirtual) VecVirtual {
	result := v.apply(VPADDD, rotateLeft(v, v.apply(VPADDD, s[0], s[3]), 7), s[0])
	t := v.apply(VPSLLD, s[1], U8(9))
	VXORPS(s[0], s[2], s[2])
	VXORPS(s[1], s[3], s[3])
	VXORPS(s[2], s[1], s[1])
	VXORPS(s[3], s[0], s[0])
	VXORPS(t, s[2], s[2])
	VMOVAPS(rotateLeft(v, s[3], 11), s[3])
	return result
}

// widest is the size of the widest vector, in bytes. Narrower ones take the sixteen generators in turns.
const widest = 64

func randomBits(v isa) {
	dst, state, end := address("dst"), address("state"), inBytes(length("dst"))
	eachWord := func(visit func(g, i int, place Mem)) {
		for g := range widest / v.bytes {
			for i := range 4 {
				visit(g, i, Mem{Base: state, Disp: i*widest + g*v.bytes})
			}
		}
	}
	generators := make([][]VecVirtual, widest/v.bytes)
	eachWord(func(g, _ int, place Mem) { generators[g] = append(generators[g], v.load(place)) })
	forOffsets(end, widest, func(offset Register) {
		for g, s := range generators {
			VMOVUPS(xoshiro(v, s), at(dst, offset).Offset(g*v.bytes))
		}
	})
	eachWord(func(g, i int, place Mem) { VMOVUPS(generators[g][i], place) })
}

// addGaussians first turns words into radii where they lie, which keeps each loop's chain of dependent steps short.
func addGaussians(v isa) {
	const abreast = 4
	cosine := interpolate(5, 0, math.Pi*math.Pi/4, func(x2 float64) float64 { return math.Cos(math.Sqrt(x2)) })
	sinc := interpolate(4, 0, math.Pi*math.Pi/4, func(x2 float64) float64 {
		return math.Sin(math.Sqrt(x2)) / math.Sqrt(x2)
	})
	dst, words, end := address("dst"), address("words"), inBytes(length("dst"))
	scale := v.mul(v.scalar("deviation"), constant(math.Sqrt2))

	forOffsets(end, 2*abreast*v.bytes, func(offset Register) {
		first := func(j int) Mem { return at(words, offset).Offset(j*v.bytes/widest*2*widest + j*v.bytes%widest) }
		logs := v.logs(each(make([]VecVirtual, abreast), func(j int, _ VecVirtual) VecVirtual {
			uniform := v.apply(VPSRLD, v.load(first(j)), U8(1))
			VCVTDQ2PS(uniform, uniform)
			return v.mulAdd(constant(0x1p-31), uniform, constant(0x1p-32))
		}))
		for j, log := range logs {
			radius := v.apply(VXORPS, log, bits(1<<31))
			VSQRTPS(radius, radius)
			VMOVUPS(v.apply(VXORPS, v.mul(radius, scale), v.apply(VPSLLD, v.load(first(j)), U8(31))), first(j))
		}
	})
	forOffsets(end, 2*widest, func(offset Register) {
		for lane := 0; lane < widest; lane += v.bytes {
			radius, angle := v.load(at(words, offset).Offset(lane)), v.load(at(words, offset).Offset(lane+widest))
			VCVTDQ2PS(angle, angle)
			VMULPS(constant(math.Pi*0x1p-32), angle, angle)
			square := v.mul(angle, angle)
			for i, factor := range []VecVirtual{
				v.polynomial(square, cosine...), v.mul(angle, v.polynomial(square, sinc...)),
			} {
				place := at(dst, offset).Offset(lane + i*widest)
				VFMADD213PS(place, radius, factor)
				VMOVUPS(factor, place)
			}
		}
	})
}
