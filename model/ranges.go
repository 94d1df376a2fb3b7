package model

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
)

// A Range is an interval that includes both ends.
type Range struct {
	Low  float64 `json:"low"`
	High float64 `json:"high"`
}

// Contains reports whether value lies in the range.
func (r Range) Contains(value float64) bool { return value >= r.Low && value <= r.High }

// At returns the value that lies a share, from 0 to 1, of the way through the range.
func (r Range) At(share float64) float64 { return r.Low + share*(r.High-r.Low) }

// String writes the range as flags take it: "1:21".
func (r Range) String() string { return fmt.Sprintf("%g:%g", r.Low, r.High) }

// Ranges holds a range for each parameter, and is indexed by Parameter.
// In JSON it is an object with the parameters' names as keys.
type Ranges [parameterCount]Range

// StandardRanges returns the ranges of a small, healthy unit close to the needle.
func StandardRanges() (ranges Ranges) {
	for p := range ranges {
		ranges[p] = parameters[p].standard
	}
	return ranges
}

// ExtendedRanges returns ranges that reach past the standard ones.
func ExtendedRanges() (ranges Ranges) {
	for p := range ranges {
		ranges[p] = parameters[p].extended
	}
	return ranges
}

// ClinicalRanges returns those of full-size units, healthy and diseased, on a corridor that is centred on y = 0.
func ClinicalRanges() (ranges Ranges) {
	for p := range ranges {
		ranges[p] = parameters[p].clinical
	}
	return ranges
}

// Only returns the ranges that hold this unit alone.
func (u Unit) Only() (ranges Ranges) {
	for p := range parameterCount {
		ranges[p] = Range{u.Get(p), u.Get(p)}
	}
	return ranges
}

// Validate reports a range that is reversed or has no physical meaning.
func (r Ranges) Validate() error {
	for _, p := range Parameters() {
		if r[p].Low > r[p].High {
			return fmt.Errorf("the range of %v is reversed: %v\ngive the lower end first", p, r[p])
		}
		for _, end := range []float64{r[p].Low, r[p].High} {
			if err := p.Check(end); err != nil {
				return err
			}
		}
	}
	return nil
}

// At returns the value of p that lies a share, from 0 to 1, of the way through
// its range. Each whole number of fibres takes an equal share.
func (r Ranges) At(p Parameter, share float64) float64 {
	if p == N0 {
		return min(r[p].Low+float64(int(share*(r[p].High-r[p].Low+1))), r[p].High)
	}
	return r[p].At(share)
}

// Draw returns a unit whose parameters are uniform and independent in their ranges.
func (r Ranges) Draw(rng *rand.Rand) (unit Unit) {
	for p := range parameterCount {
		unit.Set(p, r.At(p, rng.Float64()))
	}
	return unit
}

// MarshalJSON implements json.Marshaler.
func (r Ranges) MarshalJSON() ([]byte, error) {
	named := map[string]Range{}
	for _, p := range Parameters() {
		named[p.String()] = r[p]
	}
	return json.Marshal(named)
}

// UnmarshalJSON implements json.Unmarshaler.
func (r *Ranges) UnmarshalJSON(text []byte) error {
	var named map[string]Range
	if err := json.Unmarshal(text, &named); err != nil {
		return err
	}
	for name, value := range named {
		p, err := ParseParameter(name)
		if err != nil {
			return err
		}
		r[p] = value
	}
	return nil
}
