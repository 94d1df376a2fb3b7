package features

import (
	"math"
	"slices"
)

var arrivalShares = []float64{0.01, 0.04, 0.12, 0.3, 0.5, 0.7, 0.88, 0.96, 0.99}

// The spread of the fibres' arrivals comes from both the end plates and the velocities.
var arrivalFamily = richFamily{
	append(numbered("arrival_quantile_%d", "ms", len(arrivalShares)),
		Feature{"arrival_spread", ""}, Feature{"arrival_power_spread", ""}),
	func(r *rich, out *row) {
		for _, share := range arrivalShares {
			out.add(r.image.quantile(share))
		}
		bySize, byPower := momentsOf(imageTimes[:], r.image.sizes[:]), momentsOf(imageTimes[:], r.image.powers[:])
		out.add(math.Log(bySize.deviation()+imageStep/5), math.Log(byPower.deviation()+imageStep/5))
	},
}

const delayTerms = 5

// These tell how the arrivals change along the corridor.
var delayFamily = richFamily{
	slices.Concat(numbered("delay_%d", "ms", delayTerms), numbered("dispersion_%d", "ms", delayTerms)),
	func(r *rich, out *row) {
		var delays, dispersions curve
		for g := range groups {
			var weight, sum, squares float64
			for i := range imageRows {
				weighted := r.image.excess[i][g] * imageTimes[i]
				weight, sum, squares = weight+r.image.excess[i][g], sum+weighted, squares+weighted*imageTimes[i]
			}
			times := moments{weight, sum, squares}
			delays[g], dispersions[g] = float32(times.mean()), float32(times.deviation())
		}
		out.addShape(&delays, delayTerms)
		out.addShape(&dispersions, delayTerms)
	},
}

var groupNumbers = func() (numbers [groups]float64) {
	for g := range numbers {
		numbers[g] = float64(g)
	}
	return numbers
}()

// Fibres that arrive apart show where each of them lies, and by its width, how far off.
// The moments are weighted in two ways: by their size, and then far more evenly.
var placeFamily = richFamily{
	repeated(2, Feature{"place_%d", "mm"}, Feature{"place_%d_spread", "mm"}, Feature{"place_%d_width", "mm"},
		Feature{"place_%d_width_spread", "mm"}, Feature{"place_%d_size_spread", ""},
		Feature{"place_%d_position", "mm"}),
	func(r *rich, out *row) {
		var over [2]struct{ centres, widths, sizes moments }
		for i, size := range &r.image.sizes {
			if size == 0 {
				continue
			}
			place := momentsOf(groupNumbers[:], r.image.excess[i][:])
			centre := r.groupPosition(place.mean())
			width := r.groupPosition(groups/2 + place.deviation())
			logSize := math.Log(size)
			for j, weight := range [...]float64{size, math.Sqrt(math.Sqrt(size))} {
				over[j].centres.add(centre, weight)
				over[j].widths.add(width, weight)
				over[j].sizes.add(logSize, weight)
			}
		}
		for _, m := range over {
			out.add(m.centres.mean(), m.centres.deviation(), m.widths.mean(),
				m.widths.deviation(), m.sizes.deviation(), r.position(m.centres.mean()))
		}
	},
}
