package scene_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// A unit is recorded under conditions that nobody measured, but for the amplifier's band.
func Example() {
	setup, rng := electrode.DefaultSetup(), rand.New(rand.NewPCG(1, 2))
	conditions := scene.Realistic(setup)
	conditions.Fix(scene.BandLow, 20)
	conditions.Fix(scene.BandHigh, 8000)

	s := conditions.Draw(scene.Scene{Unit: model.DefaultUnit(), Setup: setup}, rng)
	recorder, err := scene.NewRecorder(setup)
	if err != nil {
		log.Fatal(err)
	}
	scan, err := recorder.Record(nil, s, s.Fibres(nil, rng), rng)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(s.Setup.Band, scan.Grid())
	// Output: {20 8000} 61 positions from -1.5 to 1.5 mm, 600 samples at 20000 Hz from 0 ms
}
