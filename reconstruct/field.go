package reconstruct

import (
	"math"
	"math/cmplx"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
)

const (
	// digits is the natural logarithm of the relative precision that a field aims at.
	digits     = 7.5
	maxDegrees = 32
	// diameterSlope is how much thicker a faster fibre is, in mm for each m/s.
	diameterSlope = 1.0 / 50
)

// A field computes fibres' potentials as a view sees them, and their derivatives.
//
// The Fourier transform of the potential of an endless fibre, at a distance r, is
//
//	1000·C·d² · (−ω²)·6·A·τ/(1 + iωτ)⁴ · (2/v)·K₀(ω·√K·r/v) · exp(−iω·arrival)
//
// Only K₀ depends on the electrode's position. It is expanded in Chebyshev polynomials of ln r, whose means
// over the electrode, the moments, do not depend on ω. So a potential, or a derivative, is one small
// matrix product. What this leaves out, such as the fibre's ends, is made up for by [problem.defect].
type field struct {
	view      *view
	needle    *needle
	strength  float64 // 1000·C·A
	reference float64 // the logVelocity at which logTau holds
	logOmegas []float32
	bases     [maxDegrees + 1]*chebyshevBasis

	// These are set by under.
	shared       shared
	response     []complex128 // of all that the fibres share
	filterSlopes [len(filterParameters)][]complex128

	// These are set by place, for one fibre.
	fibre        fibre
	degrees      int
	scale, shift float32      // map ln r² onto [−1, 1]
	core         []float32    // the electrode's points
	floor        float32      // on r², mm²
	series       simd.Matrix  // of K₀ and of its slope in ln r: a row for each degree, two columns for each frequency
	factors      []complex128 // all but K₀
	tauSlopes    []complex128 // of their logarithms, in ln τ
	widthSlopes  []float64    // of their logarithms, in ln v through the core's width

	// These are scratch space.
	narrow                                    []float32
	nodes, moments, extra, mixed, mixedSlopes simd.Matrix
	first, second                             []complex128
}

func newField(v *view, setup electrode.Setup, reference float64) *field {
	n, columns := len(v.omegas), v.basis.Cols
	f := &field{
		view: v, needle: newNeedle(setup.Shape, v.bin, v.grid.Step),
		strength: 1000 * setup.Tissue.C * setup.Tissue.A, reference: reference,
		response: make([]complex128, n), factors: make([]complex128, n), tauSlopes: make([]complex128, n),
		first: make([]complex128, n), second: make([]complex128, n), widthSlopes: make([]float64, n),
		narrow: simd.Floats(columns),
		series: simd.NewMatrix(maxDegrees, columns), nodes: simd.NewMatrix(maxDegrees, columns),
		mixed: simd.NewMatrix(maxDegrees, columns), mixedSlopes: simd.NewMatrix(maxDegrees, columns),
		moments: simd.NewMatrix(simd.SlopeRows*maxDegrees, len(v.ys)),
		extra:   simd.NewMatrix(simd.SlopeRows*maxDegrees, len(v.ys)),
	}
	for _, omega := range v.omegas {
		f.logOmegas = append(f.logOmegas, float32(math.Log(omega)))
	}
	for i := range f.filterSlopes {
		f.filterSlopes[i] = make([]complex128, n)
	}
	return f
}

// under sets the conditions. The potentials are then means over a jitter of so many ms.
func (f *field) under(s shared, jitter float64) {
	f.shared = s
	interval := f.view.grid.Interval()
	for i, omega := range f.view.omegas {
		response, slopes := filterResponse(&s, omega, interval)
		gain := -12 * f.strength * omega * omega * f.view.scales[i] / interval * math.Exp(-square(omega*jitter)/2)
		f.response[i] = times(response, gain)
		for j, slope := range slopes {
			f.filterSlopes[j][i] = slope
		}
	}
}

// A chebyshevBasis turns a function's values at its nodes into the coefficients of its series.
type chebyshevBasis struct {
	nodes     []float64
	transform simd.Matrix
}

func (f *field) basis(size int) *chebyshevBasis {
	if f.bases[size] == nil {
		b := &chebyshevBasis{transform: simd.NewMatrix(size, size)}
		for node := range size {
			angle := math.Pi * (float64(node) + 0.5) / float64(size)
			b.nodes = append(b.nodes, math.Cos(angle))
			for degree := range size {
				b.transform.Row(degree)[node] = float32(2 * math.Cos(float64(degree)*angle) / float64(size))
			}
			b.transform.Row(0)[node] /= 2
		}
		f.bases[size] = b
	}
	return f.bases[size]
}

// cannulaLength returns the length of the cannula that counts, in mm.
func (f *field) cannulaLength() float64 { return min(1/f.shared[cannula], cannulaReach) }

// place works out all that a fibre's potential and its derivatives share.
// With shaft, its series also reaches the cannula, if there is none yet.
func (f *field) place(fb fibre, shaft bool) {
	f.fibre = fb
	across, along, _ := f.needle.extent()
	x, radius := math.Abs(fb[atX]), fb.diameter()/2
	low, high := float64(f.view.ys[0])-along, float64(f.view.ys[f.view.bins-1])+along
	gap := math.Hypot(max(x-across, 0), max(low-fb[atY], fb[atY]-high, 0))
	f.core, f.floor = f.needle.core(max(gap, radius)), float32(radius*radius)
	nearest := max(gap, radius)
	if shaft || f.shared[cannula] > 0 {
		high += cannulaSetback + f.cannulaLength()
		nearest = min(nearest, max(x, cannulaRadius))
	}
	farthest := math.Hypot(x+across, max(fb[atY]-low, high-fb[atY]))

	half := max(math.Log(farthest/nearest)/2, 0.01)
	middle := math.Log(nearest) + half
	f.scale, f.shift = float32(0.5/half), float32(-middle/half)
	// As a function of ln r, K₀ stays small up to π/2 off the real axis.
	f.degrees = min(int(digits/math.Asinh(math.Pi/2/half))+2, maxDegrees)
	basis := f.basis(f.degrees)
	for i, node := range basis.nodes {
		fillBessel(f.nodes.Row(i), f.logOmegas, middle+half*node+f.shared[logAnisotropy]/2-fb[logVelocity])
	}
	simd.Mul(f.series.RowRange(0, f.degrees), basis.transform.N(), f.nodes.RowRange(0, f.degrees))
	f.placeInTime()
}

func (f *field) placeInTime() {
	fb, velocity := f.fibre, f.fibre.velocity()
	_, _, width := f.needle.extent()
	tau := math.Exp(f.shared[logTau] - f.shared[tauExponent]*(fb[logVelocity]-f.reference))
	turn := cmplx.Rect(1, -f.view.omegas[0]*(fb[arrival]-f.view.start()))
	phase := complex(math.Exp(fb[logSize])*square(fb.diameter())*tau/velocity, 0)
	for i, omega := range f.view.omegas {
		phase *= turn
		pole := times(complex(1, -omega*tau), 1/(1+square(omega*tau)))
		blur := 1 / (1 + square(omega*width/velocity)/2)
		squared := pole * pole
		f.factors[i] = times(f.response[i]*phase*squared*squared, blur)
		f.tauSlopes[i], f.widthSlopes[i] = 4*pole-3, 2*(1-blur)
	}
}

// times returns z·x.
func times(z complex128, x float64) complex128 { return complex(real(z)*x, imag(z)*x) }

// mix sets dst to the series of K₀, or with slope of its slope in ln r, times a factor for each frequency.
func (f *field) mix(dst simd.Matrix, factors []complex128, slope bool) simd.Matrix {
	for i, factor := range factors {
		f.narrow[2*i], f.narrow[2*i+1] = float32(real(factor)), float32(imag(factor))
	}
	which, n := 0, f.degrees*dst.Stride
	if slope {
		which = 1
	}
	for first := 0; first < n; first += dst.Stride {
		out, series := dst.Data[first:][:len(f.narrow)], f.series.Data[first:][:len(f.narrow)]
		for i := 0; i+4 <= len(out); i += 4 {
			o, s, by := (*[4]float32)(out[i:]), (*[4]float32)(series[i:]), (*[4]float32)(f.narrow[i:])
			a, b := s[which], s[2+which]
			o[0], o[1], o[2], o[3] = a*by[0], a*by[1], b*by[2], b*by[3]
		}
	}
	return dst.RowRange(0, f.degrees)
}

// shaftPoints returns the cannula's points for the fibre that is placed, each with so much weight for a mm.
func (f *field) shaftPoints(weight float64) []float32 {
	return f.needle.cannula(f.cannulaLength(), weight, f.fibre[atX], f.fibre[atY]-float64(f.view.ys[0]))
}

// addMoments adds the moments of some of the electrode's points to dst.
func (f *field) addMoments(dst simd.Matrix, points []float32, floor, gain float32) {
	x, y := float32(f.fibre[atX]), float32(f.fibre[atY])
	simd.AddLogChebyshev(dst, f.view.ys, points, x, y, floor, f.scale, f.shift, gain)
}

// plainMoments returns those of the fibre that is placed, times gain, as the left factor of its potential.
func (f *field) plainMoments(gain float32) simd.Factor {
	moments := cleared(f.moments, f.degrees)
	f.addMoments(moments, f.core, f.floor, gain)
	if f.shared[cannula] > 0 {
		f.addMoments(moments, f.shaftPoints(-f.shared[cannula]), cannulaRadius*cannulaRadius, gain)
	}
	return f.left(moments)
}

func (f *field) left(moments simd.Matrix) simd.Factor { return moments.ColRange(0, f.view.bins).T() }

// cleared returns so many of a dense matrix's rows, set to zero.
func cleared(m simd.Matrix, rows int) simd.Matrix {
	clear(m.Data[:rows*m.Stride])
	return m.RowRange(0, rows)
}

// add adds the potentials of some fibres, times gain, to dst.
func (f *field) add(dst simd.Matrix, gain float32, fibres ...fibre) {
	for _, fb := range fibres {
		f.place(fb, false)
		simd.MulAdd(dst, f.plainMoments(gain), f.mix(f.mixed, f.factors, false))
	}
}
