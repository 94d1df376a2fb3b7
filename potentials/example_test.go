package potentials_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/scanemg/scanemg/potentials"
)

func ExampleDecompose() {
	// Three seconds of noise at 10 kHz, with a biphasic potential of 400 µV about ten times a second.
	const rate = 10_000
	rng, samples := rand.New(rand.NewPCG(1, 2)), make([]float64, 3*rate)
	for i := range samples {
		samples[i] = 3 * rng.NormFloat64()
	}
	for at := 500; at < len(samples)-100; at += 900 + rng.IntN(200) {
		for i := -50; i <= 50; i++ {
			z := float64(i) / 5
			samples[at+i] += 200 * z * math.Exp((1-z*z)/2)
		}
	}

	d, err := potentials.Decompose(context.Background(), samples, rate)
	if err != nil {
		log.Fatal(err)
	}
	for _, unit := range d.Units {
		fmt.Printf("unit %d: %.0f Hz, %.1f mV, %d phases\n", unit.ID, unit.Rate, unit.Amplitude/1000, unit.Phases)
	}
	// Output: unit 1: 10 Hz, 0.4 mV, 2 phases
}
