package golearn_test

import (
	"fmt"
	"log"
	"math"
	"strings"
	"testing"

	"github.com/sjwhitworth/golearn/base"
	"github.com/sjwhitworth/golearn/trees"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/datasets/golearn"
)

func units() *datasets.Table {
	table := datasets.NewTable(datasets.Schema{Columns: []datasets.Column{
		{Name: "peak", Type: datasets.Float32}, {Name: "n0", Type: datasets.Integer},
		{Name: "size", Type: datasets.Text},
	}}, 4)
	copy(table.Float32s(0), []float32{100, 120, 800, 900})
	copy(table.Integers(1), []int64{2, 2, 15, 15})
	copy(table.Texts(2), []string{"small", "small", "large", "large"})
	return table
}

func ExampleInstances() {
	instances, err := golearn.Instances(units(), []string{"peak"}, "n0")
	if err != nil {
		log.Fatal(err)
	}
	tree := trees.NewDecisionTreeRegressor(trees.MSE, 1)
	if err := tree.Fit(instances); err != nil {
		log.Fatal(err)
	}
	fmt.Println(tree.Predict(instances))
	// Output: [2 2 15 15]
}

func TestTextIsACategoricalClass(t *testing.T) {
	instances, err := golearn.Instances(units(), []string{"n0", "peak"}, "size")
	if err != nil {
		t.Fatal(err)
	}
	if got := instances.RowString(2); got != "15.00 800.00 large" || base.GetClass(instances, 1) != "small" {
		t.Errorf("row 2 is %q, and row 1 has the class %q", got, base.GetClass(instances, 1))
	}
}

// golearn stores 512 columns in a group, and its trees number features by their place.
func TestTreesNumberFeaturesInOrder(t *testing.T) {
	const width, telling = 600, 550
	values, targets := make([]float32, 4*width), []float64{0, 1, 0, 1}
	values[width+telling], values[3*width+telling] = 1, 1
	instances, err := golearn.FromRows(values, targets)
	if err != nil {
		t.Fatal(err)
	}
	tree := trees.NewDecisionTreeClassifier(trees.GINI, 1, []int64{0, 1})
	if err := tree.Fit(instances); err != nil || tree.RootNode.Feature != telling {
		t.Errorf("the tree asks about feature %d; error %v", tree.RootNode.Feature, err)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	gap := units()
	gap.Float32s(0)[1] = float32(math.NaN())
	for _, c := range []struct{ feature, target, want string }{
		{"width", "n0", `no column "width"`},
		{"n0", "r0", `no column "r0"`},
		{"size", "n0", `"size" holds text`},
		{"n0", "n0", "twice"},
		{"peak", "n0", `row 2: the column "peak" is empty`},
		{"n0", "peak", `row 2: the column "peak" is empty`},
	} {
		_, err := golearn.Instances(gap, []string{c.feature}, c.target)
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: %v", c, err)
		}
	}
	if _, err := golearn.FromRows(make([]float32, 5), make([]float64, 2)); err == nil {
		t.Error("ragged rows were taken")
	}
}
