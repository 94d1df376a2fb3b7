package classifier_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scanemg/scanemg/classifier"
)

func ExampleFit() {
	examples := classifier.Examples{
		Features: []string{"flexor.rms", "extensor.rms"},
		Rows:     [][]float32{{90, 12}, {75, 20}, {110, 15}, {14, 80}, {22, 95}, {10, 60}},
		Labels:   []string{"close", "close", "close", "open", "open", "open"},
	}
	settings := classifier.DefaultSettings()
	settings.Rule.Method = "svm"
	model, err := classifier.Fit(context.Background(), examples, settings, classifier.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(model.Classes[classifier.Best(model.Scores([]float32{25, 70}))])
	// Output: open
}
