package reconstruct

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// longestCannula is the length in mm past which a cannula counts as none.
const longestCannula = 100

// plain returns the nearest state that the simulator can make, and how many fibres each of its own stands for.
// There all fibres have one τ, and a size that is a whole number of times the gain.
func (p *problem) plain(s state) (plain state, counts []int) {
	const most = 30
	plain.shared = p.prior.atOwnVelocity(s.shared)
	if s.shared[cannula]*longestCannula < 1 {
		plain.shared[cannula] = 0
	}
	for _, f := range s.fibres {
		if count := min(math.Round(math.Exp(p.prior.excessSize(&s.shared, f))), most); count > 0 {
			f[logSize] = plain.shared[logGain] + math.Log(count)
			plain.fibres, counts = append(plain.fibres, f), append(counts, int(count))
		}
	}
	return plain, counts
}

// solvable returns the setup, without noise and jitter, of a plain state's conditions.
func (p *problem) solvable(s shared) electrode.Setup {
	setup := p.setup
	setup.Jitter, setup.Clearance, setup.Artefacts, setup.Cannula = 0, 0, electrode.Artefacts{}, 0
	within := func(c scene.Condition, log float64) float64 {
		return clamp(math.Exp(log), c.Limits().Low, c.Limits().High)
	}
	setup.Gain, setup.Tail = within(scene.Gain, s[logGain]), model.Tail{}
	setup.Tissue.Tau, setup.Tissue.K = within(scene.Tau, s[logTau]), within(scene.Anisotropy, s[logAnisotropy])
	if s[tailShare] > 0 {
		setup.Tail = model.Tail{Share: s[tailShare], Time: within(scene.TailTime, s[logTailTime])}
	}
	if s[cannula] > 0 {
		setup.Cannula = min(1/s[cannula], longestCannula)
	}
	const leastLow, mostHigh = 0.01, 0.499 // Hz, and of the rate: edges past these are open
	setup.Band = electrode.Band{}
	if low := edgeOf(s[highPass], setup.Grid); low > leastLow {
		setup.Band.Low = low
	}
	if high := edgeOf(1/s[lowPass], setup.Grid); high < mostHigh*setup.Grid.Rate && high > setup.Band.Low {
		setup.Band.High = high
	}
	return setup
}

// simulate returns the simulator's scan of a state, or as near as plain gets to it.
func (p *problem) simulate(setup electrode.Setup, s state) *electrode.Scan {
	if err := p.solver.Reset(setup); err != nil {
		p.failure = err
		return electrode.NewScan(setup.Grid)
	}
	scan := p.solver.Scan(nil, p.sources(s, setup.FibreLength))
	p.solver.Amplify(scan, 0, nil)
	return scan
}

// sources returns the fibres as the simulator takes them, between tendons so
// many mm apart. One that stands for several is repeated.
func (p *problem) sources(s state, length float64) (fibres []model.Fibre) {
	plain, counts := p.plain(s)
	for i, f := range plain.fibres {
		z := clamp(p.setup.Z-p.way*p.prior.distanceOf(f), 0, length)
		source := model.Fibre{X: p.setup.X + f[atX], Y: f[atY], Z: z, Velocity: f.velocity()}
		const rounding = 1e-9
		if delay := f[arrival] - p.way*(p.setup.Z-z)/f.velocity(); math.Abs(delay) > rounding {
			source.Delay = delay
		}
		fibres = append(fibres, slices.Repeat([]model.Fibre{source}, counts[i])...)
	}
	return fibres
}

// defect returns what the simulator gives and the field does not: the fibres' ends, what
// sampling folds back, and what lies outside the window. It is small, and changes slowly.
func (p *problem) defect(s state) simd.Matrix {
	plain, _ := p.plain(s)
	defect := p.field.view.project(p.simulate(p.solvable(plain.shared), s))
	p.field.under(plain.shared, 0)
	p.field.add(defect, -1, plain.fibres...)
	return defect
}

// potential returns the whole scan of a state, and the sum of the squares that jitter adds to it, in µV².
func (p *problem) potential(s state) (scan *electrode.Scan, jitterPower float64) {
	plain, _ := p.plain(s)
	scan = p.simulate(p.solvable(plain.shared), s)

	w := p.field.view.window
	v := newView(scan, w, 1, w.frequenciesUpTo(3*sharpest/math.Exp(plain.shared[logTau]), p.setup.Grid), spectrum{1, 1})
	f, rest, one := newField(v, p.setup, p.prior.reference), v.newMatrix(), v.newMatrix()
	f.under(plain.shared, 0)
	f.add(rest, -1, plain.fibres...)
	f.under(s.shared, p.jitter.mean)
	f.add(rest, 1, s.fibres...)
	v.addTo(scan, rest)

	// Jitter takes power from the mean potential, and leaves it in the residual.
	for sign, jitter := range [...]float64{0, p.jitter.mean} {
		f.under(s.shared, jitter)
		for _, fb := range s.fibres {
			clear(one.Data)
			f.add(one, 1, fb)
			jitterPower += float64(1-2*sign) * power(one)
		}
	}
	return scan, jitterPower
}
