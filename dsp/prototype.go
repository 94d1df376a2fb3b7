package dsp

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// A prototype is an analogue low-pass filter with its edge at 1 rad/s.
type prototype struct {
	zeros, poles []complex128 // zeros at infinity are not listed
	gain         float64      // at 0 rad/s
}

// warp returns the analogue frequency that the bilinear transform takes to a digital one.
func warp(frequency, rate float64) float64 {
	return math.Tan(math.Pi * frequency / rate)
}

// digital moves the prototype to a band and applies the bilinear transform.
func (p prototype) digital(band Band, rate float64) Filter {
	low, high := complex(warp(band.Low, rate), 0), complex(warp(band.High, rate), 0)
	var (
		move     func(s complex128) []complex128
		infinity []complex128 // where a zero at infinity lands in the z plane
		centre   float64      // where 0 rad/s lands, in cycles per sample
	)
	switch {
	case band.Low == 0:
		move = func(s complex128) []complex128 { return []complex128{s * high} }
		infinity = []complex128{-1}
	case band.High == 0:
		move = func(s complex128) []complex128 { return []complex128{low / s} }
		infinity, centre = []complex128{1}, 0.5
	default:
		move = func(s complex128) []complex128 {
			s *= (high - low) / 2
			root := cmplx.Sqrt(s*s - low*high)
			return []complex128{s + root, s - root}
		}
		infinity, centre = []complex128{1, -1}, math.Atan(math.Sqrt(real(low*high)))/math.Pi
	}
	transform := func(roots []complex128) (moved []complex128) {
		for _, root := range roots {
			for _, s := range move(root) {
				moved = append(moved, (1+s)/(1-s))
			}
		}
		return moved
	}
	zeros := append(transform(p.zeros), slices.Repeat(infinity, len(p.poles)-len(p.zeros))...)
	filter := pairUp(zeros, transform(p.poles))

	// Each section gets unit gain in the pass band, so that no value between
	// sections is far larger or smaller than the signal.
	for i := range filter {
		s := &filter[i]
		scale := 1 / cmplx.Abs(s.response(centre))
		if i == 0 {
			scale *= p.gain
		}
		s.B0, s.B1, s.B2 = scale*s.B0, scale*s.B1, scale*s.B2
	}
	return filter
}

// pairUp groups equal numbers of zeros and poles into sections. The sharpest
// poles get the zeros nearest to them and come last, which keeps rounding small.
func pairUp(zeros, poles []complex128) Filter {
	zeroFactors, poleFactors := factorise(zeros), factorise(poles)
	slices.SortStableFunc(poleFactors, func(a, b factor) int {
		return cmp.Compare(cmplx.Abs(b.root), cmplx.Abs(a.root))
	})
	filter := make(Filter, len(poleFactors))
	for i, pole := range poleFactors {
		distance := func(zero factor) float64 {
			if zero.degree != pole.degree {
				return math.Inf(1)
			}
			return cmplx.Abs(zero.root - pole.root)
		}
		zero := slices.MinFunc(zeroFactors, func(a, b factor) int { return cmp.Compare(distance(a), distance(b)) })
		at := slices.Index(zeroFactors, zero)
		zeroFactors = slices.Delete(zeroFactors, at, at+1)
		filter[len(filter)-1-i] = Section{B0: 1, B1: zero.c1, B2: zero.c2, A1: pole.c1, A2: pole.c2}
	}
	return filter
}

// A factor is the real polynomial 1 + c1/z + c2/z², with one of its roots.
type factor struct {
	root   complex128
	degree int
	c1, c2 float64
}

// factorise joins each root to its conjugate, and real roots to their neighbours.
func factorise(roots []complex128) []factor {
	var factors []factor
	var reals []float64
	for _, root := range roots {
		if re, im := real(root), imag(root); math.Abs(im) < 1e-13 {
			reals = append(reals, re)
		} else if im > 0 {
			factors = append(factors, factor{root, 2, -2 * re, re*re + im*im})
		}
	}
	slices.Sort(reals)
	for pair := range slices.Chunk(reals, 2) {
		if len(pair) == 2 {
			factors = append(factors, factor{complex(pair[1], 0), 2, -pair[0] - pair[1], pair[0] * pair[1]})
		} else {
			factors = append(factors, factor{complex(pair[0], 0), 1, -pair[0], 0})
		}
	}
	return factors
}
