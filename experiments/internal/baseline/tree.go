package baseline

import (
	"cmp"
	"math"
	"slices"

	"github.com/sjwhitworth/golearn/base"
	"github.com/sjwhitworth/golearn/trees"

	"github.com/scanemg/scanemg/datasets/golearn"
	"github.com/scanemg/scanemg/internal/simd"
)

// golearn's search goes over all rows for each distinct value of each input, so the tree is given few of each.
const (
	TreeRows   = 3000
	TreeInputs = 20
	TreeDepth  = 6
	treeLevels = 16 // to which each input is rounded, by rank
)

// tree returns the estimates of one target by a CART on the inputs that correlate best with it.
func (f fit) tree(target int) ([]float64, error) {
	target += f.inputs
	inputs := make([]int, f.inputs)
	for i := range inputs {
		inputs[i] = i
	}
	strength := func(input int) float64 { return math.Abs(f.correlation.At(input, target)) }
	slices.SortStableFunc(inputs, func(a, b int) int { return cmp.Compare(strength(b), strength(a)) })
	inputs = inputs[:min(TreeInputs, len(inputs))]

	rows := f.training.RowRange(0, min(TreeRows, f.training.Rows))
	edges := make([][]float32, len(inputs))
	for i, input := range inputs {
		edges[i] = levelEdges(rows, input)
	}
	instances := func(m simd.Matrix) (*base.DenseInstances, error) {
		levels, targets := make([]float32, 0, m.Rows*len(inputs)), make([]float64, m.Rows)
		for row := range m.Rows {
			for i, input := range inputs {
				level, _ := slices.BinarySearch(edges[i], m.Row(row)[input])
				levels = append(levels, float32(level))
			}
			targets[row] = float64(m.Row(row)[target])
		}
		return golearn.FromRows(levels, targets)
	}

	training, err := instances(rows)
	if err != nil {
		return nil, err
	}
	test, err := instances(f.test)
	if err != nil {
		return nil, err
	}
	tree := trees.NewDecisionTreeRegressor(trees.MSE, TreeDepth)
	if err := tree.Fit(training); err != nil {
		return nil, err
	}
	return tree.Predict(test), nil
}

// levelEdges returns the values that part a column into levels of equal count.
func levelEdges(rows simd.Matrix, column int) (edges []float32) {
	values := make([]float32, rows.Rows)
	for i := range values {
		values[i] = rows.Row(i)[column]
	}
	slices.Sort(values)
	for level := 1; level < treeLevels; level++ {
		edges = append(edges, values[level*len(values)/treeLevels])
	}
	return edges
}
