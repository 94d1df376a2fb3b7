package experiments

import (
	"math"

	"github.com/scanemg/scanemg/scene"
)

// traitColumns name what a unit's fibres came out as, beside the parameters that they were drawn from.
var traitColumns = [...]struct{ name, unit string }{
	{"mean_x", "mm"}, {"mean_y", "mm"}, {"mean_z", "mm"}, {"mean_v", "m/s"},
	{"spread_xy", "mm"}, {"spread_z", "mm"}, {"spread_v", ""}, {"fibre_strength", ""}, {"unit_strength", ""},
}

// hasTraits reports whether a data set has those columns. That of the ideal world keeps the columns that it always had.
func (s Simulation) hasTraits() bool { return s.Conditions != scene.Conditions{} }

// traits returns the means of the fibres, their deviations (that of the velocity over its mean), and the
// logarithms of the gain times d², for the mean fibre and summed over all, with d in units of 55 µm.
func (s Sample) traits() [len(traitColumns)]float64 {
	const usualDiameter = 0.055 // mm
	n := float64(len(s.Fibres))
	var x, y, z, v, strength float64
	for _, f := range s.Fibres {
		x, y, z, v = x+f.X/n, y+f.Y/n, z+f.Z/n, v+f.Velocity/n
		strength += s.Scene.Get(scene.Gain) * square(f.Diameter()/usualDiameter)
	}
	var across, along, speed float64
	for _, f := range s.Fibres {
		across += (square(f.X-x) + square(f.Y-y)) / n
		along += square(f.Z-z) / n
		speed += square(f.Velocity/v-1) / n
	}
	return [...]float64{
		x, y, z, v, math.Sqrt(across), math.Sqrt(along), math.Sqrt(speed), math.Log(strength / n), math.Log(strength),
	}
}

func square(x float64) float64 { return x * x }
