package electrode

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/settings"
	"github.com/scanemg/scanemg/internal/suggest"
	"github.com/scanemg/scanemg/model"
)

// A Shape is a kind of electrode.
type Shape string

// The shapes.
const (
	// Point records the potential at its position.
	Point Shape = "point"
	// Concentric records the mean over the core of a concentric needle: an
	// ellipse of 0.58 by 0.15 mm on a 15° bevel.
	Concentric Shape = "concentric"
)

// ParseShape returns the shape with that name.
func ParseShape(name string) (Shape, error) {
	if names := []string{string(Point), string(Concentric)}; !slices.Contains(names, name) {
		return "", suggest.Unknown("electrode", name, names)
	}
	return Shape(name), nil
}

// A Band is an amplifier's pass band: a causal Butterworth filter of the second order.
// An edge at zero is left open.
type Band struct {
	Low  float64 `json:"low"`  // Hz
	High float64 `json:"high"` // Hz
}

// A Setup is everything but the fibres that shapes a scan.
type Setup struct {
	Grid        Grid         `json:"grid"`
	X           float64      `json:"x"`            // of the corridor, across, mm
	Z           float64      `json:"z"`            // of the corridor, along the fibres, mm
	FibreLength float64      `json:"fibre_length"` // from the tendon at z = 0 to the other, mm
	Shape       Shape        `json:"electrode"`
	Cannula     float64      `json:"cannula"` // length of a concentric needle's reference, mm; 0 for a distant one
	Tissue      model.Tissue `json:"tissue"`
	Noise       float64      `json:"noise"` // RMS in the recorded scan, µV
	Band        Band         `json:"band"`

	// The zero value of each of these leaves it out.
	Gain      float64    `json:"gain,omitempty"`      // factor on every potential, but not on the noise; 0 stands for 1
	Tail      model.Tail `json:"tail,omitzero"`       // of the action potential
	Jitter    float64    `json:"jitter,omitempty"`    // deviation of an end plate's delay between discharges, ms
	Clearance float64    `json:"clearance,omitempty"` // by which the needle pushes fibres aside, mm
	Artefacts Artefacts  `json:"artefacts,omitzero"`
}

// DefaultSetup returns a concentric needle on the default grid, 100 mm along
// fibres of 140 mm, in physiological tissue with 5 µV of noise.
func DefaultSetup() Setup {
	return Setup{
		Grid: DefaultGrid(), Z: 100, FibreLength: 140, Shape: Concentric, Tissue: model.Physiological(), Noise: 5,
	}
}

// Limits on a setup.
const (
	maxLength  = 1000 // mm
	maxCannula = 100  // mm
	maxNoise   = 1e6  // µV
	maxGain    = 1e6
	maxJitter  = 0.8 // ms
)

// Validate reports the first setting that has no physical meaning.
func (s Setup) Validate() error {
	if err := s.Grid.Validate(); err != nil {
		return err
	}
	if err := s.Tissue.Validate(); err != nil {
		return err
	}
	if _, err := ParseShape(string(s.Shape)); err != nil {
		return err
	}
	switch {
	case !(s.FibreLength > 0 && s.FibreLength <= maxLength):
		return fmt.Errorf("the fibre length must be above 0 and at most %d mm, not %g", maxLength, s.FibreLength)
	case !(math.Abs(s.X) <= maxLength && math.Abs(s.Z) <= maxLength):
		return fmt.Errorf("the corridor's x and z must lie within %d mm of zero, not at %g and %g", maxLength, s.X, s.Z)
	case !(s.Cannula >= 0 && s.Cannula <= maxCannula):
		return fmt.Errorf("the cannula's length must be 0 to %d mm, not %g", maxCannula, s.Cannula)
	case s.Cannula > 0 && s.Shape != Concentric:
		return errors.New("only the concentric needle has a cannula")
	case !(s.Noise >= 0 && s.Noise <= maxNoise):
		return fmt.Errorf("the noise must be 0 to %g µV, not %g", maxNoise, s.Noise)
	case s.Tail != model.Tail{} && s.Tail.Validate() != nil:
		return s.Tail.Validate()
	}
	return cmp.Or(
		settings.Within("the gain", s.Gain, 0, maxGain),
		settings.Within("the jitter (ms)", s.Jitter, 0, maxJitter),
		settings.Within("the clearance (mm)", s.Clearance, 0, 1),
		s.Band.validate(s.Grid.Rate), s.Artefacts.Validate(s.Grid.Rate),
	)
}

func (b Band) validate(rate float64) error {
	switch {
	case !(b.Low >= 0 && b.High >= 0):
		return fmt.Errorf("the band's edges must be 0 Hz or more, not %g and %g", b.Low, b.High)
	case b.High > 0 && b.Low >= b.High:
		return fmt.Errorf("the band %g:%g Hz is empty or reversed\ngive the lower edge first", b.Low, b.High)
	case max(b.Low, b.High) >= rate/2:
		return fmt.Errorf("the band's edge at %g Hz is not below the Nyquist frequency of %g Hz\n"+
			"give a lower edge, or 0 to leave it open", max(b.Low, b.High), rate/2)
	}
	return nil
}

// CheckFibres reports the first fibre that is not physical, or whose end plate is past a tendon.
func (s Setup) CheckFibres(fibres []model.Fibre) error {
	for i, f := range fibres {
		if err := f.Validate(); err != nil {
			return fmt.Errorf("fibre %d: %w", i+1, err)
		}
		if f.Z > s.FibreLength {
			return fmt.Errorf("fibre %d: the end plate at z = %g mm is past the tendon at %g mm",
				i+1, f.Z, s.FibreLength)
		}
	}
	return nil
}

// CheckRanges reports ranges that are not physical, or that allow an end plate past a tendon.
func (s Setup) CheckRanges(ranges model.Ranges) error {
	if err := ranges.Validate(); err != nil {
		return err
	}
	low, high := ranges[model.Z0].Low-ranges[model.DZ].High/2, ranges[model.Z0].High+ranges[model.DZ].High/2
	if low < 0 || high > s.FibreLength {
		return fmt.Errorf("z0 and dz put end plates from %g to %g mm, outside the tendons at 0 and %g mm",
			low, high, s.FibreLength)
	}
	return nil
}

// Duration returns the time, in ms after time zero, at which the potential of the fibres has died away.
func (s Setup) Duration(fibres []model.Fibre) float64 {
	travel := math.Inf(-1)
	for _, f := range fibres {
		travel = max(travel, f.Delay+max(f.Z, s.FibreLength-f.Z)/f.Velocity)
	}
	if len(fibres) == 0 {
		return 0
	}
	if s.Tail.Share > 0 {
		travel += tailDecay * s.Tail.Time
	}
	return travel + decay*s.Tissue.Tau
}

// Nearest returns the distance in mm from the corridor to the nearest fibre.
func (s Setup) Nearest(fibres []model.Fibre) float64 {
	corridor := span{s.Grid.First, s.Grid.Position(s.Grid.Positions - 1)}
	least := math.Inf(1)
	for _, f := range fibres {
		least = min(least, square(f.X-s.X)+square(s.Clearance)+square(corridor.nearest(f.Y)))
	}
	return math.Sqrt(least)
}

// String describes the setup, but for its grid, to a reader.
func (s Setup) String() string {
	text := fmt.Sprintf("%s electrode at x = %g and z = %g mm", s.Shape, s.X, s.Z)
	if s.Cannula > 0 {
		text += fmt.Sprintf(", cannula of %g mm", s.Cannula)
	}
	text += fmt.Sprintf(", fibres of %g mm, tissue %v, noise %.3g µV", s.FibreLength, s.Tissue, s.Noise)
	if s.Band != (Band{}) {
		text += fmt.Sprintf(", band %g:%g Hz", s.Band.Low, s.Band.High)
	}
	for _, extra := range []struct {
		format string
		value  float64
	}{
		{"gain %.3g", s.Gain}, {"a share of %.2g in the tail", s.Tail.Share}, {"jitter %.3g ms", s.Jitter},
		{"clearance %.2g mm", s.Clearance}, {"hum %.3g µV", s.Artefacts.Hum}, {"wander %.3g µV", s.Artefacts.Wander},
		{"resolution %.3g µV", s.Artefacts.Resolution},
	} {
		if extra.value != 0 {
			text += ", " + fmt.Sprintf(extra.format, extra.value)
		}
	}
	return text
}
