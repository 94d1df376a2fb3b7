package electrode

import (
	"math"

	"github.com/scanemg/scanemg/internal/simd"
)

// distantNodes stand in for a fibre's nodes while its waves are far away. They
// are fewer, as they lie in log(r² + u²) for the least distance u along the fibre.
type distantNodes struct {
	r2      []float32   // anisotropy included
	weights simd.Matrix // of each at each knot, or position

	radii, polynomials, moments, weightsBuffer []float32
}

// placeDistantNodes finds those for waves that are at least so far along the fibre, in mm,
// from the weights of the source's own nodes.
func (s *Solver) placeDistantNodes(j job, src *source, weights simd.Matrix, along float64) {
	const margin = 2
	d, n := &s.distant, &s.near
	anisotropy, u2 := s.setup.Tissue.K, along*along
	digits := math.Log(1 + margin*s.strength(*src.fibre, anisotropy*src.r2.low+u2)/j.allowedError)
	logs := span{math.Log(anisotropy*src.r2.low + u2), math.Log(anisotropy*src.r2.high + u2)}
	// A narrow span is widened upward only, or a node's r² could fall below zero.
	logs.high = max(logs.high, logs.low+0.02)
	half := logs.half()
	size := nodeCount(half, digits)
	if size >= len(n.r2) {
		d.r2, d.weights = append(d.r2[:0], n.r2...), weights
		return
	}
	d.r2 = d.r2[:0]
	for _, node := range n.basis(size).nodes {
		d.r2 = append(d.r2, float32(math.Exp(logs.middle()+half*node)-u2))
	}
	// Each of the fibre's own nodes hands its weights on to those that interpolate it.
	radii := zeroed(&d.radii, 1, simd.Pad(len(n.r2))).Data
	for i, r2 := range n.r2 {
		radii[i] = float32(math.Sqrt(float64(r2)))
	}
	polynomials, least := zeroed(&d.polynomials, size, len(radii)), float32(anisotropy*src.r2.low+u2)
	simd.AddLogChebyshev(polynomials, radii, oneContact, float32(along), 0, least,
		float32(1/half), float32(-logs.middle()/half), 1)
	moments := scratch(&d.moments, size, weights.Cols)
	simd.Mul(moments, polynomials.ColRange(0, len(n.r2)).N(), weights)
	d.weights = scratch(&d.weightsBuffer, size, weights.Cols)
	simd.Mul(d.weights, n.basis(size).lagrange.N(), moments)
}

var oneContact = []float32{0, 0, 1}
