package emd_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/scanemg/scanemg/dsp/emd"
)

func ExampleDecompose() {
	x := make([]float64, 5000)
	for i := range x {
		x[i] = 40 + math.Sin(float64(i)/3) + 3*math.Sin(float64(i)/20)
	}
	result, err := emd.Decompose(context.Background(), x, emd.Options{Modes: 2})
	if err != nil {
		log.Fatal(err)
	}
	for i, mode := range result.Modes {
		fmt.Printf("mode %d: amplitude %.1f\n", i+1, math.Sqrt2*stat.StdDev(mode, nil))
	}
	fmt.Printf("residue: mean %.0f\n", stat.Mean(result.Residue, nil))
	// Output:
	// mode 1: amplitude 1.0
	// mode 2: amplitude 3.0
	// residue: mean 40
}
