package main

import (
	"math"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// twiceRsqrt returns 2/√x: the processor's estimate after one Newton step,
// whose halving is left to the caller's own constants.
func (v isa) twiceRsqrt(x VecVirtual) VecVirtual {
	estimate := v.vector()
	if v == avx512 {
		VRSQRT14PS(x, estimate)
	} else {
		VRSQRTPS(x, estimate)
	}
	step := v.mul(x, estimate)
	VFNMADD213PS(constant(3), estimate, step)
	return v.mul(estimate, step)
}

// log returns the natural logarithm of positive, normal numbers, within 1e-6.
func (v isa) log(x VecVirtual) VecVirtual { return v.logs([]VecVirtual{x})[0] }

// logs is log for several vectors. They go step by step together, because each is one long chain of dependent steps.
func (v isa) logs(xs []VecVirtual) []VecVirtual {
	// x = 2^exponent · (1 + f), with 1 + f between √½ and √2.
	exponents := each(xs, func(_ int, x VecVirtual) VecVirtual {
		return v.apply(VPSRAD, v.apply(VPSUBD, x, constant(math.Sqrt2/2)), U8(23))
	})
	fs := each(xs, func(j int, x VecVirtual) VecVirtual {
		return v.sub(v.apply(VPSUBD, x, v.apply(VPSLLD, exponents[j], U8(23))), constant(1))
	})
	ratio := interpolate(7, math.Sqrt2/2-1, math.Sqrt2-1, func(f float64) float64 { return math.Log1p(f) / f })
	ratios := v.polynomials(fs, ratio...)
	return each(fs, func(j int, f VecVirtual) VecVirtual {
		result := v.mul(f, ratios[j])
		VCVTDQ2PS(exponents[j], exponents[j])
		VFMADD231PS(constant(math.Ln2), exponents[j], result)
		return result
	})
}

// each returns what step makes of each vector.
func each(xs []VecVirtual, step func(j int, x VecVirtual) VecVirtual) (results []VecVirtual) {
	for j, x := range xs {
		results = append(results, step(j, x))
	}
	return results
}

// exp returns e^x within a few parts in a million, with x first clamped to ±87.
func (v isa) exp(x VecVirtual) VecVirtual {
	power := v.mul(v.min(v.max(x, constant(-87)), constant(87)), constant(math.Log2E))
	whole, fraction := v.vector(), v.vector()
	VCVTPS2DQ(power, whole)
	VCVTDQ2PS(whole, fraction)
	VSUBPS(fraction, power, fraction)
	VPSLLD(U8(23), whole, whole)
	return v.apply(VPADDD, v.polynomial(fraction, interpolate(6, -0.5, 0.5, math.Exp2)...), whole)
}

// interpolate returns the coefficients, lowest power first, of the polynomial
// that equals f at n Chebyshev points between low and high.
func interpolate(n int, low, high float64, f func(float64) float64) []float64 {
	x, differences := make([]float64, n), make([]float64, n)
	for i := range x {
		x[i] = (low+high)/2 + (high-low)/2*math.Cos(math.Pi*(float64(i)+0.5)/float64(n))
		differences[i] = f(x[i])
	}
	for order := 1; order < n; order++ {
		for i := n - 1; i >= order; i-- {
			differences[i] = (differences[i] - differences[i-1]) / (x[i] - x[i-order])
		}
	}
	// Multiply Newton's form out, from its innermost bracket.
	c := make([]float64, n)
	for i := n - 1; i >= 0; i-- {
		for power := n - 1; power > 0; power-- {
			c[power] = c[power-1] - x[i]*c[power]
		}
		c[0] = differences[i] - x[i]*c[0]
	}
	return c
}
