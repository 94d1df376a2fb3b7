package synth

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/internal/report"
	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/model"
)

// Needle is the Kind of a concentric needle at rest in a contracting muscle.
type Needle struct {
	Cohort
	Contraction
	Insertion
	Rate      float64   `json:"rate"` // Hz
	Amplifier Amplifier `json:"amplifier"`
}

// DefaultNeedle returns 11.2 s of a steady, moderate contraction at 23,437.5 Hz.
func DefaultNeedle() Needle {
	return Needle{
		Cohort: Cohort{
			Muscle: model.DefaultMuscle(), Classes: []Diagnosis{Healthy, Myopathy, Neuropathy},
			Severity: model.Range{Low: 0.3, High: 1}, Effort: 15, NeuropathyEffort: 3.5, PatientUnsteadiness: 3.5,
		},
		Contraction: Contraction{Duration: 11.2, Drive: Constant, EffortSpread: 0.5, Unsteadiness: 0.1},
		Insertion:   defaultInsertion(),
		Rate:        23_437.5,
		Amplifier:   Amplifier{Noise: 4, Band: electrode.Band{Low: 5, High: 10_000}, Spread: 0.15},
	}
}

// needleRate is the least rate, in Hz, that holds a near fibre's potential.
const needleRate = 20_000

// Validate implements Kind.
func (n Needle) Validate() error {
	return cmp.Or(
		n.Cohort.validate(), n.Contraction.validate(), n.Insertion.validate(n.Muscle),
		settings.Within("the rate (Hz)", n.Rate, 1000, 200_000),
		checkSize(n.Duration*newCanvas(n.Duration, n.Rate, needleRate).fineRate),
		n.Amplifier.validate(n.Rate),
	)
}

func (n Needle) describe() description {
	return description{
		name:    "needle",
		title:   "Synthetic needle EMG",
		groups:  len(n.Classes),
		columns: []string{"severity", "drive"},
		formats: recordingFormats,
		method: fmt.Sprintf("A concentric needle records %g s at %g Hz from a muscle of %d units. "+
			"The median effort is %g%% of the healthy maximum, and a patient's severity lies between %g and %g.",
			n.Duration, n.Rate, n.Muscle.Units, n.Effort, n.Severity.Low, n.Severity.High),
	}
}

func (n Needle) subject(seed uint64, index int) ([]Item, error) {
	m := n.member(seed, index)
	p := n.patient(m, n.Contraction)
	trains := p.course.fire(p.pool, m.stream("firing"))

	axis := newCanvas(n.Duration, n.Rate, needleRate)
	rng := m.stream("place")
	needle, err := n.insert(p.pool, n.approach(p, rng), n.Clearance.At(rng.Float64()), axis.fineRate)
	if err != nil {
		return nil, err
	}
	amplifier, err := n.Amplifier.recorder(n.Rate, m.stream("amplifier"))
	if err != nil {
		return nil, err
	}
	truth := amplifier.truth(string(m.diagnosis), m.name())
	truth.Severity = p.severity
	truth.Drive = []float64{p.drive}
	truth.Active = p.course.active(p.pool.Units[0].Threshold)
	truth.Needle, truth.PotentialRate = &needle.place, axis.fineRate

	signal := axis.blank()
	for i, unit := range p.pool.Units {
		known := newUnitTruth(0, unit, trains[i])
		if len(trains[i]) > 0 {
			potential := needle.potential(unit)
			for _, time := range trains[i] {
				potential.addTo(signal, time*axis.fineRate, rng)
			}
			known.addPotential(potential.whole)
		}
		truth.Units = append(truth.Units, known)
	}
	signal, err = axis.decimate(signal)
	if err != nil {
		return nil, err
	}
	item := Item{
		Name: m.name(), Truth: truth, fields: []string{cell(p.severity), cell(p.drive)},
		Recording: &electrode.Recording{Channels: []electrode.Channel{amplifier.channel("EMG", signal)}},
	}
	item.show = func() []report.Section { return []report.Section{recordingSection(item)} }
	return []Item{item}, nil
}

// belly is the share of a muscle's width in which an examiner works.
const belly = 0.7

// approach places the needle as an examiner does, who moves it about the muscle's
// belly until the sound is crisp: beside a fibre of a unit that fires.
func (n Needle) approach(p patient, rng *rand.Rand) Place {
	const miss = 0.3 // deviation of the core from the fibre, mm
	var target model.Fibre
	candidates := 0
	for _, unit := range p.pool.Units {
		if unit.Threshold > p.drive {
			break
		}
		for _, f := range unit.Fibres {
			if math.Hypot(f.X, f.Y) > belly*n.Muscle.Width/2 {
				continue
			}
			candidates++
			if rng.IntN(candidates) == 0 {
				target = f
			}
		}
	}
	return Place{X: target.X + miss*rng.NormFloat64(), Y: target.Y + miss*rng.NormFloat64(), Z: n.along(n.Muscle, rng)}
}
