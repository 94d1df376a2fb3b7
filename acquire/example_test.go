package acquire_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/scanemg/scanemg/acquire"
	"github.com/scanemg/scanemg/electrode"
)

// A trigger pulses ten times a second. The needle steps after each pulse, and passes a fibre at the 21st.
func ExampleAssemble() {
	const rate = 10_000
	trigger, needle := make([]float64, 42*rate/10), make([]float64, 42*rate/10)
	for step := range 41 {
		pulse, distance := 500+1000*step, float64(step-20)/6
		trigger[pulse] = 5
		for i := range 100 {
			u := float64(i-40) / 4
			needle[pulse+i] = (u*u - 1) * math.Exp(-u*u/2) / (1 + distance*distance)
		}
	}

	take := acquire.Take{
		Trigger: electrode.Channel{Rate: rate, Samples: trigger},
		Needle:  electrode.Channel{Unit: "mV", Rate: rate, Samples: needle},
	}
	assembly, err := acquire.Assemble(context.Background(), []acquire.Take{take}, acquire.Options{Step: 0.1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(assembly.Scan.Grid())
	fmt.Printf("peak %.1f mV, warnings %d\n", assembly.Scan.Peak()/1000, len(assembly.Warnings))
	// Output:
	// 41 positions from -2 to 2 mm, 300 samples at 10000 Hz from -10 ms
	// peak 1.0 mV, warnings 0
}
