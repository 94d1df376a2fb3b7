package reconstruct

import (
	"math"
	"sync"
)

// The table of K₀ spans these natural logarithms of its argument. Past the last, K₀ is below 1e-9.
const (
	besselFirst, besselLast = -12, 3
	besselDensity           = 128 // entries to a unit
)

// A besselEntry holds K₀(z) and its slope in ln z, which is −z·K₁(z).
type besselEntry struct{ value, slope float32 }

// besselTable sums K₀(z) = ∫₀^∞ exp(−z·cosh t) dt by the trapezoid rule, which converges geometrically here.
var besselTable = sync.OnceValue(func() []besselEntry {
	const step, negligible = 0.25, 40
	table := make([]besselEntry, (besselLast-besselFirst)*besselDensity+2)
	for i := range table {
		z := math.Exp(besselFirst + float64(i)/besselDensity)
		var value, slope float64
		for t, weight := 0.0, step/2; z*math.Cosh(t) < negligible; t, weight = t+step, step {
			exponent := -z * math.Cosh(t)
			term := weight * math.Exp(exponent)
			value, slope = value+term, slope+exponent*term
		}
		table[i] = besselEntry{float32(value), float32(slope)}
	}
	return table
})

// fillBessel sets dst[2i] to K₀(z) and dst[2i+1] to its slope in ln z, at ln z = logs[i] + shift.
func fillBessel(dst, logs []float32, shift float64) {
	table, origin := besselTable(), float32(shift-besselFirst)
	last := float32(len(table) - 2)
	for i, log := range logs {
		place := (log + origin) * besselDensity
		if place >= last {
			clear(dst[2*i : 2*len(logs)]) // the logs rise
			return
		}
		index := max(int(place), 0)
		share, a, b := place-float32(index), table[index], table[index+1]
		dst[2*i], dst[2*i+1] = a.value+share*(b.value-a.value), a.slope+share*(b.slope-a.slope)
	}
}
