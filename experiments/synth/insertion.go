package synth

import (
	"cmp"
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/model"
)

// An Insertion says how a concentric needle lies in a muscle.
type Insertion struct {
	Tissue  model.Tissue `json:"tissue"`
	Cannula float64      `json:"cannula"` // its length in the tissue, mm; 0 for a distant reference
	// Distance is the range, in mm along the fibres from the middle of the end
	// plates, that the needle's place is drawn from.
	Distance model.Range `json:"distance"`
	// Clearance is the range, in mm, of how far an insertion pushes fibres aside from the needle's axis.
	Clearance model.Range `json:"clearance"`
}

func defaultInsertion() Insertion {
	return Insertion{
		Tissue:    model.Physiological(),
		Cannula:   20,
		Distance:  model.Range{Low: 5, High: 20},
		Clearance: model.Range{Low: 0.05, High: 0.3},
	}
}

func (n Insertion) validate(muscle model.Muscle) error {
	return cmp.Or(
		n.Tissue.Validate(),
		settings.Within("the cannula's length (mm)", n.Cannula, 0, 100),
		n.Distance.CheckWithin("the distance from the end plates (mm)", 0, muscle.Length/2),
		n.Clearance.CheckWithin("the clearance (mm)", 0, 1),
	)
}

// along draws the needle's z.
func (n Insertion) along(muscle model.Muscle, rng *rand.Rand) float64 {
	return muscle.Length/2 + n.Distance.At(rng.Float64())
}

// A needle is a concentric needle in one place.
type needle struct {
	place     Place
	clearance float64
	solver    *electrode.Solver
	scan      *electrode.Scan
	taper     []float64 // picks the spike out of a near fibre's potential
}

// setup returns that of a needle whose tip is at a place, on a grid whose positions count from there.
func (n Insertion) setup(muscle model.Muscle, place Place, grid electrode.Grid) electrode.Setup {
	grid.First += place.Y
	return electrode.Setup{
		Grid: grid, X: place.X, Z: place.Z, FibreLength: muscle.Length,
		Shape: electrode.Concentric, Cannula: n.Cannula, Tissue: n.Tissue, Tail: muscle.Tail,
	}
}

func (n Insertion) insert(pool *model.Pool, place Place, clearance, rate float64) (*needle, error) {
	solver, err := electrode.NewSolver(n.setup(pool.Muscle, place, potentialGrid(pool, n.Tissue, rate)))
	spike := 30 * n.Tissue.Tau // ms
	taper := dsp.Tukey(int(spike*rate/1000)+2, 0.5)
	return &needle{place: place, clearance: clearance, solver: solver, taper: taper}, err
}

// pushAside returns the fibres as they lie round the needle.
func (n *needle) pushAside(fibres []model.Fibre) []model.Fibre {
	moved := make([]model.Fibre, len(fibres))
	for i, f := range fibres {
		moved[i] = f.PushedAside(n.place.X, n.clearance)
	}
	return moved
}

// solve returns the potential of some fibres.
func (n *needle) solve(fibres []model.Fibre) []float64 {
	n.scan = n.solver.Scan(n.scan, fibres)
	return n.scan.Trace(make([]float64, 0, n.scan.Grid().Samples), 0)
}

// jitterReach is the distance, in mm, within which a fibre's spike is sharp
// enough for jitter to show. Farther fibres keep their mean delay.
const jitterReach = 0.6

// A jitteryPotential is a unit's potential, split into the spikes of near fibres,
// which move from one discharge to the next, and all the rest.
type jitteryPotential struct {
	whole  []float64
	steady waveform
	spikes []waveform
	jitter float64 // samples
}

func (n *needle) potential(unit model.MotorUnit) jitteryPotential {
	fibres, interval := n.pushAside(unit.Fibres), n.solver.Setup().Grid.Interval()
	p := jitteryPotential{whole: n.solve(fibres), jitter: unit.Jitter / interval}
	p.steady.values = append(p.steady.values, p.whole...)
	for i, f := range fibres {
		if p.jitter == 0 || math.Hypot(f.X-n.place.X, f.Y-n.place.Y) > jitterReach {
			continue
		}
		own := n.solve(fibres[i : i+1])
		passes := math.Abs(n.place.Z-f.Z)/f.Velocity + 3*n.solver.Setup().Tissue.Tau // ms
		start := int(passes/interval) - len(n.taper)/2
		spike := waveform{first: max(start, 0)}
		for at := spike.first; at < min(start+len(n.taper), len(own)); at++ {
			value := own[at] * n.taper[at-start]
			spike.values = append(spike.values, value)
			p.steady.values[at] -= value
		}
		p.spikes = append(p.spikes, spike)
	}
	return p
}

// addTo adds one discharge to a signal, at a sample that need not be whole.
func (p jitteryPotential) addTo(signal []float64, at float64, rng *rand.Rand) {
	p.steady.addTo(signal, at)
	for _, spike := range p.spikes {
		spike.addTo(signal, at+p.jitter*rng.NormFloat64())
	}
}
