package experiments_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/features"
)

func ExampleJob_Run() {
	folder, err := os.MkdirTemp("", "results")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)

	job := experiments.DefaultJob()
	job.Units, job.TestUnits, job.Simulation.Features = 500, 200, features.ProfileSet
	job.Training.Targets, job.Training.Epochs = []string{"v0"}, 20
	result, err := job.Run(context.Background(), experiments.Files{Folder: folder})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("R² above 0.7:", result.Targets["v0"].R2 > 0.7)
	files, _ := os.ReadDir(folder)
	for _, file := range files {
		fmt.Println(file.Name())
	}
	// Output:
	// R² above 0.7: true
	// estimator.model
	// metrics.json
	// report.html
	// train.arrow
}
