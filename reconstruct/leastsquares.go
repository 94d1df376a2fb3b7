package reconstruct

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/gonum"

	"github.com/scanemg/scanemg/internal/simd"
)

// The changes of each parameter that a step's damping counts alike.
var (
	fibreScales  = fibre{atX: 0.1, atY: 0.1, arrival: 0.1, logVelocity: 0.06, logSize: 0.3}
	sharedScales = shared{
		logTau: 0.05, tauExponent: 0.3, logAnisotropy: 0.06, tailShare: 0.1, logTailTime: 0.2, highPass: 0.03,
		lowPass: 0.006, cannula: 0.04, logGain: 0.3, sizeExponent: 1, meanLogVelocity: 0.2, meanDistance: 10,
	}
)

// A workspace is the storage that one descent after another uses.
type workspace struct {
	jacobian              []float32
	target                simd.Matrix
	gram, hessian, factor []float64
}

// resized returns n values, which are the slice's own if it has room.
func resized(values *[]float64, n int) []float64 {
	*values = slices.Grow((*values)[:0], n)[:n]
	return *values
}

// A descent moves some parameters of a state downhill by the method of Levenberg and Marquardt.
// Its unknowns are the parameters of each active fibre, and then the shared ones that are free.
type descent struct {
	*problem
	active   []int // the fibres that move
	slots    []int // of each fibre among the active ones, or −1
	free     []int // the shared parameters that move, rising
	measured int   // how many of the unknowns change the potentials; the rest come last
	target   simd.Matrix

	// These are set by linearise.
	jacobian          simd.Matrix // weighted; a row for each measured unknown, and then the residual
	hessian, gradient []float64   // half those of the cost, with the gradient's sign reversed
}

// newDescent returns a descent of the active fibres. The conditions move only if all fibres do.
func (p *problem) newDescent(s state, active []int) *descent {
	d := &descent{problem: p, active: active, target: p.target, measured: fibreParameters * len(active)}
	d.slots = slices.Repeat([]int{-1}, len(s.fibres))
	for slot, i := range active {
		d.slots[i] = slot
	}
	whole := len(active) == len(s.fibres)
	for parameter, b := range p.prior.shared {
		if b.free() && (whole || parameter >= meanLogVelocity) {
			d.free = append(d.free, parameter)
			if parameter < logGain {
				d.measured++
			}
		}
	}
	if !whole {
		d.target = p.work.target
		copy(d.target.Data, p.target.Data)
		p.field.under(s.shared, p.jitter.mean)
		for i, f := range s.fibres {
			if d.slots[i] < 0 {
				p.field.add(d.target, -1, f)
			}
		}
	}
	return d
}

func (d *descent) unknowns() int { return fibreParameters*len(d.active) + len(d.free) }

// unknown returns the index of a slope's parameter among the unknowns, or −1.
func (d *descent) unknown(s slope) int {
	switch {
	case s.value == 0:
	case s.fibre == ofAll:
		if i := slices.Index(d.free, s.parameter); i >= 0 {
			return fibreParameters*len(d.active) + i
		}
	case d.slots[s.fibre] >= 0:
		return fibreParameters*d.slots[s.fibre] + s.parameter
	}
	return -1
}

func (d *descent) evaluate(s state) fit {
	d.field.under(s.shared, d.jitter.mean)
	return fit{s, d.weigh(d.target, pick(s, d.active))}
}

// differentiate sets the Jacobian at a state.
func (d *descent) differentiate(s state) {
	view, rows := d.field.view, d.measured+1
	if len(d.work.jacobian) < rows*view.size() {
		d.work.jacobian = simd.Floats((rows + 4*fibreParameters) * view.size())
	}
	d.jacobian = simd.Matrix{Rows: rows, Cols: view.size(), Stride: view.size(), Data: d.work.jacobian}
	var columns sharedColumns
	for row := fibreParameters * len(d.active); row < d.measured; row++ {
		clear(d.jacobian.Row(row))
		columns[d.free[row-fibreParameters*len(d.active)]] = view.shaped(d.jacobian.Row(row))
	}
	d.field.under(s.shared, d.jitter.mean)
	ones := simd.Matrix{Rows: 1, Cols: len(d.active), Data: slices.Repeat([]float32{1}, len(d.active))}
	for slot, i := range d.active {
		own := d.jacobian.RowRange(fibreParameters*slot, fibreParameters*(slot+1))
		d.field.differentiate(own, &columns, s.fibres[i])
	}
	potentials, last := d.jacobian.RowRange(logSize, logSize+len(d.active)), d.jacobian.RowRange(d.measured, rows)
	potentials.Stride *= fibreParameters
	simd.Mul(last, ones.N(), potentials)
	d.field.differentiateFilters(&columns, view.shaped(last.Data))
	for i, value := range d.target.Data {
		last.Data[i] = value - last.Data[i]
	}
	d.weights.apply(d.jacobian)
}

// linearise sets the Jacobian, the Hessian and the gradient at a state, and returns its fit.
// Gram fills its first argument with the dot products of the second's rows.
func (d *descent) linearise(s state, gram func([]float64, simd.Matrix)) fit {
	d.differentiate(s)
	n, rows := d.unknowns(), d.measured+1
	products := resized(&d.work.gram, rows*rows)
	gram(products, d.jacobian)
	d.hessian, d.gradient = resized(&d.work.hessian, n*n), make([]float64, n)
	clear(d.hessian)
	for i := range d.measured {
		floats.ScaleTo(d.hessian[i*n:][:d.measured], 1/d.temperature, products[i*rows:][:d.measured])
		d.gradient[i] = products[i*rows+d.measured] / d.temperature
	}
	d.addPrior(s, d.gradient, d.hessian)
	return fit{s, products[rows*rows-1]}
}

// addPrior adds the prior's part to a gradient, and to a Hessian unless that is nil.
func (d *descent) addPrior(s state, gradient, hessian []float64) {
	d.prior.eachTerm(s, d.slack, func(t term) {
		for _, a := range t.slopes {
			i := d.unknown(a)
			if i < 0 {
				continue
			}
			gradient[i] -= a.value * t.value
			for _, b := range t.slopes {
				if j := d.unknown(b); j >= 0 && hessian != nil {
					hessian[i*len(gradient)+j] += a.value * b.value
				}
			}
		}
	})
}

// gradientAt returns the gradient at the state that was last evaluated, by the Jacobian of an earlier one.
func (d *descent) gradientAt(s state) []float64 {
	gradient := make([]float64, d.unknowns())
	simd.RowDots(gradient, d.jacobian.RowRange(0, d.measured), flat(d.residual))
	floats.Scale(1/d.temperature, gradient)
	d.addPrior(s, gradient, nil)
	return gradient
}

// damping returns the weight of each unknown's squared step at a damping of one.
func (d *descent) damping() []float64 {
	var weights []float64
	for range d.active {
		weights = append(weights, fibreScales[:]...)
	}
	for _, parameter := range d.free {
		weights = append(weights, sharedScales[parameter])
	}
	for i, scale := range weights {
		weights[i] = 1 / square(scale)
	}
	return weights
}

// factorise returns the Cholesky factor of the damped Hessian, in which a parameter that presses on its bound is held.
func (d *descent) factorise(s state, lambda float64, weights []float64) (_ blas64.Triangular, ok bool) {
	const rounding, held = 3e-7, 1e12
	n := d.unknowns()
	factor := resized(&d.work.factor, n*n)
	copy(factor, d.hessian)
	for i, weight := range weights {
		factor[i*n+i] += rounding*factor[i*n+i] + lambda*weight
	}
	for j, parameter := range d.free {
		i, value, bounds := n-len(d.free)+j, s.shared[parameter], d.prior.shared[parameter].bounds
		if value <= bounds.Low && d.gradient[i] < 0 || value >= bounds.High && d.gradient[i] > 0 {
			factor[i*n+i] *= held
		}
	}
	ok = gonum.Implementation{}.Dpotf2(blas.Lower, n, factor, n)
	return blas64.Triangular{Uplo: blas.Lower, Diag: blas.NonUnit, N: n, Stride: n, Data: factor}, ok
}

// solve returns x with L·Lᵀ·x = b.
func solve(l blas64.Triangular, b []float64) []float64 {
	x := blas64.Vector{N: len(b), Inc: 1, Data: slices.Clone(b)}
	blas64.Trsv(blas.NoTrans, l, x)
	blas64.Trsv(blas.Trans, l, x)
	return x.Data
}

// moved returns a state after a step, within its bounds.
func (d *descent) moved(s state, step []float64) state {
	const farthest, sizes = 12, 7 // mm; and the most that logSize may stray
	s = s.clone()
	for j, parameter := range d.free {
		bounds := d.prior.shared[parameter].bounds
		s.shared[parameter] = clamp(s.shared[parameter]+step[fibreParameters*len(d.active)+j], bounds.Low, bounds.High)
	}
	view := d.field.view
	for slot, i := range d.active {
		f := &s.fibres[i]
		floats.Add(f[:], step[fibreParameters*slot:][:fibreParameters])
		f[atX] = clamp(f[atX], -farthest, farthest)
		beyond := d.beyond(f[atX], farthest)
		f[atY] = clamp(f[atY], float64(view.ys[0])-beyond, float64(view.ys[view.bins-1])+beyond)
		f[arrival] = clamp(f[arrival], view.start(), view.end())
		f[logVelocity] = clamp(f[logVelocity], slowest, fastest)
		f[logSize] = clamp(f[logSize], -sizes, sizes)
	}
	return s
}

// An effort says when a descent ends.
type effort struct {
	steps int
	gain  float64 // a step that lowers the cost by less is the last
	bar   float64 // a cost that the descent must promise to get under
}

// descend returns the best fit that it finds from a state by moving the active fibres.
func (p *problem) descend(s state, active []int, e effort) fit {
	const (
		caution = 0.02 // the first damping, as a share of what there is to gain
		hope    = 6    // a descent is taken to gain at most so many times its last step
	)
	if len(active) == 0 {
		return p.evaluate(s)
	}
	d := p.newDescent(s, active)
	weights := d.damping()
	var best fit
	var lambda float64
	for step := range e.steps {
		p.steps--
		best = d.linearise(s, simd.Gram)
		cost := p.cost(best)
		if step == 0 {
			lambda = caution * max((best.misfit-float64(p.field.view.size()))/p.temperature, 10)
		}
		best, lambda = d.step(best, lambda, weights)
		gain := cost - p.cost(best)
		hopeless := step >= 2 && cost-hope*gain > e.bar
		s = best.state
		if gain < e.gain && lambda < 1 || gain == 0 || hopeless || p.ctx.Err() != nil {
			break
		}
	}
	return best
}

// step returns a better fit than the one that is linearised, if it finds one, and the damping for the next step.
func (d *descent) step(from fit, lambda float64, weights []float64) (fit, float64) {
	const tries = 6
	cost := d.cost(from)
	for range tries {
		factor, ok := d.factorise(from.state, lambda, weights)
		if !ok {
			lambda *= 10
			continue
		}
		step := solve(factor, d.gradient)
		promised := floats.Dot(step, d.gradient)
		for i, weight := range weights {
			promised += lambda * weight * square(step[i])
		}
		trial := d.evaluate(d.moved(from.state, step))
		if cost-d.cost(trial) < 0.75*promised {
			// The valleys are narrow and bent. A second step by the same Jacobian leads back to their floor.
			back := solve(factor, d.gradientAt(trial.state))
			if second := d.evaluate(d.moved(trial.state, back)); d.cost(second) < d.cost(trial) {
				trial = second
			}
		}
		if kept := (cost - d.cost(trial)) / promised; kept > 0 {
			return trial, lambda * max(0.2, 1-math.Pow(2*kept-1, 3))
		}
		lambda *= 5
	}
	return from, lambda
}
