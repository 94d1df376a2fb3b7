package classifier

import (
	"context"
	"slices"

	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/network"
	"github.com/scanemg/scanemg/internal/scale"
)

// softmaxNetwork is the estimator's network with an output for each class.
// It standardises its own inputs, as a projection may have undone that.
type softmaxNetwork struct {
	scaler scale.Scaler
	net    *network.Network
}

func fitNetwork(ctx context.Context, s sample, r Rule, o Options) (rule, error) {
	var moments scale.Moments[float64]
	for i := range s.labels {
		moments.Add(s.row(i))
	}
	n := &softmaxNetwork{
		moments.Scaler(), network.New(slices.Concat([]int{s.dimensions}, r.Hidden, []int{len(s.counts)}), o.Seed),
	}
	targets := make([][]float32, len(s.counts))
	for class, weight := range s.weights(r.Balance) {
		targets[class] = make([]float32, len(s.counts))
		targets[class][class] = float32(weight)
	}
	var rows network.Rows
	for i, class := range s.labels {
		rows.Inputs, rows.Targets = append(rows.Inputs, n.input(s.row(i))), append(rows.Targets, targets[class])
	}
	_, err := n.net.Train(ctx, rows, network.Rows{}, network.Options{
		Loss: network.CrossEntropy{}, Epochs: r.Epochs, Seed: o.Seed, Workers: o.Workers,
		Batch: min(max(len(s.labels)/16, 8), 128), // small sets need enough steps
	})
	return n, err
}

func (n *softmaxNetwork) input(x []float64) []float32 {
	input := make([]float32, len(x))
	for i, value := range scale.Apply(n.scaler, nil, x) {
		input[i] = float32(value)
	}
	return input
}

func (n *softmaxNetwork) score(dst, x []float64) {
	for class, logit := range n.net.Predict([][]float32{n.input(x)})[0] {
		dst[class] = float64(logit)
	}
	softmax(dst)
}

func (n *softmaxNetwork) put(f *modelfile.File) {
	n.scaler.Put(f, "network.scale")
	n.net.Put(f, "network")
}

func getNetwork(f *modelfile.File, _ Rule, dimensions, classes int) (_ rule, err error) {
	n := &softmaxNetwork{}
	n.scaler, err = scale.Get(f, "network.scale", dimensions)
	if err != nil {
		return nil, err
	}
	n.net, err = network.Get(f, "network")
	if err != nil {
		return nil, err
	}
	if sizes := n.net.Sizes(); sizes[0] != dimensions || sizes[len(sizes)-1] != classes {
		return nil, modelfile.Damaged("a network of the sizes %v does not fit %d features and %d classes",
			sizes, dimensions, classes)
	}
	return n, nil
}
