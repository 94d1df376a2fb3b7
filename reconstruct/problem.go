package reconstruct

import (
	"context"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
	"github.com/scanemg/scanemg/scene"
)

// A problem is the least-squares problem of one scan. Its target, its weights and its temperature
// depend a little on the answer, so refresh brings them up to date now and then.
type problem struct {
	ctx      context.Context
	scan     *electrode.Scan
	setup    electrode.Setup // with the fibre length as it is fitted
	way      float64         // 1 if the waves pass the corridor toward +z, and −1 otherwise
	toTendon float64         // the least way from the corridor on to the tendon, mm
	prior    prior
	noise    float64 // RMS, µV
	smoothed bool    // the scan has been smoothed along the corridor, as cleaning does
	busy     bool    // other units fire in the scan
	trigger  bool    // time zero is not the end plates' firing

	field *field // on the view that is fitted
	fine  *field // on the same window and frequencies, at single positions

	target      simd.Matrix // the view's data, less the defect
	jitter      belief      // ms
	tolerance   float64     // the share by which a fibre's potential may stray at each position
	slow        float64     // rad/ms below which the ends are masked at all times
	weights     weights
	temperature float64 // by which χ² is divided, as what is left over is more than noise
	slack       float64 // the least spread of the fibres' sizes, for now

	solver   *electrode.Solver
	failure  error // of the solver, which the bounds of the conditions should rule out
	steps    int   // that the search may still take
	residual simd.Matrix
	work     workspace
}

// Where the physics is in doubt, a fibre's potential may stray by a share of its size,
// and what all positions share is masked below a frequency in rad/ms.
const doubtfulShare, doubtfulBelow = 0.04, 1.5

// newProblem sets up the problem of a scan. The start's setup has the scan's grid.
func newProblem(ctx context.Context, scan *electrode.Scan, start Start) (*problem, error) {
	solver, err := electrode.NewSolver(start.Setup)
	if err != nil {
		return nil, err
	}
	p := &problem{
		ctx: ctx, scan: scan, setup: start.Setup, prior: start.prior(), solver: solver, temperature: 1,
		trigger: start.Trigger, smoothed: profile.IsSmoothed(scan), busy: profile.NeedsCleaning(scan),
	}
	lengths := start.spread(scene.FibreLength)
	p.setup.FibreLength, p.way, p.toTendon = lengths.At(0.5), 1, lengths.Low-p.setup.Z
	if p.setup.Z < start.estimate(model.Z0).Value {
		p.way, p.toTendon = -1, p.setup.Z
	}
	jitters := start.spread(scene.Jitter)
	if jitters.None > 0 {
		jitters.Low = 0
	}
	p.jitter = belief{jitters.At(0.5), width(jitters.Range), model.Range{Low: jitters.Low, High: jitters.At(2.5)}}
	if p.smoothed { // which has taken away the roughness that tells of jitter
		p.jitter.spread = 0
	}
	if start.uncertain() || p.smoothed {
		p.tolerance, p.slow = doubtfulShare, doubtfulBelow
	}
	p.chooseViews()
	if v := p.field.view; p.trigger {
		distance := &p.prior.shared[meanDistance]
		p.prior.origin = (v.start()+v.end())/2 - distance.mean/math.Exp(p.prior.reference)
		distance.spread = max(distance.mean/3, 1)
	}
	return p, nil
}

// chooseViews measures the noise, and sets the fields on the part of the scan that holds more.
func (p *problem) chooseViews() {
	const exactness = 2e-4 // of the peak: no scan is taken to be cleaner than the simulator is exact
	scan, bin := p.scan, binFor(p.setup)
	least := max(exactness*scan.Peak(), 1e-9)
	if p.smoothed { // which has left the noise only where the spikes are, and where it cannot be measured
		least = max(least, p.setup.Noise)
	}
	p.noise = max(profile.Noise(scan), least)
	noise, fineNoise := measureNoise(scan, bin, square(least)/float64(bin)), measureNoise(scan, 1, square(least))
	own := scan
	if p.busy {
		own, _ = profile.Clean(scan, profile.CleanMedian)
	}

	usual := state{[]fibre{{}}, p.prior.means()}
	_, spread := p.prior.typicalArrival(usual)
	tau := math.Exp(usual.shared[logTau])
	w := findWindow(own, p.noise, tau, spread)
	frequencies := newView(own, w, bin, w.frequenciesUpTo(sharpest/tau, p.setup.Grid), noise).usefulFrequencies()
	v := newView(scan, w, bin, frequencies, noise)
	p.field = newField(v, p.setup, p.prior.reference)
	p.fine = newField(newView(scan, w, 1, frequencies, fineNoise), p.setup, p.prior.reference)
	p.target, p.residual, p.work.target = v.newMatrix(), v.newMatrix(), v.newMatrix()
}

// A fit is a state with its costs.
type fit struct {
	state
	misfit float64 // χ² of the data
}

// cost returns minus twice the logarithm of a fit's probability, up to a constant.
func (p *problem) cost(f fit) float64 {
	return f.misfit/p.temperature + p.prior.cost(f.state, p.slack) + p.prior.choiceCost(f.state)
}

// spent reports whether the search must stop.
func (p *problem) spent() bool { return p.steps <= 0 || p.ctx.Err() != nil }

// evaluate returns a state's fit, and leaves its weighted residual in p.residual.
func (p *problem) evaluate(s state) fit {
	p.field.under(s.shared, p.jitter.mean)
	return fit{s, p.weigh(p.target, s.fibres)}
}

// weigh sets p.residual to the weighted difference of a target and some fibres, and returns its χ².
func (p *problem) weigh(target simd.Matrix, fibres []fibre) float64 {
	copy(p.residual.Data, target.Data)
	p.field.add(p.residual, -1, fibres...)
	p.weights.apply(flat(p.residual))
	return power(p.residual)
}

// flat returns a dense matrix as one row.
func flat(m simd.Matrix) simd.Matrix {
	n := m.Rows * m.Cols
	return simd.Matrix{Rows: 1, Cols: n, Stride: n, Data: m.Data}
}

// refresh brings all that depends on the answer up to date with a state, and returns its fit.
func (p *problem) refresh(s state) fit {
	p.aim(s)
	return p.reweigh(s)
}

// aim sets the target for a state, whose fit is then exact.
func (p *problem) aim(s state) {
	copy(p.target.Data, p.field.view.data.Data)
	subtract(p.target, p.defect(s))
}

// reweigh sets the weights and the temperature for a state, and returns its fit.
func (p *problem) reweigh(s state) fit {
	if p.jitter.free() {
		p.jitter.mean = p.measureJitter(s).value
	}
	p.field.under(s.shared, p.jitter.mean)
	p.weights.build(p.field, s.fibres, scatter{p.jitter.mean, p.tolerance, p.trigger})
	p.weights.ends = newEndsMask(p.field.view, p.firstEnd(s), p.slow)
	if p.busy || p.smoothed {
		p.evaluate(s)
		p.weights.discount(p.residual)
	}
	return p.reheat(s)
}

// reheat sets the temperature from what a state leaves over, and returns its fit.
//
// A wrong model leaves a smooth pattern, which a few more fibres could patch and which narrows no
// interval as noise would. So the pattern counts as noise in a small number of degrees of freedom.
func (p *problem) reheat(s state) fit {
	f := p.evaluate(s)
	size := float64(p.field.view.size())
	freedom := 10 * max(float64(len(s.fibres)), 20)
	pattern := max(p.pattern(), 0)
	p.temperature = max((f.misfit-pattern)/size, 1) + max(pattern-2*math.Sqrt(size), 0)/freedom
	p.temperature *= p.usualTemperature()
	return f
}

// usualTemperature returns that of a perfect fit. What is left of other units looks more like fibres than noise does.
func (p *problem) usualTemperature() float64 {
	if p.busy {
		return 2
	}
	return 1
}

// beyond returns how far past the corridor's ends a fibre at x may lie, and at most so many mm.
// A near one there shows at only a position or two, just as another unit's potential does.
func (p *problem) beyond(x, most float64) float64 {
	if p.busy {
		return min(math.Abs(x)/2, most)
	}
	return most
}

// pattern returns the part of p.residual's χ² that neighbouring bins share. For
// noise, whatever its level, that is zero within the square root of the view's size.
func (p *problem) pattern() float64 {
	r := p.residual
	return overlap(r.RowRange(0, r.Rows-1), r.RowRange(1, r.Rows))
}

// everyIndex returns 0 to n − 1.
func everyIndex(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// everyFibre returns the indices of all of a state's fibres.
func everyFibre(s state) []int { return everyIndex(len(s.fibres)) }

// pick returns the fibres with those indices.
func pick(s state, indices []int) []fibre {
	fibres := make([]fibre, len(indices))
	for i, index := range indices {
		fibres[i] = s.fibres[index]
	}
	return slices.Clip(fibres)
}
