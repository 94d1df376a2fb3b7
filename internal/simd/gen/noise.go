package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func init() {
	families["noise"] = func() {
		kernel("addNoise", "(dst []float32, state []uint32, deviation float32)", addNoise)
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

func addNoise(v isa) {
	const widest = 64 // bytes; narrower vectors take the sixteen generators in turns
	cosine := interpolate(5, 0, math.Pi*math.Pi/4, func(x2 float64) float64 { return math.Cos(math.Sqrt(x2)) })
	sinc := interpolate(4, 0, math.Pi*math.Pi/4, func(x2 float64) float64 { return math.Sin(math.Sqrt(x2)) / math.Sqrt(x2) })
	dst, state, end := address("dst"), address("state"), inBytes(length("dst"))
	scale := v.mul(v.scalar("deviation"), constant(math.Sqrt2))
	for lane := 0; lane < widest; lane += v.bytes {
		var s []VecVirtual
		for i := range 4 {
			s = append(s, v.load(Mem{Base: state, Disp: i*widest + lane}))
		}
		forOffsets(end, 2*widest, func(offset Register) {
			first := xoshiro(v, s)
			uniform := v.apply(VPSRLD, first, U8(1))
			VCVTDQ2PS(uniform, uniform)
			radius := v.apply(VXORPS, v.log(v.mul(v.add(uniform, constant(0.5)), constant(0x1p-31))), bits(1<<31))
			VSQRTPS(radius, radius)
			radius = v.apply(VXORPS, v.mul(radius, scale), v.apply(VPSLLD, first, U8(31)))

			angle := xoshiro(v, s)
			VCVTDQ2PS(angle, angle)
			VMULPS(constant(math.Pi*0x1p-32), angle, angle)
			square := v.mul(angle, angle)
			for i, factor := range []VecVirtual{v.polynomial(square, cosine...), v.mul(angle, v.polynomial(square, sinc...))} {
				place := at(dst, offset).Offset(lane + i*widest)
				VFMADD213PS(place, radius, factor)
				VMOVUPS(factor, place)
			}
		})
	}
}
