package modes_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/scanemg/scanemg/dsp/emd"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/experiments/modes"
)

func ExampleSplit() {
	// Two tones, at 100 Hz and 10 Hz.
	channel := electrode.Channel{Name: "biceps", Unit: "µV", Rate: 2000, Samples: make([]float64, 4000)}
	for i := range channel.Samples {
		phase := 2 * math.Pi * float64(i) / channel.Rate
		channel.Samples[i] = math.Sin(100*phase) + math.Sin(10*phase)
	}
	result, err := modes.Split(context.Background(), []electrode.Channel{channel}, emd.Options{Modes: 2})
	if err != nil {
		log.Fatal(err)
	}
	for _, mode := range result.Summaries[:2] {
		fmt.Printf("%s: %.0f Hz\n", mode.Name, mode.Frequency)
	}
	// Output:
	// mode1: 100 Hz
	// mode2: 10 Hz
}
