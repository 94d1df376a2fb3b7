package electrode

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/scanemg/scanemg/internal/simd"
)

// ruleSizes are the numbers of points for which quadrature rules are kept.
var ruleSizes = [...]int{1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768}

// ruleFor returns the index of the smallest rule with that many points, or of the largest.
func ruleFor(points float64) int {
	for i, size := range ruleSizes {
		if float64(size) >= points {
			return i
		}
	}
	return len(ruleSizes) - 1
}

// convergence returns, a little low, asinh b: the rate at which polynomials on
// [−1, 1] converge to a function with a singularity at a height b above it.
func convergence(b float64) float64 { return b / math.Sqrt(1+b/4+b*b/16) }

// A width says at which offsets along the fibres a field is taken, and with which weights.
type width int

const (
	noWidth       width = iota
	meanWidth           // two Gauss points across the core's mean width
	excessWidth         // the same across its largest width, less meanWidth
	fineMeanWidth       // these two take three points
	fineExcessWidth
	widthCount
)

// corrects reports whether the width is only a correction to another.
func (w width) corrects() bool { return w == excessWidth || w == fineExcessWidth }

type image struct{ offset, weight float64 }

var images = [widthCount][]image{
	noWidth:   {{0, 1}},
	meanWidth: {{coreHalfWidth / 2, 0.5}, {-coreHalfWidth / 2, 0.5}},
	excessWidth: {
		{coreHalfWidth / math.Sqrt(3), 0.5}, {-coreHalfWidth / math.Sqrt(3), 0.5},
		{coreHalfWidth / 2, -0.5}, {-coreHalfWidth / 2, -0.5},
	},
	fineMeanWidth: {{0, 0.5}, {coreHalfWidth / math.Sqrt2, 0.25}, {-coreHalfWidth / math.Sqrt2, 0.25}},
	fineExcessWidth: {
		{0, 4.0/9 - 0.5}, {coreHalfWidth * math.Sqrt(0.6), 5.0 / 18}, {-coreHalfWidth * math.Sqrt(0.6), 5.0 / 18},
		{coreHalfWidth / math.Sqrt2, -0.25}, {-coreHalfWidth / math.Sqrt2, -0.25},
	},
}

// A membrane convolves a field with the second derivative k of the action
// potential, exactly, on a grid of one step.
//
// k is a cubic times an exponential, so four differences with the pole
// exp(−step/τ) leave a kernel that is four steps long. Integrating a field
// against that short kernel, and undoing the differences by a recursion,
// gives the convolution however sharp the field is.
type membrane struct {
	step, tau float64 // ms
	pole      float64
	// The short kernel turns a smooth field into area times its second derivative, lag ms earlier.
	area, lag float64
	coarse    []timePoint
	pointsOf  [len(ruleSizes)][]timePoint
	rules     [widthCount][len(ruleSizes)]simd.WaveRule
}

// A timePoint is a point of a rule for one interval.
type timePoint struct {
	share   float64 // of the way through the interval
	weights [simd.Taps]float64
}

// coarsePoints in an interval are enough for a smooth field.
const coarsePoints = 2

// maxTimePoints serve the thinnest fibre on the electrode itself.
const maxTimePoints = 96

func newMembrane(step, tau float64) *membrane {
	m := &membrane{step: step, tau: tau, pole: math.Exp(-step / tau)}
	m.area, m.lag = 6*tau*square(square(1-m.pole)), 4*(tau-step*m.pole/(1-m.pole))
	m.coarse = m.points(ruleFor(coarsePoints))
	return m
}

// shortKernel returns the four differences of k at t ms, for an amplitude of 1 mV.
func (m *membrane) shortKernel(t float64) (sum float64) {
	for lag, binomial := range [...]float64{1, -4, 6, -4} {
		if x := (t - float64(lag)*m.step) / m.tau; x > 0 {
			sum += binomial * x * (6 - 6*x + x*x)
		}
	}
	return sum * math.Exp(-t/m.tau) / square(m.tau)
}

// A gaussRule has Gauss points, and a finer rule that integrates the polynomial through them.
type gaussRule struct {
	shares, fine, fineWeights []float64
	lagrange                  [][]float64 // of each point, at each fine one
}

// gaussRules has one for each of ruleSizes. They do not depend on the membrane, which may change with each unit.
var gaussRules = func() (rules [len(ruleSizes)]func() gaussRule) {
	for i, n := range ruleSizes {
		rules[i] = sync.OnceValue(func() gaussRule { return newGaussRule(n) })
	}
	return rules
}()

func newGaussRule(n int) gaussRule {
	g := gaussRule{shares: make([]float64, n), fine: make([]float64, n+6), fineWeights: make([]float64, n+6)}
	quad.Legendre{}.FixedLocations(g.shares, make([]float64, n), 0, 1)
	quad.Legendre{}.FixedLocations(g.fine, g.fineWeights, 0, 1)
	for _, s := range g.fine {
		weights := slices.Repeat([]float64{1}, n)
		for i, own := range g.shares {
			for j, other := range g.shares {
				if j != i {
					weights[i] *= (s - other) / (own - other)
				}
			}
		}
		g.lagrange = append(g.lagrange, weights)
	}
	return g
}

// points returns the Gauss points of one of ruleSizes, weighted to integrate
// exactly the short kernel times the polynomial through them.
func (m *membrane) points(size int) []timePoint {
	if m.pointsOf[size] != nil {
		return m.pointsOf[size]
	}
	g := gaussRules[size]()
	points := make([]timePoint, len(g.shares))
	for f, s := range g.fine {
		var kernel [simd.Taps]float64
		for tap := range kernel {
			kernel[tap] = m.shortKernel((float64(tap)+1-s)*m.step) * m.step * g.fineWeights[f]
		}
		for i, share := range g.shares {
			points[i].share = share
			for tap, value := range kernel {
				points[i].weights[tap] += g.lagrange[f][i] * value
			}
		}
	}
	m.pointsOf[size] = points
	return points
}

// coarseRule returns the rule for a smooth field.
func (m *membrane) coarseRule(w width) simd.WaveRule { return m.rule(w, coarsePoints) }

// rule returns the coarse rule if that has enough points. Otherwise it returns
// a finer one less the coarse one, to be added where the coarse one has been.
func (m *membrane) rule(w width, points float64) simd.WaveRule {
	size := ruleFor(min(points, maxTimePoints))
	rule := &m.rules[w][size]
	if *rule != nil {
		return *rule
	}
	add := func(points []timePoint, sign float64) {
		for _, point := range points {
			for _, image := range images[w] {
				var weights [simd.Taps]float32
				for tap, weight := range point.weights {
					weights[tap] = float32(sign * image.weight * weight)
				}
				*rule = rule.Add(float32(point.share), float32(image.offset), weights)
			}
		}
	}
	add(m.points(size), 1)
	if ruleSizes[size] > coarsePoints {
		add(m.coarse, -1)
	}
	return *rule
}
