package studies_test

import (
	"context"
	"fmt"
	"log"

	"github.com/scanemg/scanemg/experiments/studies"
)

func ExampleStudy_Run() {
	study, err := studies.Find("one-fibre")
	if err != nil {
		log.Fatal(err)
	}
	result, err := study.Run(context.Background(), studies.Options{Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Source)
	fmt.Println("the first finding is reproduced:", result.Findings[0].Reproduced)
	// Output:
	// Galarza (2017)
	// the first finding is reproduced: true
}
