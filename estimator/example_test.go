package estimator_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scanemg/scanemg/estimator"
	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/features"
)

// This trains a small estimator, and applies it to a scan that it has not seen.
func Example() {
	ctx := context.Background()
	simulation := experiments.DefaultSimulation()
	simulation.Features = features.ProfileSet
	table, err := experiments.GenerateTable(ctx, experiments.Generation{Simulation: simulation, Seed: 1, Units: 1500})
	if err != nil {
		log.Fatal(err)
	}
	e, err := estimator.Train(ctx, estimator.Options{Targets: []string{"v0", "y0"}, Epochs: 20}, table.Reader())
	if err != nil {
		log.Fatal(err)
	}

	simulator, err := experiments.NewSimulator(simulation)
	if err != nil {
		log.Fatal(err)
	}
	sample := simulator.Draw(2, 0)
	result, err := e.Estimate(sample.Scan, nil)
	if err != nil {
		log.Fatal(err)
	}
	v0 := result.Estimates["v0"]
	fmt.Println("the interval holds the true velocity:", v0.Low <= sample.Unit.V0 && sample.Unit.V0 <= v0.High)

	sample.Scan.Scale(1000)
	result, err = e.Estimate(sample.Scan, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("out of range:", result.OutOfRange, result.Cause)
	// Output:
	// the interval holds the true velocity: true
	// out of range: true wrong_unit
}

func ExampleOpen() {
	e, err := estimator.Open("testdata/format1.model")
	if err != nil {
		log.Fatal(err)
	}
	for _, target := range e.Targets() {
		fmt.Printf("%s from %.1f to %.1f\n", target.Name, target.Range.Low, target.Range.High)
	}
	fmt.Println("given", e.Known()[0].Name)
	// Output:
	// n0 from 1.0 to 21.0
	// v0 from 2.3 to 6.0
	// y0 from -0.6 to 0.6
	// given z0
}
