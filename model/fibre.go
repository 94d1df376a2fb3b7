package model

import (
	"fmt"
	"math"
)

// MinVelocity is the velocity of the slowest fibre, in m/s. Its diameter is 10 µm.
const MinVelocity = 1.75

// Bounds on values that still have a physical meaning.
const (
	maxVelocity = 20   // m/s
	maxDistance = 1000 // mm
)

// A Fibre is one straight muscle fibre.
type Fibre struct {
	X, Y     float64 // where it crosses a section of the muscle, mm
	Z        float64 // its end plate, mm
	Velocity float64 // m/s
	Delay    float64 // by which its end plate fires after time zero, ms
}

// Diameter returns the fibre's diameter in mm, which follows from its velocity.
//
//	d = 0.055 + (v − 4)/50, with v in m/s
//
// This is the law of Galarza (2017), whose slope of 0.05 m/s is for each µm.
func (f Fibre) Diameter() float64 { return 0.055 + (f.Velocity-4)/50 }

// Validate reports a value that has no physical meaning.
func (f Fibre) Validate() error {
	switch {
	case !(math.Abs(f.X) <= maxDistance && math.Abs(f.Y) <= maxDistance):
		return fmt.Errorf("x and y must lie within %d mm of zero, not at %g and %g", maxDistance, f.X, f.Y)
	case !(f.Z >= 0 && f.Z <= maxDistance):
		return fmt.Errorf("the end plate z must lie between the tendons, not at %g mm", f.Z)
	case !(f.Velocity >= MinVelocity && f.Velocity <= maxVelocity):
		return fmt.Errorf("the velocity must be %g to %d m/s, not %g", MinVelocity, maxVelocity, f.Velocity)
	case !(math.Abs(f.Delay) <= 1000):
		return fmt.Errorf("the delay must lie within 1000 ms of zero, not at %g", f.Delay)
	}
	return nil
}

// PushedAside returns the fibre as it lies round a needle at x, whose insertion has cleared
// so many mm to either side of its axis. A fibre that is far from it hardly moves.
func (f Fibre) PushedAside(x, clearance float64) Fibre {
	f.X = x + math.Copysign(math.Hypot(f.X-x, clearance), f.X-x)
	return f
}
