package scene

import (
	"errors"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

var (
	errGrid     = errors.New("the scene is not on the recorder's grid")
	errTriggers = errors.New("a scan needs one trigger for each position")
)

// A background sums the potentials of other units. Each position is recorded at
// another time, so it sees other discharges; and so it keeps a row for each position.
type background struct {
	grid       electrode.Grid
	traces     simd.Matrix
	transposed simd.Matrix
}

func (b *background) reset(grid electrode.Grid) {
	if grid != b.grid {
		lanes := (grid.Positions + simd.TileWidth - 1) / simd.TileWidth * simd.TileWidth
		b.grid, b.traces = grid, simd.NewMatrix(lanes, simd.Pad(grid.Samples))
		b.transposed = simd.NewMatrix(simd.Pad(grid.Samples), lanes)
	}
	clear(b.traces.Data)
}

// add adds a potential to one position, for a discharge at so many ms after its time zero.
// The nearest sample serves, as discharges fall at random anyway.
func (b *background) add(position int, potential []float32, time, scale float64) {
	at := int(math.Round((time - b.grid.Start) / b.grid.Interval()))
	from, to := max(at, 0), min(at+len(potential), b.grid.Samples)
	if from < to {
		simd.AddScaled(b.traces.Row(position)[from:to], float32(scale), potential[from-at:])
	}
}

// addNeighbour adds a unit wherever one of its discharges reaches the trace of a trigger.
func (b *background) addNeighbour(setup electrode.Setup, other Neighbour, triggers []float64) error {
	if len(other.Discharges) == 0 {
		return nil
	}
	potentials, err := wholePotentials(setup, other.Fibres)
	if err != nil {
		return err
	}
	const perSecond = 1000
	earliest := (b.grid.Start - float64(potentials.Cols)*b.grid.Interval()) / perSecond
	latest := b.grid.Time(b.grid.Samples) / perSecond
	for position, trigger := range triggers {
		first, _ := slices.BinarySearch(other.Discharges, trigger+earliest)
		end, _ := slices.BinarySearch(other.Discharges, trigger+latest)
		for _, time := range other.Discharges[first:end] {
			b.add(position, potentials.Row(position), (time-trigger)*perSecond, 1)
		}
	}
	return nil
}

// addTo adds the sum to a scan, with a tail if its potentials had none.
func (b *background) addTo(scan *electrode.Scan, tail model.Tail) {
	simd.Transpose(b.transposed, b.traces)
	if tail.Share > 0 {
		b0, b1, pole := tail.Filter(b.grid.Interval())
		simd.Biquad(b.transposed, b0, b1, 0, -pole, 0)
	}
	values, _ := scan.Raw()
	simd.AddScaled(values, 1, b.transposed.Data)
}

// wholePotentials returns a row for each position of the setup, from the end plates' firing until all has died away.
func wholePotentials(setup electrode.Setup, fibres []model.Fibre) (simd.Matrix, error) {
	const longest = 100 // ms; what comes later is far too weak to matter to a background
	setup.Grid.Start = 0
	setup.Grid.Samples = int(min(setup.Duration(fibres), longest)/setup.Grid.Interval()) + 1
	solver, err := electrode.NewSolver(setup)
	if err != nil {
		return simd.Matrix{}, err
	}
	scan := solver.Scan(nil, fibres)
	potentials := simd.NewMatrix(setup.Grid.Positions, setup.Grid.Samples)
	for sample := range setup.Grid.Samples {
		for position, value := range scan.Row(sample) {
			potentials.Row(position)[sample] = value
		}
	}
	return potentials, nil
}
