package electrode

import (
	"math"

	"github.com/scanemg/scanemg/model"
)

// This file is the model written down plainly, in float64, and shares nothing with the solver.

// A referenceContact is a point of an electrode, from the electrode's position.
type referenceContact struct{ x, y, z, weight, floor float64 }

func referenceContacts(setup Setup) (contacts []referenceContact) {
	if setup.Shape == Point {
		return []referenceContact{{weight: 1}}
	}
	const strips = 90
	var area float64
	for i := range strips {
		sin, cos := math.Sincos(math.Pi * (float64(i) + 0.5) / strips)
		// Three Gauss points across each strip of the ellipse.
		for _, across := range [][2]float64{{-math.Sqrt(0.6), 5}, {0, 8}, {math.Sqrt(0.6), 5}} {
			s, weight := 0.29*cos, sin*sin*across[1]
			contacts = append(contacts, referenceContact{
				x: s * math.Sin(math.Pi/12), y: s * math.Cos(math.Pi/12), z: 0.075 * sin * across[0], weight: weight,
			})
			area += weight
		}
	}
	for i := range contacts {
		contacts[i].weight /= area
	}
	pieces := math.Ceil(setup.Cannula / 0.04)
	for i := range int(pieces) {
		contacts = append(contacts, referenceContact{
			y: 0.5 + setup.Cannula*(float64(i)+0.5)/pieces, weight: -1 / pieces, floor: 0.225,
		})
	}
	return contacts
}

// referenceTrace returns the potential at one position, in µV.
//
// It takes G as piecewise linear on a grid that is fine while a wave is near.
// G” is then a train of impulses, each of which starts an action potential.
func referenceTrace(setup Setup, fibres []model.Fibre, position int) []float64 {
	tissue, grid, contacts := setup.Tissue, setup.Grid, referenceContacts(setup)
	trace := make([]float64, grid.Samples)
	addActionPotential := func(onset, scale float64) {
		for i := max(0, int(math.Ceil((onset-grid.Start)/grid.Interval()))); i < grid.Samples; i++ {
			x := (grid.Time(i) - onset) / tissue.Tau
			if x > 25 {
				break
			}
			trace[i] += scale * tissue.A * x * x * x * math.Exp(-x)
		}
	}
	for _, f := range fibres {
		d := 0.055 + (f.Velocity-4)/50
		across := make([]float64, len(contacts)) // K·r²
		nearest := math.Inf(1)
		for i, c := range contacts {
			r := max(math.Hypot(f.X-setup.X-c.x, f.Y-grid.Position(position)-c.y), d/2, c.floor)
			across[i] = tissue.K * r * r
			nearest = min(nearest, math.Sqrt(across[i]))
		}
		for _, tendon := range []float64{0, setup.FibreLength} {
			direction, lifetime := math.Copysign(1, tendon-f.Z), math.Abs(tendon-f.Z)/f.Velocity
			along := func(t float64) float64 { return setup.Z - f.Z - direction*f.Velocity*t }
			g := func(t float64) (sum float64) {
				for i, c := range contacts {
					u := along(t) + c.z
					sum += c.weight / math.Sqrt(across[i]+u*u)
				}
				return sum
			}
			scale, slope, now := 1000*tissue.C*d*d, 0.0, g(0)
			for t := 0.0; t < lifetime; {
				distance := math.Hypot(nearest, max(math.Abs(along(t))-0.075, 0))
				next := min(t+min(0.025*distance/f.Velocity, 0.3*tissue.Tau), lifetime)
				then := g(next)
				newSlope := (then - now) / (next - t)
				addActionPotential(f.Delay+t, scale*(newSlope-slope))
				t, now, slope = next, then, newSlope
			}
			addActionPotential(f.Delay+lifetime, -scale*slope)
		}
	}
	return trace
}
