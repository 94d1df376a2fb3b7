package reconstruct_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/reconstruct"
)

func ExampleFit() {
	setup := electrode.DefaultSetup()
	solver, err := electrode.NewSolver(setup)
	if err != nil {
		log.Fatal(err)
	}
	scan := solver.Record(nil, []model.Fibre{
		{X: 0.12, Y: -0.3, Z: 69, Velocity: 4.2},
		{X: -0.2, Y: 0.1, Z: 72, Velocity: 4},
		{X: 0.3, Y: 0.4, Z: 70, Velocity: 3.9},
	}, rand.New(rand.NewPCG(1, 2)))

	// For a scan that is not simulated, also give Conditions: scene.Realistic(setup).
	start := reconstruct.Start{Setup: setup, Ranges: model.StandardRanges()}
	result, err := reconstruct.Fit(context.Background(), scan, start, reconstruct.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("explained:", result.Explained)
	for _, f := range result.Fibres {
		if f.Resolved {
			fmt.Printf("x %.2f, y %.2f and z %.0f mm, at %.1f m/s\n", f.X.Value, f.Y.Value, f.Z.Value, f.V.Value)
		}
	}
	// Output:
	// explained: true
	// x 0.12, y -0.30 and z 69 mm, at 4.2 m/s
	// x -0.20, y 0.10 and z 72 mm, at 4.0 m/s
	// x 0.30, y 0.40 and z 70 mm, at 3.9 m/s
}
