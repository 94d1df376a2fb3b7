package potentials

import (
	"cmp"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/internal/random"
)

// mixedTrain returns so many discharges at 10 Hz among so many at random, and the ticks of the former.
func mixedTrain(regular, stray, seed int) (f mixedFiring, own []int) {
	const interval = 100 * ticksPerMs
	rng := random.Stream(1, "intruders", seed)
	tick := 0
	for range regular {
		tick += int(interval * (1 + 0.1*rng.NormFloat64()))
		own, f.discharges = append(own, tick), append(f.discharges, discharge{tick: tick})
	}
	for range stray {
		f.discharges = append(f.discharges, discharge{tick: rng.IntN(100 * interval)})
	}
	slices.SortFunc(f.discharges, func(a, b discharge) int { return cmp.Compare(a.tick, b.tick) })
	f.rhythm, f.intruding = rhythm{interval: interval, spread: 0.1, regular: 0.95}, 0.2
	return f, own
}

func TestTheRhythmAloneTellsMostIntruders(t *testing.T) {
	for seed := range 20 {
		f, own := mixedTrain(100, 25, seed)
		chain := f.likeliestChain(make([]float64, len(f.discharges)))
		right := 0
		for _, i := range chain {
			if slices.Contains(own, f.discharges[i].tick) {
				right++
			}
		}
		if right < 90 || len(chain)-right > 10 {
			t.Errorf("seed %d: %d of the chain's %d are among the unit's 100", seed, right, len(chain))
		}
	}
}

func TestTimesAtRandomGiveNoEvidenceOfARhythm(t *testing.T) {
	for seed := range 20 {
		mixed, _ := mixedTrain(100, 25, seed)
		poisson, _ := mixedTrain(0, 125, seed)
		if mixed.evidence() < 12 || poisson.evidence() > 0 {
			t.Errorf("seed %d: the evidence is %.1f, and %.1f at random", seed, mixed.evidence(), poisson.evidence())
		}
	}
}

func TestAUnitIsFoundAmongStrayPotentialsOfItsShape(t *testing.T) {
	m := newMixture(10, 5, 3).fire(testShapes[2])
	strays := Train{ID: 2, Optional: true}
	for i := range 25 {
		time := 0.4 * (float64(i) + m.rng.Float64())
		m.add(testShapes[2], time)
		strays.Discharges = append(strays.Discharges, time)
	}
	m.truth = append(m.truth, strays)
	d := decomposed(t, m.samples, testRate)
	if score := Compare(d.Trains(), m.truth); score.Accuracy < 0.85 {
		t.Errorf("got %d units, and %+v", len(d.Units), score)
	}
}
