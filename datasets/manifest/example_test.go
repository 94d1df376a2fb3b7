package manifest_test

import (
	"fmt"
	"log"

	"github.com/scanemg/scanemg/datasets/manifest"
)

func ExampleRead() {
	m, err := manifest.Read("testdata/manifest.csv")
	if err != nil {
		log.Fatal(err)
	}
	for i, entry := range m.Entries {
		file, err := m.Load(i)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s, trial %d: %d channels at %g Hz\n",
			entry.Label, entry.Trial, len(file.Channels), file.Channels[0].Rate)
	}
	// Output:
	// grip, trial 1: 2 channels at 500 Hz
	// grip, trial 2: 2 channels at 500 Hz
}
