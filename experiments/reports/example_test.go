package reports_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/scanemg/scanemg/experiments"
	"github.com/scanemg/scanemg/features"
)

func Example() {
	folder, err := os.MkdirTemp("", "results")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)

	job := experiments.DefaultJob()
	job.Units, job.TestUnits, job.Simulation.Features = 300, 100, features.ProfileSet
	job.Training.Targets, job.Training.Epochs = []string{"v0"}, 2
	assessment, err := job.Run(context.Background(), experiments.Files{Folder: folder})
	if err != nil {
		log.Fatal(err)
	}

	report := assessment.Report()
	if err := report.SaveFigures(folder, "svg"); err != nil {
		log.Fatal(err)
	}
	figures, _ := filepath.Glob(filepath.Join(folder, "*.svg"))
	fmt.Println(report.Title())
	fmt.Println("figures saved:", len(figures) > 0)
	// Output:
	// Motor units estimated from their scans
	// figures saved: true
}
