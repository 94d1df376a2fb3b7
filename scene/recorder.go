package scene

import (
	"math/rand/v2"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// A Recorder turns scenes into scans. It owns its scratch space, so each goroutine needs its own.
type Recorder struct {
	nominal    electrode.Setup
	solver     *electrode.Solver
	background background
	crowd      *crowd // nil until a scene has a background
}

// NewRecorder returns a recorder for scenes on the grid of a setup, or the reason why that is not valid.
// The scenes' own setups may differ from it in all else.
func NewRecorder(nominal electrode.Setup) (*Recorder, error) {
	solver, err := electrode.NewSolver(nominal)
	if err != nil {
		return nil, err
	}
	return &Recorder{nominal: nominal, solver: solver}, nil
}

// Record returns the scan of a scene's fibres in dst, which may be nil. It draws from rng
// the jitter, the other units' discharges, and what the amplifier adds, in that order.
//
// The other units are picked from a few dozen that are solved once, in the recorder's nominal tissue,
// and then given the scene's gain and tail. For units of your own, see [Recorder.RecordAmong].
func (r *Recorder) Record(dst *electrode.Scan, s Scene, fibres []model.Fibre, rng *rand.Rand) (*electrode.Scan, error) {
	return r.record(dst, s, fibres, rng, func(scan *electrode.Scan) error {
		if s.Background == 0 {
			return nil
		}
		if err := r.PrepareBackground(); err != nil {
			return err
		}
		r.background.reset(scan.Grid())
		r.crowd.fire(&r.background, s.Background, s.Get(Gain), rng)
		r.background.addTo(scan, s.Setup.Tail)
		return nil
	})
}

// PrepareBackground solves the units that backgrounds are picked from, which the first scene with one would
// otherwise do. It fails on a grid so large that their whole potentials are past the limits of a scan.
func (r *Recorder) PrepareBackground() (err error) {
	if r.crowd == nil {
		r.crowd, err = crowdFor(r.nominal)
	}
	return err
}

// A Neighbour is another unit that fires while a scan is recorded.
type Neighbour struct {
	Fibres     []model.Fibre
	Discharges []float64 // s, in order
}

// RecordAmong is like Record, but the background is that of the given units.
// Triggers holds, for each position, the time in seconds that is its time zero.
func (r *Recorder) RecordAmong(
	dst *electrode.Scan, s Scene, fibres []model.Fibre, triggers []float64, others []Neighbour, rng *rand.Rand,
) (*electrode.Scan, error) {
	return r.record(dst, s, fibres, rng, func(scan *electrode.Scan) error {
		if len(triggers) != scan.Grid().Positions {
			return errTriggers
		}
		r.background.reset(scan.Grid())
		for _, other := range others {
			if err := r.background.addNeighbour(s.Solved(), other, triggers); err != nil {
				return err
			}
		}
		r.background.addTo(scan, model.Tail{})
		return nil
	})
}

func (r *Recorder) record(
	dst *electrode.Scan, s Scene, fibres []model.Fibre, rng *rand.Rand, addOthers func(*electrode.Scan) error,
) (*electrode.Scan, error) {
	if err := r.turnTo(s); err != nil {
		return nil, err
	}
	dst = r.solver.Discharges(dst, fibres, rng)
	if err := addOthers(dst); err != nil {
		return nil, err
	}
	r.solver.Amplify(dst, s.Setup.Noise, rng)
	return dst, nil
}

// Clean returns the potential of the fibres alone, without jitter and before the amplifier's noise and band.
func (r *Recorder) Clean(dst *electrode.Scan, s Scene, fibres []model.Fibre) (*electrode.Scan, error) {
	if err := r.turnTo(s); err != nil {
		return nil, err
	}
	return r.solver.Scan(dst, fibres), nil
}

func (r *Recorder) turnTo(s Scene) error {
	setup := s.Solved()
	if setup.Grid != r.nominal.Grid {
		return errGrid
	}
	if setup == r.solver.Setup() {
		return nil
	}
	return r.solver.Reset(setup)
}
