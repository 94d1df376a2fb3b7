package datasets_test

import (
	"fmt"
	"log"

	"github.com/scanemg/scanemg/datasets"
)

// A data set of any size is read a block at a time.
func ExampleOpen() {
	r, err := datasets.Open("testdata/format1.arrow")
	if err != nil {
		log.Fatal(err)
	}
	defer r.Close()
	label := r.Schema().WithRole(datasets.Label)[0]
	for block, err := range r.All() {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(block.Rows(), "rows; the first label is", block.Text(0, label))
	}
	// Output: 9 rows; the first label is sano
}

func ExampleTable_Matrix() {
	table := datasets.NewTable(datasets.Schema{Columns: []datasets.Column{
		{Name: "n0", Role: datasets.Parameter, Type: datasets.Float32},
		{Name: "peak", Unit: "µV", Role: datasets.Feature, Type: datasets.Float32},
		{Name: "duration", Unit: "ms", Role: datasets.Feature, Type: datasets.Float32},
	}}, 0)
	table.AppendRows([]float32{11, 2973, 8.5, 3, 410, 6})
	fmt.Println(table.Matrix(nil, table.WithRole(datasets.Feature)))
	// Output: [2973 8.5 410 6]
}
