package model

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestABranchedUnitKeepsToItsTerritoryAndItsZones(t *testing.T) {
	unit := Unit{N0: 90, R0: 3, V0: 4, Z0: 70, X0: 1, Y0: -2, DZ: 2, Branches: 3, BranchSpread: 5}
	rng := rand.New(rand.NewPCG(1, 1))
	var firsts []float64
	for range 500 {
		fibres := unit.Fibres(nil, rng)
		for i, f := range fibres {
			if math.Hypot(f.X-unit.X0, f.Y-unit.Y0) > unit.R0 || !(math.Abs(f.Z-fibres[i%3].Z) <= unit.DZ) {
				t.Fatalf("%+v lies outside the territory, or the zone of %+v", f, fibres[i%3])
			}
		}
		firsts = append(firsts, fibres[0].Z)
	}
	if mean, deviation := stat.MeanStdDev(firsts, nil); !(math.Abs(mean-70) <= 0.7) || !(math.Abs(deviation-5) <= 0.5) {
		t.Errorf("the end plates lie at %.2f ± %.2f mm", mean, deviation)
	}
}
