package synth

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// Scan is the Kind of a concentric needle that steps through one motor unit,
// and records one of its discharges at each position while other units fire.
//
// The scanned unit is one of about the muscle's mean size. It fires whatever
// the effort, which only sets the background.
type Scan struct {
	Cohort
	Insertion
	Corridor  float64   `json:"corridor"` // its length, centred on the unit, mm
	Step      float64   `json:"step"`     // between positions, mm
	Window    float64   `json:"window"`   // recorded after each discharge, ms
	Rate      float64   `json:"rate"`     // Hz
	Amplifier Amplifier `json:"amplifier"`
}

// DefaultScan returns 301 positions over 15 mm, of 30 ms at 20 kHz, at a slight effort.
func DefaultScan() Scan {
	s := Scan{
		Cohort:    DefaultNeedle().Cohort,
		Insertion: defaultInsertion(),
		Corridor:  15,
		Step:      0.05,
		Window:    30,
		Rate:      20_000,
		Amplifier: Amplifier{Noise: 3, Band: electrode.Band{Low: 5, High: 5000}, Spread: 0.15},
	}
	s.Effort, s.NeuropathyEffort = 3, 1
	s.Muscle.Branches, s.Muscle.BranchSpread = 3, 5 // so that most scans have several fractions
	s.Distance = model.Range{Low: 20, High: 35}
	return s
}

// Validate implements Kind.
func (s Scan) Validate() error {
	const maxPositions = 2000
	return cmp.Or(
		s.Cohort.validate(), s.Insertion.validate(s.Muscle),
		settings.Within("the corridor's length (mm)", s.Corridor, 0.1, 100),
		settings.Within("the step (mm)", s.Step, s.Corridor/maxPositions, s.Corridor),
		settings.Within("the window (ms)", s.Window, 5, 100),
		settings.Within("the rate (Hz)", s.Rate, 5000, 100_000),
		s.Amplifier.validate(s.Rate),
	)
}

// grid returns the scan's, whose positions count from the middle of the corridor.
func (s Scan) grid() electrode.Grid {
	const rounding = 1e-6
	steps := int(s.Corridor/s.Step + rounding)
	return electrode.Grid{
		First:     -float64(steps/2) * s.Step,
		Step:      s.Step,
		Positions: steps + 1,
		Rate:      s.Rate,
		Samples:   int(math.Round(s.Window * s.Rate / 1000)),
	}
}

func (s Scan) describe() description {
	return description{
		name:    "scan",
		title:   "Synthetic scanning EMG",
		groups:  len(s.Classes),
		columns: []string{"severity", "fibres"},
		formats: []string{"csv", "arrow", "npy", "parquet"},
		method: fmt.Sprintf("A concentric needle with a cannula of %g mm crosses one motor unit "+
			"in %d steps of %g mm. Other units fire at an effort of %g%% of the healthy maximum.",
			s.Cannula, s.grid().Positions-1, s.Step, s.Effort),
	}
}

// A scanning is one subject, with the needle in place and every discharge drawn.
type scanning struct {
	patient
	unit      model.MotorUnit // the scanned one
	others    []scene.Neighbour
	setup     electrode.Setup
	amplifier *recorder
	rng       *rand.Rand
	item      Item // with its name, truth and cells of the manifest
}

// prepare draws a subject whose scanned unit fires at the given times, over a duration in seconds.
func (s Scan) prepare(m member, triggers []float64, duration float64) (c scanning, err error) {
	c.patient = s.patient(m, Contraction{Duration: duration, Drive: Constant})
	scanned, trains := averageUnit(c.pool), c.course.fire(c.pool, m.stream("firing"))
	trains[scanned] = triggers

	c.unit, c.rng = c.pool.Units[scanned], m.stream("place")
	place := Place{X: busiestLine(c.unit), Y: c.unit.Territory.Y, Z: s.along(s.Muscle, c.rng)}
	c.setup = s.setup(s.Muscle, place, s.grid())
	c.setup.Clearance, c.setup.Jitter = s.Clearance.At(c.rng.Float64()), c.unit.Jitter
	c.amplifier, err = s.Amplifier.recorder(s.Rate, m.stream("amplifier"))
	if err != nil {
		return c, err
	}
	truth := c.amplifier.truth(string(m.diagnosis), m.name())
	truth.Severity, truth.Drive, truth.Needle, truth.Scanned = c.severity, []float64{c.drive}, &place, &scanned
	for i, unit := range c.pool.Units {
		truth.Units = append(truth.Units, newUnitTruth(0, unit, trains[i]))
		if i != scanned {
			c.others = append(c.others, scene.Neighbour{Fibres: unit.Fibres, Discharges: trains[i]})
		}
	}
	c.item = Item{Name: m.name(), Truth: truth, fields: []string{cell(c.severity), strconv.Itoa(len(c.unit.Fibres))}}
	return c, nil
}

func (s Scan) subject(seed uint64, index int) ([]Item, error) {
	m, grid := s.member(seed, index), s.grid()
	triggers := s.triggers(grid.Positions, m.stream("triggers"))
	c, err := s.prepare(m, triggers, triggers[len(triggers)-1]+s.Window/1000)
	if err != nil {
		return nil, err
	}
	setup, fibres := c.setup, c.unit.Fibres
	recorder, err := scene.NewRecorder(setup)
	if err != nil {
		return nil, err
	}
	clean, err := recorder.Clean(nil, scene.Scene{Setup: setup}, fibres)
	if err != nil {
		return nil, err
	}
	recorded, err := recorder.RecordAmong(nil,
		scene.Scene{Setup: c.amplifier.through(setup)}, fibres, triggers, c.others, c.rng)
	if err != nil {
		return nil, err
	}
	item := c.item
	item.Scan, item.Clean = stored(grid, recorded), stored(grid, clean)
	item.show = func() []report.Section { return scanSections(item, fibres) }
	return []Item{item}, nil
}

// triggers draws the first n discharges of a unit that is just recruited.
func (s Scan) triggers(n int, rng *rand.Rand) (times []float64) {
	firing := s.Muscle.Firing
	threshold := func(float64) float64 { return firing.LastThreshold }
	for end := float64(n+1) / firing.Rate.Low; len(times) < n; end *= 2 {
		times = firing.Discharges(firing.LastThreshold, threshold, 0, end, rng)
	}
	return times[:n]
}

// averageUnit returns the index of the unit nearest the pool's mean size. It passes
// over those at the muscle's edge, whose territories are cut short.
func averageUnit(pool *model.Pool) int {
	var mean float64
	for _, unit := range pool.Units {
		mean += float64(len(unit.Fibres)) / float64(len(pool.Units))
	}
	misses := make([]float64, len(pool.Units))
	for i, unit := range pool.Units {
		misses[i] = math.Abs(float64(len(unit.Fibres)) - mean)
		if math.Hypot(unit.Territory.X, unit.Territory.Y) > belly*pool.Muscle.Width/2 {
			misses[i] += mean
		}
	}
	return slices.Index(misses, slices.Min(misses))
}

// busiestLine returns the x of the corridor that passes the most fibres of a unit,
// which is the one that an examiner seeks.
func busiestLine(unit model.MotorUnit) float64 {
	const lines = 41
	best, most := unit.Territory.X, 0
	for line := range lines {
		x, near := unit.Territory.X+unit.Territory.Radius*(2*float64(line)/(lines-1)-1), 0
		for _, f := range unit.Fibres {
			if math.Abs(f.X-x) < jitterReach {
				near++
			}
		}
		if near > most {
			best, most = x, near
		}
	}
	return best
}

// stored returns a scan as its file holds it: on the grid that counts
// from the corridor's middle, and to a hundredth of a µV.
func stored(grid electrode.Grid, scan *electrode.Scan) *electrode.Scan {
	rounded := electrode.NewScan(grid)
	for sample := range grid.Samples {
		for position, value := range scan.Row(sample) {
			rounded.Row(sample)[position] = float32(math.Round(float64(value)*100)/100 + 0)
		}
	}
	return rounded
}
