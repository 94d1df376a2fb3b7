package synth

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// A track is the corridor of a scan in a muscle.
type track struct {
	grid     electrode.Grid // of the scan, with positions from the middle
	middle   *needle
	corridor *electrode.Solver // every position, for as long as a potential lasts
	scan     *electrode.Scan
}

func (n Insertion) newTrack(pool *model.Pool, middle Place, clearance float64, grid electrode.Grid) (t *track, err error) {
	t = &track{grid: grid}
	if t.middle, err = n.insert(pool, middle, clearance, grid.Rate); err != nil {
		return nil, err
	}
	setup := t.middle.solver.Setup()
	setup.Grid.First, setup.Grid.Step, setup.Grid.Positions = middle.Y+grid.First, grid.Step, grid.Positions
	t.corridor, err = electrode.NewSolver(setup)
	return t, err
}

// traces returns the whole potential of some fibres at each position.
func (t *track) traces(fibres []model.Fibre) [][]float64 {
	t.scan = t.corridor.Scan(t.scan, t.middle.pushAside(fibres))
	traces := make([][]float64, t.grid.Positions)
	for position := range traces {
		traces[position] = t.middle.trace(t.scan, position)
	}
	return traces
}

// jittered returns the scan's traces of a unit, each of another discharge.
func (t *track) jittered(unit model.MotorUnit, rng *rand.Rand) [][]float64 {
	var near, far []model.Fibre
	for _, f := range unit.Fibres {
		if math.Abs(f.X-t.middle.place.X) <= jitterReach {
			near = append(near, f)
		} else {
			far = append(far, f)
		}
	}
	traces, near := t.traces(far), t.middle.pushAside(near)
	for position, trace := range traces {
		// Moving the fibres, in place of the needle, lets one solver serve every position.
		discharge := slices.Clone(near)
		for i := range discharge {
			discharge[i].Y -= t.grid.Position(position)
			discharge[i].Delay += unit.Jitter * rng.NormFloat64()
		}
		floats.Add(trace, t.middle.solve(discharge))
		traces[position] = make([]float64, t.grid.Samples)
		copy(traces[position], trace)
	}
	return traces
}
