package detect_test

import (
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/scanemg/scanemg/detect"
	"github.com/scanemg/scanemg/electrode"
)

func ExampleChannel() {
	// Six seconds of raw counts, with a weak burst and then a strong one.
	channel := electrode.Channel{Name: "biceps", Rate: 1000}
	rng := rand.New(rand.NewPCG(1, 2))
	for _, deviation := range []float64{5, 20, 5, 5, 5, 400} {
		for range 1000 {
			channel.Samples = append(channel.Samples, 2048+deviation*rng.NormFloat64())
		}
	}
	result, err := detect.Channel(channel, detect.Defaults(detect.HMM))
	if err != nil {
		log.Fatal(err)
	}
	for _, burst := range result.Bursts {
		fmt.Printf("%.1f to %.1f s, cut: %v\n", burst.Start, burst.End, burst.Cut)
	}
	// Output:
	// 1.0 to 2.0 s, cut: false
	// 5.0 to 6.0 s, cut: true
}
