package features_test

import (
	"fmt"
	"log"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/features"
	"github.com/scanemg/scanemg/model"
)

func ExampleScanExtractor() {
	solver, err := electrode.NewSolver(electrode.DefaultSetup())
	if err != nil {
		log.Fatal(err)
	}
	scan := solver.Scan(nil, []model.Fibre{{X: 0.3, Z: 70, Velocity: 4}})

	extractor, err := features.NewScanExtractor(features.RichSet, scan.Grid())
	if err != nil {
		log.Fatal(err)
	}
	row := extractor.Extract(nil, scan)
	for i, feature := range features.RichSet.Features() {
		if feature.Name == "arrival" {
			fmt.Printf("%s: %.1f %s\n", feature.Name, row[i], feature.Unit)
		}
	}
	// Output: arrival: 7.5 ms
}
