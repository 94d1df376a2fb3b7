package classify_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"
	"os"

	"github.com/scanemg/scanemg/electrode"
	"github.com/scanemg/scanemg/evaluate"
	"github.com/scanemg/scanemg/experiments/classify"
	"github.com/scanemg/scanemg/experiments/synth"
)

func ExampleCrossValidate() {
	ctx := context.Background()
	folder, _ := os.MkdirTemp("", "forces")
	defer os.RemoveAll(folder)
	forces := synth.DefaultSurface()
	forces.Trials = 1
	_, err := synth.Write(ctx, forces, synth.Options{Subjects: 3, Seed: 1}, synth.Files{Folder: folder})
	if err != nil {
		log.Fatal(err)
	}

	recipe, _ := classify.LoadRecipe("force-levels")
	split := classify.Validation{Plan: evaluate.Plan{Method: evaluate.LeaveOneOut}}
	e, err := classify.CrossValidate(ctx, folder+"/manifest.csv", recipe, split, classify.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(e.Data)
	fmt.Println(e.Testing())
	fmt.Println("above chance:", e.Windows.BalancedAccuracy > 0.5)
	// Output:
	// 9 recordings, 108 windows, 1 feature
	// leave-one-out, grouped by subject
	// above chance: true
}

func ExampleModel_NewStream() {
	model, err := classify.OpenModel("testdata/format1.model")
	if err != nil {
		log.Fatal(err)
	}
	stream, err := model.NewStream([]electrode.Channel{{Name: "flexor", Unit: "µV"}, {Name: "extensor", Unit: "µV"}},
		classify.Options{})
	if err != nil {
		log.Fatal(err)
	}
	noise := rand.New(rand.NewPCG(1, 2))
	for range 200 { // 0.4 s with the flexor at work
		if d, _ := stream.Push([]float64{200 * noise.NormFloat64(), 30 * noise.NormFloat64()}); d != nil {
			fmt.Printf("%.1f to %.1f s: %s\n", d.Start, d.End, d.Label)
		}
	}
	// Output:
	// 0.0 to 0.2 s: flex
	// 0.1 to 0.3 s: flex
	// 0.2 to 0.4 s: flex
}
