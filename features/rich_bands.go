package features

import (
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/simd"
)

// A band is a run of harmonics. The higher it is, the more the nearest fibres dominate it.
type band struct{ first, end int }

var bands = [...]band{{0, 3}, {3, 6}, {6, 10}, {10, 16}, {16, 24}, {24, 34}, {34, harmonics}}

func (b band) String() string { return fmt.Sprintf("%dhz", 100*b.end) }

func (b band) rows(m simd.Matrix) simd.Matrix { return m.RowRange(2*b.first, 2*b.end) }

// noise returns the band's power for white noise of the given variance.
func (b band) noise(s *spectra, variance float64) float64 {
	return s.gain * variance * float64(b.end-b.first)
}

func perBand(bands []band, features func(b band) []Feature) (list []Feature) {
	for _, b := range bands {
		list = append(list, features(b)...)
	}
	return list
}

const energyTerms = 8

var energyFamily = richFamily{
	perBand(bands[:], func(b band) []Feature {
		return append(numbered(fmt.Sprintf("energy_%v_%%d", b), "", energyTerms),
			Feature{fmt.Sprint("energy_step_", b), ""}, Feature{fmt.Sprint("energy_centre_", b), "mm"},
			Feature{fmt.Sprint("energy_width_", b), "mm"}, Feature{fmt.Sprint("energy_position_", b), "mm"})
	}),
	func(r *rich, out *row) {
		s := &r.spectra
		previous := 2 * r.spectra.level
		for _, b := range bands {
			noise := b.noise(s, r.groupNoise())
			var energies [groups]float64
			for k := b.first; k < b.end; k++ {
				for g, value := range s.aligned[k][:groups] {
					energies[g] += power(value)
				}
			}
			var place moments
			total := noise
			for g, energy := range &energies {
				place = place.with(r.groupPosition(float64(g)), math.Sqrt(max(energy-2*noise, 0)))
				total += energy / groups
			}
			var shares curve
			for g, energy := range &energies {
				shares[g] = float32((energy + noise) / total)
			}
			shares.takeLogs(groups)
			out.addShape(&shares, energyTerms)
			level := math.Log(total)
			out.add(level-previous, place.mean(), place.deviation(), r.position(place.mean()))
			previous = level
		}
	},
}

// roughnesses are differences along the corridor: x[0] + middle·x[step] + last·x[2·step].
var roughnesses = [...]struct {
	name         string
	step         int
	middle, last float32
}{{"slope1", 1, -1, 0}, {"slope3", 3, -1, 0}, {"bend2", 2, -2, 1}, {"bend5", 5, -2, 1}}

// Roughness along the corridor tells the distance to the nearest fibres, and with the frequency, their velocity.
var roughnessFamily = richFamily{
	perBand(bands[:], func(b band) (list []Feature) {
		for _, roughness := range roughnesses {
			list = append(list, Feature{fmt.Sprintf("%s_%v", roughness.name, b), ""})
		}
		return list
	}),
	func(r *rich, out *row) {
		s, sums := &r.spectra, r.scratch
		shares := make([]float64, 0, len(bands)*len(roughnesses))
		for _, b := range bands {
			rows, noise := b.rows(s.positions), b.noise(s, r.noise*r.noise)
			simd.ColumnDots(sums, rows, rows)
			energy := meanOf(sums[:r.grid.Positions]) + noise
			for _, roughness := range roughnesses {
				simd.Differences(sums, rows, roughness.step, roughness.middle, roughness.last)
				gain := 1 + square(float64(roughness.middle)) + square(float64(roughness.last))
				rough := meanOf(sums[:max(r.grid.Positions-2*roughness.step, 0)])
				shares = append(shares, (max(rough-gain*noise, 0)+gain*noise/8)/energy)
			}
		}
		out.addLogs(shares)
	},
}

func meanOf(values []float32) float64 {
	var even, odd float64 // two sums, so that neither waits for the other
	for i := 1; i < len(values); i += 2 {
		even, odd = even+float64(values[i-1]), odd+float64(values[i])
	}
	if len(values)%2 == 1 {
		even += float64(values[len(values)-1])
	}
	return ratio(even+odd, float64(len(values)))
}

var modeBands = []band{{0, 6}, {6, 16}, {16, 34}}

const modes = 5

// Each fibre adds one pattern along the corridor, so the strengths of the independent patterns count the fibres.
var modeFamily = richFamily{
	perBand(modeBands, func(b band) []Feature { return numbered(fmt.Sprintf("mode_%v_%%d", b), "", modes) }),
	func(r *rich, out *row) {
		for _, b := range modeBands {
			rows, noise := b.rows(r.spectra.grouped), b.noise(&r.spectra, r.groupNoise())
			var products [simd.Lanes * simd.Lanes]float32
			gram := simd.Matrix{Rows: simd.Lanes, Cols: simd.Lanes, Stride: simd.Lanes, Data: products[:]}
			simd.Mul(gram, rows.T(), rows)
			pivots := choleskyPivots(gram)
			floor := noise + 5e-5*pivots[0] // well above the rounding of float32
			for i := range modes {
				out.add(math.Log((pivots[i+1] + floor) / (pivots[i] + floor)))
			}
		}
	},
}

// choleskyPivots returns the first pivots of the groups' Gram matrix, largest first.
func choleskyPivots(gram simd.Matrix) (pivots [modes + 1]float64) {
	var left [groups]float64
	var factors [modes + 1][groups]float64
	for g := range left {
		left[g] = float64(gram.Row(g)[g])
	}
	for i := range pivots {
		pivot := slices.Max(left[:])
		if !(pivot > 1e-6*pivots[0]) { // the rest is rounding
			break
		}
		pivots[i] = pivot
		at, scale := slices.Index(left[:], pivot), 1/math.Sqrt(pivot)
		for g, product := range gram.Row(at)[:groups] {
			value := float64(product)
			for j := range i {
				value -= factors[j][at] * factors[j][g]
			}
			factors[i][g] = value * scale
			left[g] -= square(factors[i][g])
		}
	}
	return pivots
}
