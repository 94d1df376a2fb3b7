package synth

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"sort"

	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/model"
)

// RawScan is the Kind of a scan as its rig records it, without a break, in the channels trigger, needle and position.
//
// The trigger is a single-fibre needle beside a fibre of the scanned unit, up to 20 mm nearer to the end plates.
// An item's Clean is what assembling should give: the unit alone, through the amplifier but without its noise,
// from 10 ms before the peak of the trigger's spike to 20 ms after it. Scan.Window is not used.
type RawScan struct {
	Scan
	PerPosition int `json:"per_position"` // discharges before each step
	// SecondUnit is the size of another unit's spike on the trigger, over that of the scanned unit's.
	SecondUnit float64 `json:"second_unit"`
}

// RigTruth is what is known of the raw recording of a scan.
type RigTruth struct {
	// Triggers holds the time of each of the scanned unit's peaks on the trigger, in seconds.
	Triggers []float64 `json:"triggers"`
	// Positions holds where the scanning needle was then, in mm from the middle of the corridor.
	Positions []float64 `json:"positions"`
	// Latency is the mean time from the end plates' firing to that peak, in ms.
	Latency float64 `json:"latency"`
	// Second holds the discharges of the second unit on the trigger, in seconds.
	Second []float64 `json:"second"`
}

// The channels of a rig.
const triggerChannel, needleChannel, positionChannel = 0, 1, 2

// The sweep that an item's Clean holds, in ms about the trigger.
const sweepBefore, sweepAfter = 10, 20

// DefaultRawScan returns DefaultScan with one discharge at each position, and a second unit of 0.4 times the size.
func DefaultRawScan() RawScan { return RawScan{Scan: DefaultScan(), PerPosition: 1, SecondUnit: 0.4} }

// Validate implements Kind.
func (r RawScan) Validate() error {
	err := cmp.Or(
		r.Scan.Validate(),
		settings.Within("the discharges at each position", r.PerPosition, 1, 100),
		settings.Within("the size of the second unit", r.SecondUnit, 0, 2),
	)
	if err != nil {
		return err
	}
	const channels = 3
	return checkSize(channels * r.Rate * float64(r.grid().Positions*r.PerPosition) / r.Muscle.Firing.Rate.Low)
}

func (r RawScan) describe() description {
	about := r.Scan.describe()
	about.name, about.title, about.formats = "raw-scan", "Synthetic recordings of a scanning rig", recordingFormats
	about.method += fmt.Sprintf(" The needle steps after each %d of the unit's discharges.", r.PerPosition)
	return about
}

func (r RawScan) subject(seed uint64, index int) ([]Item, error) {
	const idle = 0.2 // s at each end
	m, grid := r.member(seed, index), r.grid()
	firings := r.triggers(grid.Positions*r.PerPosition, m.stream("triggers"))
	floats.AddConst(idle, firings)
	duration := firings[len(firings)-1] + idle
	c, err := r.prepare(m, firings, duration)
	if err != nil {
		return nil, err
	}
	samples := int(duration * r.Rate)
	trigger, truth, err := r.recordTrigger(c, firings, samples, m.stream("trigger"))
	if err != nil {
		return nil, err
	}
	// The motor steps once a sweep is over, and before the next begins.
	var steps []float64
	for i, time := range truth.Triggers {
		truth.Positions = append(truth.Positions, grid.Position(i/r.PerPosition))
		if next := i + 1; next%r.PerPosition == 0 && next < len(firings) {
			steps = append(steps, (time+truth.Triggers[next])/2)
		}
	}
	needle, err := r.recordNeedle(c, firings, steps, samples)
	if err != nil {
		return nil, err
	}
	position := make([]float64, samples)
	for i := range position {
		position[i] = grid.Position(sort.SearchFloat64s(steps, float64(i)/r.Rate))
	}

	item := c.item
	item.Truth.Rig = truth
	item.Recording = &electrode.Recording{Channels: []electrode.Channel{
		triggerChannel:  c.amplifier.channel("trigger", trigger),
		needleChannel:   c.amplifier.channel("needle", needle),
		positionChannel: {Name: "position", Unit: "mm", Rate: r.Rate, Samples: position},
	}}
	item.Clean, err = r.cleanScan(c, truth.Latency)
	if err != nil {
		return nil, err
	}
	item.show = func() []report.Section { return rigSections(item) }
	return []Item{item}, nil
}

// wholeSolver returns a solver whose window lasts from the end plates' firing until some fibres' potential is over.
func wholeSolver(setup electrode.Setup, fibres []model.Fibre) (*electrode.Solver, error) {
	const longest = 100 // ms; what comes later is too weak to matter
	setup.Grid.Samples = int(min(setup.Duration(fibres), longest)/setup.Grid.Interval()) + 1
	return electrode.NewSolver(setup)
}

// recordNeedle returns the potential at the scanning needle, which steps at the given times.
func (r RawScan) recordNeedle(c scanning, firings, steps []float64, samples int) ([]float64, error) {
	signal := make([]float64, samples)
	var scan *electrode.Scan
	var potential waveform
	add := func(time float64, position int) {
		potential.values = scan.Trace(potential.values, position)
		potential.addTo(signal, time*r.Rate)
	}
	solver, err := wholeSolver(c.setup, c.unit.Fibres)
	if err != nil {
		return nil, err
	}
	for repeat := range r.PerPosition {
		scan = solver.Discharges(scan, c.unit.Fibres, c.rng)
		for i := repeat; i < len(firings); i += r.PerPosition {
			add(firings[i], i/r.PerPosition)
		}
	}
	for _, other := range c.others {
		if len(other.Discharges) == 0 {
			continue
		}
		solver, err = wholeSolver(c.setup, other.Fibres)
		if err != nil {
			return nil, err
		}
		scan = solver.Scan(nil, other.Fibres)
		for _, time := range other.Discharges {
			add(time, sort.SearchFloat64s(steps, time))
		}
	}
	return signal, nil
}

// recordTrigger returns the potential at the trigger needle, and the truth of its spikes.
func (r RawScan) recordTrigger(
	c scanning, firings []float64, samples int, rng *rand.Rand,
) ([]float64, *RigTruth, error) {
	site, err := findSite(c)
	if err != nil {
		return nil, nil, err
	}
	signal := make([]float64, samples)
	spike, rest := site.spike, site.rest
	whole := floats.AddTo(make([]float64, len(spike.values)), spike.values, rest.values)
	truth := &RigTruth{Latency: peakOf(c.amplifier.band.Causal(whole, whole)) * 1000 / r.Rate}
	for _, time := range firings {
		late := time + c.unit.Jitter*rng.NormFloat64()/1000
		spike.addTo(signal, late*r.Rate)
		rest.addTo(signal, time*r.Rate)
		truth.Triggers = append(truth.Triggers, math.Round((late+truth.Latency/1000)*1e7)/1e7)
	}
	addTrain := func(w waveform, discharges []float64) {
		for _, time := range discharges {
			w.addTo(signal, time*r.Rate)
		}
	}
	for i, other := range c.others {
		addTrain(site.others[i], other.Discharges)
	}

	second := site.second
	floats.Scale(r.SecondUnit*spike.peak()/second.peak(), second.values)
	firing := r.Muscle.Firing
	drive := func(float64) float64 { return firing.LastThreshold + 0.1*(100-firing.LastThreshold) }
	truth.Second = []float64{}
	if r.SecondUnit > 0 {
		truth.Second = firing.Discharges(firing.LastThreshold, drive, 0, float64(samples)/r.Rate, rng)
		addTrain(second, truth.Second)
	}
	return signal, truth, nil
}

// peakOf returns the place of a potential's largest peak, between its samples.
func peakOf(x []float64) float64 {
	inner := x[1 : len(x)-1]
	i := 1 + floats.MinIdx(inner)
	if floats.Max(inner) > -x[i] {
		i = 1 + floats.MaxIdx(inner)
	}
	return float64(i) + (x[i-1]-x[i+1])/(2*(x[i-1]-2*x[i]+x[i+1]))
}

// cleanScan returns the unit alone, through the amplifier, about a trigger that comes so many ms after it fires.
func (r RawScan) cleanScan(c scanning, latency float64) (*electrode.Scan, error) {
	grid, lead := r.grid(), math.Round(sweepBefore*r.Rate/1000)
	grid.Start, grid.Samples = -lead*grid.Interval(), int(lead+math.Round(sweepAfter*r.Rate/1000))
	setup := c.setup
	setup.Gain = c.amplifier.gain
	solver, err := wholeSolver(setup, c.unit.Fibres)
	if err != nil {
		return nil, err
	}
	whole, clean := solver.Scan(nil, c.unit.Fibres), electrode.NewScan(grid)
	for position := range grid.Positions {
		// The filter rings on after the potential.
		potential := append(whole.Trace(nil, position), make([]float64, grid.Samples)...)
		sweep := make([]float64, grid.Samples)
		waveform{values: c.amplifier.band.Causal(potential, potential)}.addTo(sweep, lead-latency/grid.Interval())
		for sample, value := range sweep {
			clean.Row(sample)[position] = float32(value)
		}
	}
	return stored(grid, clean), nil
}
