package sweep_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments/sweep"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
)

func ExampleRun() {
	plan := sweep.Plan{
		Setup: electrode.DefaultSetup(), Unit: model.DefaultUnit(), Features: features.ProfileSet,
		Vary: []sweep.Axis{{Setting: "v0", Values: []float64{3, 4, 5}}}, Repeats: 30,
	}
	result, err := sweep.Run(context.Background(), plan, sweep.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, response := range result.Features {
		if response.Feature == "max_time" {
			fmt.Printf("rank correlation %.1f, explained %.1f\n",
				response.Effects[0].Correlation, response.Effects[0].Explained)
		}
	}
	// Output: rank correlation -0.9, explained 1.0
}
