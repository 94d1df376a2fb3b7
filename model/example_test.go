package model_test

import (
	"fmt"
	"math/rand/v2"

	"github.com/scanemg/scanemg/model"
)

func ExampleUnit_Fibres() {
	unit := model.DefaultUnit()
	unit.N0, unit.CoV = 3, 0
	for _, fibre := range unit.Fibres(nil, rand.New(rand.NewPCG(1, 1))) {
		fmt.Printf("%.1f m/s, %.0f µm\n", fibre.Velocity, 1000*fibre.Diameter())
	}
	// Output:
	// 3.5 m/s, 45 µm
	// 3.5 m/s, 45 µm
	// 3.5 m/s, 45 µm
}
