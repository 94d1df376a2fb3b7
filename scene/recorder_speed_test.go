package scene

import (
	"math/rand/v2"
	"testing"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

// BenchmarkRecord draws one standard unit and records it with noise, in the ideal world and under realistic conditions.
func BenchmarkRecord(b *testing.B) {
	setup, ranges := electrode.DefaultSetup(), model.StandardRanges()
	for _, world := range []struct {
		name       string
		conditions Conditions
	}{{"ideal", Conditions{}}, {"realistic", Realistic(setup)}} {
		b.Run(world.name, func(b *testing.B) {
			recorder, err := NewRecorder(setup)
			if err != nil {
				b.Fatal(err)
			}
			rng := rand.New(rand.NewPCG(1, 1))
			var scan *electrode.Scan
			var fibres []model.Fibre
			for b.Loop() {
				s := world.conditions.Draw(Scene{Unit: ranges.Draw(rng), Setup: setup}, rng)
				fibres = s.Fibres(fibres, rng)
				scan, err = recorder.Record(scan, s, fibres, rng)
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
