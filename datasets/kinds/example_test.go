package kinds_test

import (
	"fmt"

	"github.com/scanemg/scanemg/datasets/kinds"
)

func ExampleOf() {
	fmt.Println(kinds.Of("../manifest/testdata/manifest.csv", kinds.Hints{}))
	fmt.Println(kinds.Of("../recordings/testdata/scipy-plain.mat", kinds.Hints{}))
	// Output:
	// manifest
	// recording
}
