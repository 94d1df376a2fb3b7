package scans_test

import (
	"fmt"
	"log"

	"github.com/scanemg/scanemg/datasets/scans"
)

// A bare matrix needs what its file does not say.
func ExampleRead() {
	scan, err := scans.Read("../recordings/testdata/numpy-float32.npy",
		scans.Options{Rate: 20_000, Step: 0.05, Unit: "uV"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(scan.Grid())
	// Output: 2 positions from -0.025 to 0.025 mm, 6 samples at 20000 Hz from 0 ms
}
