package dsp_test

import (
	"fmt"
	"log"
	"math"

	"github.com/scanemg/scanemg/dsp"
)

// A tone of amplitude 1 at 80 Hz is recovered from under an offset and a slow swing.
func Example() {
	const rate = 1000
	x := make([]float64, 2*rate)
	for i := range x {
		t := float64(i) / rate
		x[i] = 500 + 20*math.Sin(2*math.Pi*t) + math.Sin(2*math.Pi*80*t)
	}

	filter, err := dsp.Butterworth(4, dsp.Band{Low: 20, High: 450}, rate)
	if err != nil {
		log.Fatal(err)
	}
	x, err = filter.ZeroPhase(x, x)
	if err != nil {
		log.Fatal(err)
	}
	envelope := dsp.RMSEnvelope(nil, x, 100)
	fmt.Printf("RMS %.3f\n", envelope[rate])
	// Output: RMS 0.707
}
