package classifier

import (
	"context"
	"fmt"

	"github.com/sjwhitworth/golearn/trees"
	"gonum.org/v1/gonum/floats"

	"github.com/scanemg/scanemg/datasets/golearn"
	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/random"
)

// maxTreeRows bounds the rows that choose a tree's questions: golearn's search takes time
// as their square. All rows count towards the shares of the classes in the leaves.
const maxTreeRows = 2000

// A tree is golearn's CART, copied to arrays so that it can be stored. Node i sends a row to
// children[2i] if its value of features[i] is below thresholds[i], and else to children[2i+1].
// A child is a later node, or a leaf with the children 0.
//
// See Breiman et al. (1984), "Classification and regression trees".
type tree struct {
	features, children []int
	thresholds         []float64
	shares             []float64 // of each class, for each node
}

func fitTree(_ context.Context, s sample, r Rule, o Options) (rule, error) {
	rows := random.Stream(o.Seed, "tree", 0).Perm(len(s.labels))
	var values []float32
	var targets []float64
	for _, i := range rows[:min(len(rows), maxTreeRows)] {
		for _, value := range s.row(i) {
			values = append(values, float32(value))
		}
		targets = append(targets, float64(s.labels[i]))
	}
	grid, err := golearn.FromRows(values, targets)
	if err != nil {
		return nil, err
	}
	classes := make([]int64, len(s.counts))
	for class := range classes {
		classes[class] = int64(class)
	}
	cart := trees.NewDecisionTreeClassifier(trees.GINI, int64(r.Depth), classes)
	if err := cart.Fit(grid); err != nil {
		return nil, fmt.Errorf("growing the tree: %w", err)
	}

	t := &tree{}
	for queue := sliceOf(cart.RootNode); len(queue) > 0; queue = queue[1:] {
		feature, threshold, left, right := 0, 0.0, 0, 0
		if node := queue[0]; node != nil {
			feature, threshold = int(node.Feature), node.Threshold
			left = len(t.features) + len(queue)
			right = left + 1
			queue = append(queue, node.Left, node.Right)
		}
		t.features, t.thresholds = append(t.features, feature), append(t.thresholds, threshold)
		t.children = append(t.children, left, right)
	}
	t.shares = make([]float64, len(t.features)*len(classes))
	weights := s.weights(r.Balance)
	for i, class := range s.labels {
		t.shares[t.leaf(s.row(i))*len(classes)+class] += weights[class]
	}
	return t, nil
}

// sliceOf makes a slice of a type that cannot be named, as golearn's node cannot.
func sliceOf[T any](first T) []T { return []T{first} }

func (t *tree) leaf(x []float64) (node int) {
	for t.children[2*node] != 0 {
		if x[t.features[node]] < t.thresholds[node] {
			node = t.children[2*node]
		} else {
			node = t.children[2*node+1]
		}
	}
	return node
}

func (t *tree) score(dst, x []float64) {
	copy(dst, t.shares[t.leaf(x)*len(dst):])
	if floats.Sum(dst) > 0 {
		normalise(dst)
	}
}

func (t *tree) put(f *modelfile.File) {
	putIndices(f, "tree.features", t.features)
	putIndices(f, "tree.children", t.children)
	modelfile.Put(f, "tree.thresholds", t.thresholds)
	modelfile.Put(f, "tree.shares", t.shares)
}

func getTree(f *modelfile.File, _ Rule, dimensions, classes int) (_ rule, err error) {
	t := &tree{}
	t.features, err = getIndices(f, "tree.features", dimensions)
	if err != nil {
		return nil, err
	}
	nodes := len(t.features)
	t.children, err = getIndices(f, "tree.children", nodes)
	if err != nil {
		return nil, err
	}
	if len(t.children) != 2*nodes {
		return nil, modelfile.Damaged("the tree has %d branches for %d nodes", len(t.children), nodes)
	}
	for node := range nodes {
		if left, right := t.children[2*node], t.children[2*node+1]; left != 0 && min(left, right) <= node {
			return nil, modelfile.Damaged("the tree has a loop")
		}
	}
	t.thresholds, err = modelfile.Get[float64](f, "tree.thresholds", nodes)
	if err == nil {
		t.shares, err = modelfile.Get[float64](f, "tree.shares", nodes*classes)
	}
	return t, err
}
