package remedy_test

import (
	"errors"
	"fmt"

	"github.com/scanemg/scanemg/datasets/recordings"
	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/remedy"
)

func ExampleError() {
	recording := &electrode.Recording{Channels: []electrode.Channel{{Name: "biceps", Samples: []float64{1, -2, 3}}}}
	err := recordings.RequireRate(recording)
	if fault, ok := errors.AsType[*remedy.Error](err); ok {
		fmt.Println(fault.Fault)
		fmt.Println("ask for:", fault.Setting)
	}
	// Output:
	// the file does not give the sampling rate of channel biceps
	// ask for: rate
}
