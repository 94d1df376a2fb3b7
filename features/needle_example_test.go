package features_test

import (
	"fmt"
	"log"
	"math"

	"github.com/scanemg/scanemg/features"
)

func ExamplePotentials() {
	// One motor unit fires a triphasic potential ten times a second.
	const rate = 20000
	x := make([]float64, 2*rate)
	for i := range x {
		ms := math.Mod(1000*float64(i)/rate, 100) - 50
		x[i] = -500 * (1 - ms*ms) * math.Exp(-ms*ms/2)
	}

	extractor, err := features.NewWindowExtractor(
		features.WindowSet{&features.Potentials{Names: []string{"amplitude", "duration", "phases", "rate"}}},
		features.WindowSignal{Channels: []string{"biceps"}, Rate: rate, Unit: "µV"})
	if err != nil {
		log.Fatal(err)
	}
	row, err := extractor.Extract(nil, [][]float64{x})
	if err != nil {
		log.Fatal(err)
	}
	for i, column := range extractor.Columns() {
		fmt.Printf("%s %.0f [%s]\n", column.Name, row[i], column.Unit)
	}
	// Output:
	// biceps.potentials.amplitude 723 [µV]
	// biceps.potentials.duration 6 [ms]
	// biceps.potentials.phases 3 []
	// biceps.potentials.rate 10 [1/s]
}
