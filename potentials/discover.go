package potentials

import (
	"cmp"
	"math"
	"slices"

	"github.com/scanemg/scanemg/dsp"
	"github.com/scanemg/scanemg/internal/simd"
)

const (
	mostSpikes  = 900 // that are compared with each other at once, which keeps the time linear in the length
	spikeLength = 48  // samples
	mostNew     = 8   // templates from one view of the residual
	badFit      = 2.5 // times the usual misfit, at which a discharge may be another unit's
	loosest     = 0.5 // the distance to its neighbours, over its energy, at which a spike still seeds a group
	faintest    = 25  // the energy of a new template, in noise powers
	neighbours  = 7   // spikes that have to be alike to make a template
)

// discover adds a train for each shape that recurs in what the trains so far explain badly or not at all.
func (s *search) discover() (added int) {
	rest := s.residual.clone()
	var shaken []float64 // where the residual is a large potential's jitter, in samples
	for _, t := range s.trains {
		for _, d := range t.discharges {
			if s.misfitAt(d) > badFit*t.misfit {
				addScaled(rest.stretch(d.first(), templateLength), 1, d.wave)
			} else if s.jitters(t) {
				shaken = append(shaken, float64(d.tick)/ticksPerSample)
			}
		}
	}
	slices.Sort(shaken)
	isShaken := func(at float64) bool {
		i, _ := slices.BinarySearch(shaken, at-coreReach)
		return i < len(shaken) && shaken[i] < at+coreReach
	}
	// Blunt potentials stand out, and line up, only once the noise above their band is gone.
	for _, view := range []trace{rest.filtered(smoothing(3)), rest.filtered(smoothing(11))} {
		found := 0
		spikes := thinned(slices.DeleteFunc(findSpikes(view), isShaken), mostSpikes)
		for _, group := range alikeSpikes(view, spikes) {
			if len(s.trains) == mostTrains || found == mostNew {
				break
			}
			sweeps := make([][]float32, len(group))
			for i, at := range group {
				sweeps[i] = rest.read(make([]float32, templateLength), at-templateCentre)
			}
			if t := newTrain(sweeps); s.isNew(t) {
				s.trains = append(s.trains, t)
				found++
			}
		}
		added += found
	}
	return added
}

func smoothing(length int) []float32 {
	var kernel []float32
	for _, weight := range dsp.Hann(length + 1)[1:] {
		kernel = append(kernel, float32(2*weight)/float32(length+1))
	}
	return kernel
}

// findSpikes returns the places, in samples, of the peaks that stand out of the noise and above their surroundings.
func findSpikes(t trace) (places []float64) {
	const alone = 15 // samples
	threshold := float32(3 * math.Sqrt(typicalPower(t)))
	for i, value := range t.samples() {
		height := max(value, -value)
		if height <= threshold {
			continue
		}
		around := t.stretch(i-alone, 2*alone+1)
		if slices.ContainsFunc(around, func(v float32) bool { return v > height || -v > height }) {
			continue
		}
		left, right := around[alone-1], around[alone+1]
		if bend := left - 2*value + right; bend != 0 {
			places = append(places, float64(i)+float64((left-right)/(2*bend)))
		}
	}
	return places
}

// alikeSpikes returns groups of spikes of one shape, the tightest first. Overlaps are each unlike
// any other, and so join no group.
func alikeSpikes(t trace, places []float64) (groups [][]float64) {
	n := len(places)
	if n <= neighbours {
		return nil
	}
	spikes, turned := simd.NewMatrix(simd.Pad(n), spikeLength), simd.NewMatrix(spikeLength, simd.Pad(n))
	energies := make([]float32, n)
	for i, at := range places {
		energies[i] = float32(energy(t.read(spikes.Row(i), at-spikeLength/2)))
	}
	simd.Transpose(turned, spikes)
	distances := simd.NewMatrix(n, simd.Pad(n))
	simd.Mul(distances, spikes.RowRange(0, n).N(), turned)

	radii, order := make([]float32, n), make([]int, n)
	for i := range n {
		row := distances.Row(i)[:n]
		for j, product := range row {
			row[j] = energies[i] + energies[j] - 2*product
		}
		radii[i], order[i] = nthSmallest(row), i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(radii[i]/energies[i], radii[j]/energies[j]) })

	claimed := make([]bool, n)
	for _, i := range order {
		if radii[i] > loosest*energies[i] {
			break
		}
		if claimed[i] {
			continue
		}
		var group []float64
		for j, distance := range distances.Row(i)[:n] {
			if distance <= 1.3*radii[i] && !claimed[j] {
				group = append(group, places[j])
			}
			claimed[j] = claimed[j] || distance <= 2*radii[i]
		}
		if len(group) >= neighbours {
			groups = append(groups, thinned(group, 4*neighbours))
		}
	}
	return groups
}

// nthSmallest returns the distance to the last of a spike's neighbours. Its distance to itself is among those given.
func nthSmallest(distances []float32) float32 {
	var least [neighbours + 1]float32
	for i := range least {
		least[i] = math.MaxFloat32
	}
	for _, distance := range distances {
		if distance >= least[neighbours] {
			continue
		}
		i := neighbours
		for ; i > 0 && least[i-1] > distance; i-- {
			least[i] = least[i-1]
		}
		least[i] = distance
	}
	return least[neighbours]
}

// newTrain makes a train, as yet without discharges, of the median of a few sweeps.
func newTrain(sweeps [][]float32) *train {
	t := &train{template: medianOf(sweeps)}
	misfits := make([]float64, len(sweeps))
	for i, sweep := range sweeps {
		addScaled(sweep, -1, t.template)
		misfits[i] = energy(core(sweep))
	}
	t.misfit = quantile(misfits, 0.5)
	// Away from the spike, so few sweeps give mostly noise.
	for i, weight := range dsp.Tukey(templateLength, 0.7) {
		t.template[i] *= float32(weight)
	}
	return t
}

// isNew reports whether a train stands out of the noise, and differs from all others by more than chance.
func (s *search) isNew(t *train) bool {
	if energy(core(t.template)) < faintest*s.noise {
		return false
	}
	return !slices.ContainsFunc(s.trains, func(other *train) bool {
		_, distance := align(other.template, t.template)
		return distance < min(t.misfit, other.misfit)+0.03*energy(t.template)
	})
}

// align returns the ticks by which template b has to be delayed to fit a best, and the energy
// of their difference in the core of a.
func align(a, b []float32) (ticks int, distance float64) {
	const reach = 48 // samples
	moving, products := traceOf(b, reach+sincTaps), make([]float32, 2*reach)
	simd.Mul(asRow(products), asRow(a).N(), moving.lagged(-reach, templateLength, 2*reach))
	coarse := (reach - slices.Index(products, slices.Max(products))) * ticksPerSample
	distance, difference := math.Inf(1), make([]float32, templateLength)
	for lag := coarse - ticksPerSample/2; lag <= coarse+ticksPerSample/2; lag++ {
		addScaled(moving.read(difference, -float64(lag)/ticksPerSample), -1, a)
		if d := energy(core(difference)); d < distance {
			ticks, distance = lag, d
		}
	}
	return ticks, distance
}
