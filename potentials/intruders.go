package potentials

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A template also explains, in part, the potentials of units that have none: those that are rare, or too like it.
// Such intruders fit worse than the unit's own discharges, and break its rhythm. So a train is taken as a renewal
// process with Poisson intruders, and the likeliest way to tell them apart is found as by Viterbi (1967).

// purify returns the intruders of each train that is not sure to the residual, if they are few.
func (s *search) purify() {
	const mostIntruders = 0.3
	for _, t := range s.trains {
		if s.sure(t) {
			continue
		}
		own, rhythmic := s.ownDischarges(t)
		if rhythmic && float64(len(own)) >= (1-mostIntruders)*float64(len(t.discharges)) {
			s.keepOnly(t, own)
		}
	}
}

// ownDischarges returns the indices of a train's discharges that are not intruders.
// They mean something only if the train is rhythmic: any times at all hold a chain that looks regular.
func (s *search) ownDischarges(t *train) (own []int, rhythmic bool) {
	const convincing = 12 // the logarithm of the odds against times at random
	likeness := s.likeness(t)
	f := mixedFiring{discharges: t.discharges, intruding: 0.2}
	chosen := t
	for range 3 {
		f.rhythm = chosen.rhythm()
		f.rhythm.regular, f.rhythm.early = max(f.rhythm.regular, 0.8), 0
		own, chosen = f.likeliestChain(likeness), &train{}
		for _, i := range own {
			chosen.discharges = append(chosen.discharges, t.discharges[i])
		}
		f.intruding = min(max(1-float64(len(own))/float64(len(t.discharges)), 0.03), 0.5)
	}
	return own, f.evidence() > convincing
}

// likeness returns, for each discharge, the logarithm of the odds that its shape is the unit's.
func (s *search) likeness(t *train) []float64 {
	sizes, misfits := make([]float64, len(t.discharges)), make([]float64, len(t.discharges))
	for i, d := range t.discharges {
		sizes[i] = dot(s.residual.stretch(d.first(), templateLength), d.wave)
		misfits[i] = math.Log(s.misfitAt(d) + 1e-20)
	}
	standardise(sizes)
	standardise(misfits)
	odds := make([]float64, len(sizes))
	for i := range odds {
		// An intruder's scores are twice as wide. An overlap spoils one in twenty of the unit's own as much.
		excess := max(misfits[i], 0)
		far := sizes[i]*sizes[i] + excess*excess
		odds[i] = math.Log(0.05 + 0.95*3*math.Exp(-3*far/8))
	}
	return odds
}

// standardise turns values into deviations from their median, by a deviation that outliers do not move.
func standardise(x []float64) {
	sorted := slices.Sorted(slices.Values(x))
	floats.AddConst(-sorted[len(x)/2], x)
	floats.Scale(1/(quartileDeviation(sorted)+1e-20), x)
}

// A mixedFiring is some discharges, of which a share are intruders and the rest a chain with a rhythm.
type mixedFiring struct {
	discharges []discharge
	rhythm     rhythm
	intruding  float64
}

// longestLink is the most discharges that one interval of a chain may span.
const longestLink = 8

// strayRate is that of the intruders, per tick.
func (f mixedFiring) strayRate() float64 {
	span := f.discharges[len(f.discharges)-1].tick - f.discharges[0].tick + 1
	return f.intruding * float64(len(f.discharges)) / float64(span)
}

// waysTo returns the logarithm of the odds of each way in which a chain reaches a discharge, given those of the
// chains that end earlier. Way k comes from discharge i−1−k; near the start, a last one begins the chain.
func (f mixedFiring) waysTo(i int, chains, ways []float64) []float64 {
	stray := f.strayRate()
	ways = ways[:0]
	for j := i - 1; j >= max(i-longestLink, 0); j-- {
		interval := f.discharges[i].tick - f.discharges[j].tick
		ways = append(ways, chains[j]+math.Log(f.rhythm.density(interval)/stray))
	}
	if i < longestLink {
		ways = append(ways, -math.Log(f.rhythm.interval*stray))
	}
	return ways
}

// likeliestChain returns the indices of its discharges.
func (f mixedFiring) likeliestChain(likeness []float64) (own []int) {
	chains, previous := make([]float64, len(f.discharges)), make([]int, len(f.discharges))
	var ways []float64
	for i := range chains {
		ways = f.waysTo(i, chains, ways)
		best := floats.MaxIdx(ways)
		chains[i], previous[i] = ways[best]+likeness[i], i-1-best
	}
	tail := max(len(chains)-longestLink, 0)
	for i := tail + floats.MaxIdx(chains[tail:]); i >= 0; i = previous[i] {
		own = append(own, i)
	}
	slices.Reverse(own)
	return own
}

// evidence sums over all chains, and returns the logarithm of the odds against a Poisson process.
func (f mixedFiring) evidence() float64 {
	chains := make([]float64, len(f.discharges))
	var ways []float64
	for i := range chains {
		ways = f.waysTo(i, chains, ways)
		chains[i] = floats.LogSumExp(ways)
	}
	overStrays := floats.LogSumExp(chains[max(len(chains)-longestLink, 0):])
	return overStrays + float64(len(chains))*(math.Log(f.intruding)+1-f.intruding)
}
