package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

func init() {
	families["wave"] = func() {
		kernel("integrateWave",
			"(dst, squares, rule []float32, stride, intervals int, gap, reach, start, step float32)", integrateWave)
		kernel("addWaveSeries",
			"(row0, row1, row2 []float32, r2, gap, reach, start, step, scale, cubic0, cubic1, cubic2 float32)",
			addWaveSeries)
		kernel("addWaveCurvature", "(dst, squares, gaps, weights []float32, stride int)", addWaveCurvature)
		kernel("addLogChebyshev",
			"(dst, ys, contacts []float32, degrees, stride int, x, y, floor, scale, shift, gain float32)",
			addLogChebyshev)
	}
}

// laneNumbers returns a vector in memory that counts its lanes.
func laneNumbers() Mem {
	lane := func(i int) uint64 { return uint64(math.Float32bits(float32(i))) }
	return table("laneNumbers", 8, func(i int) uint64 { return lane(2*i+1)<<32 | lane(2*i) })
}

// waveField returns 2/√(r2 + u²), and uses travel up.
func waveField(v isa, r2, gap, reach, travel VecVirtual) VecVirtual {
	VMAXPS(constant(0), travel, travel)
	VMINPS(reach, travel, travel)
	VSUBPS(travel, gap, travel)
	VFMADD213PS(r2, travel, travel)
	return v.twiceRsqrt(travel)
}

// delay returns now moved up one lane, with the last lane of before in its first.
func delay(v isa, now, before VecVirtual) VecVirtual {
	r := v.vector()
	switch v {
	case avx512:
		VALIGND(U8(15), before, now, r)
	case avx2:
		VPERM2F128(U8(0x21), now, before, r)
		VPALIGNR(U8(12), r, now, r)
	case neon:
		VPALIGNR(U8(12), before, now, r)
	}
	return r
}

func integrateWave(v isa) {
	const taps = 4
	dst, squares := address("dst"), address("squares")
	stride, end := inBytes(integer("stride")), inBytes(integer("intervals"))
	rule, ruleEnd := address("rule"), inBytes(length("rule"))
	step, reach := v.scalar("step"), v.scalar("reach")

	repeat(length("squares"), func() {
		interval := v.load(laneNumbers())
		carried := v.zeros(taps - 1)
		// Horner's rule in the delay: tap k ends up k lanes later.
		addTaps := func(sums []VecVirtual, place Mem) {
			total := sums[taps-1]
			for tap := taps - 2; tap >= 0; tap-- {
				delayed := delay(v, total, carried[tap])
				VMOVAPS(total, carried[tap])
				total = v.add(delayed, sums[tap])
			}
			VMOVUPS(v.add(total, place), place)
		}
		forOffsets(end, v.bytes, func(offset Register) {
			sums := v.zeros(taps)
			origin := v.scalar("start")
			VFMADD231PS(interval, step, origin)
			forOffsets(ruleEnd, 4*(2+taps), func(point Register) {
				travel := v.broadcast(at(rule, point))
				VFMADD213PS(origin, step, travel)
				gap := v.add(v.scalar("gap"), v.broadcast(at(rule, point).Offset(4)))
				field := waveField(v, v.broadcast(Mem{Base: squares}), gap, reach, travel)
				for tap, sum := range sums {
					VFMADD231PS(v.broadcast(at(rule, point).Offset(8+4*tap)), field, sum)
				}
			})
			addTaps(sums, at(dst, offset))
			VADDPS(constant(float64(v.lanes)), interval, interval)
		})
		addTaps(v.zeros(taps), at(dst, end))
		ADDQ(stride, dst)
		ADDQ(U8(4), squares)
	})
}

func addWaveSeries(v isa) {
	rows := []Register{address("row0"), address("row1"), address("row2")}
	cubic := []VecVirtual{v.scalar("cubic0"), v.scalar("cubic1"), v.scalar("cubic2")}
	r2, gap, reach, scale := v.scalar("r2"), v.scalar("gap"), v.scalar("reach"), v.scalar("scale")
	start, step, interval := v.scalar("start"), v.scalar("step"), v.load(laneNumbers())
	forOffsets(inBytes(length("row0")), v.bytes, func(offset Register) {
		field := waveField(v, r2, gap, reach, v.mulAdd(interval, step, start))
		cube := v.mul(v.mul(field, field), field)
		for k, row := range rows {
			sum := v.load(at(row, offset))
			if k == 0 {
				VFMADD231PS(scale, field, sum)
			}
			VFMADD231PS(cubic[k], cube, sum)
			VMOVUPS(sum, at(row, offset))
		}
		VADDPS(constant(float64(v.lanes)), interval, interval)
	})
}

func addLogChebyshev(v isa) {
	stride := inBytes(integer("stride"))
	dst, ys, contacts := address("dst"), address("ys"), address("contacts")

	addContact := func(contact Mem, abreast int) {
		dx := v.sub(v.scalar("x"), v.broadcast(contact))
		dx2, floor := v.mul(dx, dx), v.scalar("floor")
		y := v.sub(v.scalar("y"), v.broadcast(contact.Offset(4)))
		logs := v.logs(each(make([]VecVirtual, abreast), func(j int, _ VecVirtual) VecVirtual {
			r2 := v.sub(y, Mem{Base: ys, Disp: j * v.bytes})
			VFMADD213PS(dx2, r2, r2)
			return v.max(r2, floor)
		}))
		scale, shift := v.scalar("scale"), v.scalar("shift")
		ts := each(logs, func(_ int, log VecVirtual) VecVirtual { return v.mulAdd(log, scale, shift) })
		weight := v.mul(v.scalar("gain"), v.broadcast(contact.Offset(8)))
		before := each(ts, func(_ int, t VecVirtual) VecVirtual { return v.mul(weight, t) })
		twice := each(ts, func(_ int, t VecVirtual) VecVirtual { return v.add(t, t) })
		now := each(ts, func(int, VecVirtual) VecVirtual { return v.load(weight) })

		// Each degree takes the place of the one two before it.
		row := copyOf(dst)
		addDegree := func(now, before []VecVirtual) {
			for j := range abreast {
				place := Mem{Base: row, Disp: j * v.bytes}
				VMOVUPS(v.add(now[j], place), place)
				VFMSUB231PS(twice[j], now[j], before[j])
			}
			ADDQ(stride, row)
		}
		degrees := integer("degrees")
		whileAtLeast(degrees, 2, func() {
			addDegree(now, before)
			addDegree(before, now)
		})
		whileAtLeast(degrees, 1, func() { addDegree(now, before) })
	}
	lanes := length("ys")
	for abreast := 4; abreast*v.lanes >= 16; abreast /= 2 {
		whileAtLeast(lanes, abreast*v.lanes, func() {
			forOffsets(inBytes(length("contacts")), 12, func(offset Register) {
				addContact(at(contacts, offset), abreast)
			})
			ADDQ(U32(abreast*v.bytes), dst)
			ADDQ(U32(abreast*v.bytes), ys)
		})
	}
}

func addWaveCurvature(v isa) {
	gaps, weights, stride := address("gaps"), address("weights"), inBytes(integer("stride"))
	forOffsets(inBytes(length("gaps")), v.bytes, func(offset Register) {
		// With f = 2/R, the second derivative is f³·(3u²f²/16 − 1/4).
		u, weight := v.load(at(gaps, offset)), v.load(at(weights, offset))
		u2 := v.mul(u, u)
		steep, level := v.mul(v.mul(u2, weight), constant(3.0/16)), v.mul(weight, constant(-0.25))
		dst, squares := address("dst"), address("squares")
		repeat(length("squares"), func() {
			f := v.twiceRsqrt(v.add(u2, v.broadcast(Mem{Base: squares})))
			f2 := v.mul(f, f)
			VMOVUPS(v.mulAdd(v.mulAdd(f2, steep, level), v.mul(f2, f), at(dst, offset)), at(dst, offset))
			ADDQ(stride, dst)
			ADDQ(U8(4), squares)
		})
	})
}
