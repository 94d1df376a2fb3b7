package synth_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scanemg/scanemg/experiments/synth"
	"github.com/scanemg/scanemg/model"
)

func ExampleEach() {
	needle := synth.DefaultNeedle()
	needle.Classes = []synth.Diagnosis{synth.Healthy, synth.Neuropathy}
	needle.Severity = model.Range{Low: 1, High: 1}
	needle.Muscle.Denervation.UnitLoss = 0.75
	needle.Duration, needle.Rate = 1, 25_000

	err := synth.Each(context.Background(), needle, synth.Options{Subjects: 1}, func(item synth.Item) error {
		fmt.Println(item.Name, "has", len(item.Truth.Units), "units and",
			len(item.Recording.Channels[0].Samples), "samples")
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// healthy-001 has 120 units and 25000 samples
	// neuropathy-001 has 30 units and 25000 samples
}
