package model

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/internal/settings"
)

// maxMuscleFibres is several times the fibres of a biceps.
const maxMuscleFibres = 2_000_000

// A Muscle describes a round bundle of fibres, centred on x = y = 0, by the
// distributions that its motor units are drawn from.
type Muscle struct {
	Width     float64 `json:"width"`      // of its section, mm
	Length    float64 `json:"length"`     // between the tendons, mm; end plates lie about the middle
	Units     int     `json:"units"`      // number of motor units
	Fibres    int     `json:"fibres"`     // in a unit, on average
	SizeRange float64 `json:"size_range"` // fibres of the last unit to be recruited, over those of the first
	Territory Range   `json:"territory"`  // width of the first unit's and of the last unit's, mm

	Diameter       float64 `json:"diameter"`        // of a fibre, on average, mm
	DiameterSpread float64 `json:"diameter_spread"` // coefficient of variation within a unit
	Tail           Tail    `json:"tail"`

	Branches     int     `json:"branches"`      // of each axon
	BranchSpread float64 `json:"branch_spread"` // deviation along the fibres between the branches' end-plate zones, mm
	ZoneWidth    float64 `json:"zone_width"`    // of one branch's end-plate zone, mm
	Jitter       Range   `json:"jitter"`        // deviation of an end plate's delay between discharges, ms

	// Variation is the deviation between people of the logarithm of the mean
	// diameter. That of the units' size is twice as large.
	Variation float64 `json:"variation"`

	Firing      Firing      `json:"firing"`
	Denervation Denervation `json:"neuropathy"`
	Wasting     Wasting     `json:"myopathy"`
}

// DefaultMuscle returns 120 units of about 200 fibres.
func DefaultMuscle() Muscle {
	return Muscle{
		Width: 10, Length: 140, Units: 120, Fibres: 200, SizeRange: 16, Territory: Range{3, 8},
		Diameter: 0.055, DiameterSpread: 0.11, Tail: Tail{Share: 0.85, Time: 3},
		Branches: 4, BranchSpread: 3, ZoneWidth: 3, Jitter: Range{0.025, 0.035},
		Variation:   0.08,
		Firing:      Firing{LastThreshold: 50, ThresholdRange: 30, Rate: Range{8, 45}, CoV: 0.2, Refractory: 10},
		Denervation: Denervation{UnitLoss: 0.85, Reach: 0.15, Growth: 1.5, Success: 0.85, Jitter: 4},
		Wasting:     Wasting{FibreLoss: 0.5, Atrophy: 0.15, DiameterSpread: 0.33},
	}
}

// Validate reports the first setting that has no physical meaning.
func (m Muscle) Validate() error {
	err := cmp.Or(
		settings.Within("the muscle's width (mm)", m.Width, 1, 200),
		settings.Within("the fibres' length (mm)", m.Length, 10, 500),
		settings.Within("the number of units", m.Units, 1, 5000),
		settings.Within("the number of fibres in a unit", m.Fibres, 1, 10_000),
		settings.Within("the range of the units' sizes", m.SizeRange, 1, 1000),
		m.Territory.CheckWithin("the territories' width (mm)", 0.1, m.Width),
		settings.Within("the fibres' diameter (mm)", m.Diameter, minDiameter, maxDiameter),
		settings.Within("the spread of diameters", m.DiameterSpread, 0, 1),
		settings.Within("the number of branches", m.Branches, 1, MaxBranches),
		settings.Within("the spread of the branches' end plates (mm)", m.BranchSpread, 0, m.Length/4),
		settings.Within("the end-plate zone's width (mm)", m.ZoneWidth, 0, m.Length/2),
		m.Jitter.CheckWithin("the jitter (ms)", 0, 0.2),
		settings.Within("the variation between people", m.Variation, 0, 0.3),
		m.Tail.Validate(), m.Firing.validate(), m.Denervation.validate(), m.Wasting.validate(),
	)
	if err != nil {
		return err
	}
	if m.Units*m.Fibres > maxMuscleFibres {
		return fmt.Errorf("%d units of %d fibres are past the limit of %d fibres in a muscle\ngive fewer of either",
			m.Units, m.Fibres, maxMuscleFibres)
	}
	return nil
}

// CheckWithin reports a range that is reversed, or that reaches outside low to high.
func (r Range) CheckWithin(name string, low, high float64) error {
	if r.Low > r.High {
		return fmt.Errorf("%s is %v, which is reversed\ngive the lower end first", name, r)
	}
	return cmp.Or(settings.Within(name, r.Low, low, high), settings.Within(name, r.High, low, high))
}

// A Pool is the motor units of one person's muscle.
type Pool struct {
	Muscle Muscle
	Units  []MotorUnit // in the order of recruitment
}

// A MotorUnit is one neuron and the fibres that it drives.
type MotorUnit struct {
	Threshold float64 // the drive that recruits it, % of the maximum
	Jitter    float64 // deviation of each end plate's delay between discharges, ms
	Territory Disc    // as it was in health
	Branches  []Branch
	Fibres    []Fibre
}

// Pool draws the healthy muscle of one person. The muscle must be valid.
func (m Muscle) Pool(rng *rand.Rand) *Pool {
	diameter := m.Diameter * math.Exp(m.Variation*rng.NormFloat64())
	meanSize := float64(m.Fibres) * math.Exp(2*m.Variation*rng.NormFloat64())

	// Threshold, size and territory all grow exponentially with a unit's rank.
	rank := func(i int) float64 { return float64(i) / float64(max(m.Units-1, 1)) }
	var sizes float64
	for i := range m.Units {
		sizes += math.Pow(m.SizeRange, rank(i))
	}
	pool := &Pool{Muscle: m, Units: make([]MotorUnit, m.Units)}
	for i := range pool.Units {
		unit := &pool.Units[i]
		unit.Threshold = m.Firing.firstThreshold() * math.Pow(m.Firing.ThresholdRange, rank(i))
		unit.Jitter = m.Jitter.At(rng.Float64())
		unit.Territory.X, unit.Territory.Y = Disc{Radius: m.Width / 2}.draw(m.Width/2, rng)
		unit.Territory.Radius = m.Territory.Low / 2 * math.Pow(m.Territory.High/m.Territory.Low, rank(i))
		size := meanSize * float64(m.Units) * math.Pow(m.SizeRange, rank(i)) / sizes
		m.innervate(unit, max(int(math.Round(size)), 1), diameter, rng)
	}
	return pool
}

// innervate gives a unit its branches, and shares its fibres out among them.
func (m Muscle) innervate(unit *MotorUnit, size int, diameter float64, rng *rand.Rand) {
	unit.Branches = axon{unit.Territory, m.Branches, m.Length / 2, m.BranchSpread, m.Width / 2}.draw(rng)
	unit.Fibres = make([]Fibre, size)
	for i := range unit.Fibres {
		f, branch := &unit.Fibres[i], unit.Branches[i%m.Branches]
		f.X, f.Y = branch.draw(m.Width/2, rng)
		f.Z = min(max(branch.Z+m.ZoneWidth*(rng.Float64()-0.5), 0), m.Length)
		f.setDiameter(diameter * (1 + m.DiameterSpread*rng.NormFloat64()))
	}
}

// Bounds on the diameter of a muscle's fibres, in mm.
const (
	minDiameter = 0.01
	maxDiameter = 0.15
)

// setDiameter is the inverse of Diameter, within the bounds.
func (f *Fibre) setDiameter(diameter float64) {
	f.Velocity = max(4+50*(min(diameter, maxDiameter)-0.055), MinVelocity)
}
