package electrode_test

import (
	"fmt"
	"log"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
)

func ExampleSolver_Scan() {
	setup := electrode.DefaultSetup()
	setup.Shape = electrode.Point
	solver, err := electrode.NewSolver(setup)
	if err != nil {
		log.Fatal(err)
	}
	scan := solver.Scan(nil, []model.Fibre{{X: 0.3, Z: 70, Velocity: 3.5}})

	const sample, position = 179, 30
	grid := scan.Grid()
	fmt.Printf("%.0f µV at %g ms and %g mm\n", scan.At(sample, position), grid.Time(sample), grid.Position(position))
	// Output: -272 µV at 8.95 ms and 0 mm
}
