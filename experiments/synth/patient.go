package synth

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/model"
)

// A Diagnosis is the label of a subject who is examined with a needle.
type Diagnosis string

// The diagnoses.
const (
	Healthy    Diagnosis = "healthy"
	Myopathy   Diagnosis = "myopathy"
	Neuropathy Diagnosis = "neuropathy"
)

// A Cohort describes the people who are examined with a needle.
type Cohort struct {
	Muscle  model.Muscle `json:"muscle"`
	Classes []Diagnosis  `json:"classes"`
	// Severity is the range, within 0 to 1, that each patient's is drawn from.
	Severity model.Range `json:"severity"`
	// Effort is the median drive of a healthy subject, in % of the maximum. A
	// patient is asked for the force that this gave in health, and so needs more.
	Effort float64 `json:"effort"`
	// NeuropathyEffort is the factor on the effort that is asked for in a neuropathy of severity 1.
	// Clinics record such patients at harder contractions.
	NeuropathyEffort float64 `json:"neuropathy_effort"`
	// PatientUnsteadiness is the factor on the unsteadiness in either disease at severity 1.
	// Both factors fall to 1 with the severity.
	PatientUnsteadiness float64 `json:"patient_unsteadiness"`
}

func (c Cohort) validate() error {
	if len(c.Classes) == 0 {
		return errors.New("no class is given\ngive some of healthy, myopathy and neuropathy")
	}
	for i, class := range c.Classes {
		err := settings.OneOf("class", string(class), string(Healthy), string(Myopathy), string(Neuropathy))
		if err != nil {
			return err
		}
		if slices.Contains(c.Classes[:i], class) {
			return fmt.Errorf("the class %s is given twice", class)
		}
	}
	return cmp.Or(
		c.Muscle.Validate(),
		c.Severity.CheckWithin("the severity", 0, 1),
		settings.Within("the effort (%)", c.Effort, 0, 100),
		settings.Within("the factor on the effort in neuropathy", c.NeuropathyEffort, 0.1, 10),
		settings.Within("the factor on patients' unsteadiness", c.PatientUnsteadiness, 0, 10),
	)
}

// A member is one subject of a cohort.
type member struct {
	diagnosis Diagnosis
	number    int // among those with the diagnosis
	seed      uint64
}

func (c Cohort) member(seed uint64, index int) member {
	return member{c.Classes[index%len(c.Classes)], index / len(c.Classes), seed}
}

func (m member) name() string { return numbered(string(m.diagnosis), m.number) }

// stream does not depend on which other classes are made.
func (m member) stream(purpose string) *rand.Rand {
	return random.Stream(m.seed, "synth "+purpose+" "+string(m.diagnosis), m.number)
}

// A patient is the muscle of a member, who may well be healthy, and its contraction.
type patient struct {
	pool     *model.Pool
	severity float64
	drive    float64 // % of the maximum
	course   course
}

func (c Cohort) patient(m member, contraction Contraction) patient {
	rng := m.stream("muscle")
	p := patient{pool: c.Muscle.Pool(rng)}
	if m.diagnosis != Healthy {
		p.severity = c.Severity.At(rng.Float64())
	}
	graded := func(factor float64) float64 { return 1 + p.severity*(factor-1) }
	median, afflict := c.Effort, p.pool.Myopathy
	if m.diagnosis == Neuropathy {
		median, afflict = c.Effort*graded(c.NeuropathyEffort), p.pool.Neuropathy
	}
	if median > 0 {
		const audible = 1.3 // times the first threshold: an examiner asks for more until some units fire
		p.drive = min(max(contraction.effort(median, rng), audible*p.pool.Units[0].Threshold), 100)
	}
	if m.diagnosis != Healthy {
		force := p.pool.Force(p.drive)
		afflict(p.severity, rng)
		p.drive = p.pool.Drive(force)
	}
	p.course = contraction.course(p.drive, graded(c.PatientUnsteadiness), rng)
	return p
}
