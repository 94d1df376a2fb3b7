package needle_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scanemg/scanemg/experiments/needle"
)

func ExampleOpen() {
	job, err := needle.Open([]string{"manifest.csv"}, needle.Options{Truth: needle.Beside})
	if err != nil {
		log.Fatal(err)
	}
	results, err := job.Run(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(needle.Finding(results))
	if err := job.Save(results, needle.Files{Table: "units.csv"}); err != nil {
		log.Fatal(err)
	}
}
