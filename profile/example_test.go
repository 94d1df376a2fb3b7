package profile_test

import (
	"fmt"
	"log"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/profile"
)

func ExampleExtract() {
	setup := electrode.DefaultSetup()
	setup.Shape = electrode.Point
	solver, err := electrode.NewSolver(setup)
	if err != nil {
		log.Fatal(err)
	}
	scan := solver.Scan(nil, []model.Fibre{{X: 0.3, Y: 0.5, Z: 70, Velocity: 3.5}})

	for _, trajectory := range profile.Extract(scan, profile.Settings{}).Trajectories {
		if trajectory.Sign > 0 {
			peak := trajectory.Maxima[0]
			fmt.Printf("main spike at %.2f mm and %.1f ms\n", peak.Position, peak.Time)
		}
	}
	// Output: main spike at 0.50 mm and 9.0 ms
}
