//go:build acceptance

package electrode

import (
	"math/rand/v2"
	"testing"
)

func TestManyRandomUnitsMatchTheReference(t *testing.T) {
	checkAgainstReference(t, 600, 4, randomDefaultSetup)
	checkAgainstReference(t, 300, 4, randomRig)
	checkAgainstReference(t, 40, 3, longRig)
}

// With many fibres, small errors that all share could add up.
func TestFullSizeUnitsMatchTheReference(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, x := range []float64{1, 6} {
		setup, unit := fullSize(150, 241)
		unit.X0 = x
		worst := worstError(t, setup, unit.Fibres(nil, rng), 1, rng)
		t.Logf("%g mm from the corridor: %.3f%%", x, 100*worst)
		if !(worst <= promisedError) {
			t.Fail()
		}
	}
}
