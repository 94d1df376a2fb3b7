package scene

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

// The other units are those of a slight effort: small, just recruited, and anywhere near the corridor.
var (
	neighbourFibres   = model.Range{Low: 20, High: 300} // uniform in the logarithm
	neighbourRadius   = model.Range{Low: 1.5, High: 2.5}
	neighbourVelocity = model.Range{Low: 3.25, High: 4.5}
	neighbourInterval = model.Range{Low: 100, High: 130} // ms between discharges
)

const (
	neighbourReach  = 6.0 // mm from the corridor's middle to a territory's centre, at most
	neighbourSpread = 0.3 // deviation of the logarithm of a unit's size, each time that it is picked

	// A crowd has crowdSize units, or fewer if they would hold more than crowdValues samples.
	crowdSize, crowdValues = 48, 12_000_000
)

// A crowd holds the potentials of the units that backgrounds are picked from. Solving a scene's
// own would cost ten times as much as its scan. A crowd is never changed, so recorders share it.
type crowd struct {
	setup      electrode.Setup
	potentials []simd.Matrix // a row for each position
}

var lastCrowd struct {
	sync.Mutex
	*crowd
}

// crowdFor returns that of a valid setup. It depends on nothing else.
func crowdFor(setup electrode.Setup) (*crowd, error) {
	setup.Gain, setup.Tail = 0, model.Tail{} // these are each scene's own
	setup.Noise, setup.Band, setup.Jitter, setup.Artefacts = 0, electrode.Band{}, 0, electrode.Artefacts{}
	lastCrowd.Lock()
	defer lastCrowd.Unlock()
	if lastCrowd.crowd == nil || lastCrowd.setup != setup {
		made, err := newCrowd(setup)
		if err != nil {
			return nil, fmt.Errorf("other units cannot be added on this grid: %w", err)
		}
		lastCrowd.crowd = made
	}
	return lastCrowd.crowd, nil
}

func newCrowd(setup electrode.Setup) (*crowd, error) {
	c, grid := &crowd{setup: setup}, setup.Grid
	middle := (grid.First + grid.Position(grid.Positions-1)) / 2
	for i, values := 0, 0; i < crowdSize && values < crowdValues; i++ {
		rng := random.Stream(0, "crowd", i)
		distance := neighbourReach * math.Sqrt(rng.Float64())
		sin, cos := math.Sincos(2 * math.Pi * rng.Float64())
		unit := model.Unit{
			N0: int(neighbourFibres.Low * math.Pow(neighbourFibres.High/neighbourFibres.Low, rng.Float64())),
			R0: neighbourRadius.At(rng.Float64()), V0: neighbourVelocity.At(rng.Float64()),
			X0: setup.X + distance*cos, Y0: middle + distance*sin, Z0: setup.FibreLength / 2,
			DZ: 3, CoV: 0.1, Branches: 3, BranchSpread: 4,
		}
		potentials, err := wholePotentials(setup, Scene{Unit: unit, Setup: setup}.Fibres(nil, rng))
		if err != nil {
			return nil, err
		}
		c.potentials, values = append(c.potentials, potentials), values+len(potentials.Data)
	}
	return c, nil
}

// fire adds the discharges of so many units, each of which keeps its own pace.
func (c *crowd) fire(b *background, units int, gain float64, rng *rand.Rand) {
	end := b.grid.Time(b.grid.Samples)
	for range units {
		potentials := c.potentials[rng.IntN(len(c.potentials))]
		scale := gain * math.Exp(neighbourSpread*rng.NormFloat64())
		interval := neighbourInterval.At(rng.Float64())
		earliest := b.grid.Start - float64(potentials.Cols)*b.grid.Interval()
		for position := range b.grid.Positions {
			for time := end - interval*rng.Float64(); time > earliest; time -= interval {
				b.add(position, potentials.Row(position), time, scale)
			}
		}
	}
}
