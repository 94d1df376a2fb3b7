package reconstruct

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/model"
)

// fitLength sets the fibre length, within a range, and returns it in mm.
//
// It shows only after the spikes, in the faint wave that is the same at all positions when the
// action potentials reach the tendon. So it is fitted alone, to the mean trace outside the window.
func (p *problem) fitLength(s state, lengths model.Range) measurement {
	const tries = 31
	if lengths.Low == lengths.High {
		return measurement{value: lengths.Low}
	}
	grid, w := p.setup.Grid, p.field.view.window
	mean := binned(p.scan, window{0, grid.Samples}, grid.Positions).Data[w.first+w.samples:]
	plain, _ := p.plain(s)
	setup := p.solvable(plain.shared)
	setup.Grid.First, setup.Grid.Positions = (grid.First+grid.Position(grid.Positions-1))/2, 1

	tried, misfits := floats.Span(make([]float64, tries), lengths.Low, lengths.High), make([]float64, tries)
	for i := range tried {
		setup.FibreLength = tried[i]
		trace := p.simulate(setup, s).Trace(nil, 0)[w.first+w.samples:]
		for sample := range trace {
			trace[sample] -= float64(mean[sample])
		}
		if len(trace) > 1 {
			misfits[i] = stat.Variance(trace, nil) * float64(len(trace))
		}
	}
	// What the best length leaves beyond noise is smooth, and counts as a few degrees of freedom.
	const freedom = 10
	best, noise := slices.Min(misfits), square(p.noise)/float64(grid.Positions)
	noise += max(best-noise*float64(len(mean)), 0) / freedom
	for i, misfit := range misfits {
		misfits[i] = math.Exp((best - misfit) / noise / 2)
	}
	length, spread := stat.PopMeanStdDev(tried, misfits)
	p.setup.FibreLength = length
	return measurement{length, math.Hypot(spread, (tried[1]-tried[0])/2)}
}
