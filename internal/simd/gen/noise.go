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

// addNoise takes several pairs of vectors at once, as each is one long chain of dependent steps.
func addNoise(v isa) {
	const widest = 64 // bytes; narrower vectors take the sixteen generators in turns
	most := 4
	if v == avx2 { // it has half as many registers
		most = 2
	}
	scale := v.mul(v.scalar("deviation"), constant(math.Sqrt2))
	for lane := 0; lane < widest; lane += v.bytes {
		dst, left, state := address("dst"), inBytes(length("dst")), address("state")
		generator := each(make([]VecVirtual, 4), func(i int, _ VecVirtual) VecVirtual {
			return v.load(Mem{Base: state, Disp: i*widest + lane})
		})
		for _, abreast := range []int{most, 1} {
			whileAtLeast(left, abreast*2*widest, func() {
				firsts, seconds := make([]VecVirtual, abreast), make([]VecVirtual, abreast)
				for j := range abreast {
					firsts[j] = xoshiro(v, generator)
					seconds[j] = xoshiro(v, generator)
				}
				for j, radius := range radii(v, firsts, scale) {
					addCircle(v, Mem{Base: dst, Disp: j*2*widest + lane}, widest, radius, seconds[j])
				}
				ADDQ(U32(abreast*2*widest), dst)
			})
		}
	}
}

// radii returns scale·√(−ln u), with u from the upper bits of each word, and a sign from its lowest.
func radii(v isa, words []VecVirtual, scale VecVirtual) []VecVirtual {
	logs := v.logs(each(words, func(_ int, word VecVirtual) VecVirtual {
		uniform := v.apply(VPSRLD, word, U8(1))
		VCVTDQ2PS(uniform, uniform)
		return v.mulAdd(constant(0x1p-31), uniform, constant(0x1p-32))
	}))
	return each(logs, func(j int, log VecVirtual) VecVirtual {
		radius := v.apply(VXORPS, log, bits(1<<31))
		VSQRTPS(radius, radius)
		return v.apply(VXORPS, v.mul(radius, scale), v.apply(VPSLLD, words[j], U8(31)))
	})
}

// addCircle adds the radius times an angle's cosine at a place, and times its sine some bytes on.
// The angle comes as a word, which is used up.
func addCircle(v isa, place Mem, apart int, radius, angle VecVirtual) {
	cosine := interpolate(5, 0, math.Pi*math.Pi/4, func(x2 float64) float64 { return math.Cos(math.Sqrt(x2)) })
	sinc := interpolate(4, 0, math.Pi*math.Pi/4, func(x2 float64) float64 {
		return math.Sin(math.Sqrt(x2)) / math.Sqrt(x2)
	})
	VCVTDQ2PS(angle, angle)
	VMULPS(constant(math.Pi*0x1p-32), angle, angle)
	square := v.mul(angle, angle)
	for i, factor := range []VecVirtual{v.polynomial(square, cosine...), v.mul(angle, v.polynomial(square, sinc...))} {
		VFMADD213PS(place.Offset(i*apart), radius, factor)
		VMOVUPS(factor, place.Offset(i*apart))
	}
}
