package estimator

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/datasets"
	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/network"
	"github.com/scanemg/scanemg/internal/simd"
)

// A Stranger is a kind of scan that no range of training covers, with examples.
type Stranger struct {
	Cause Cause `json:"cause"`
	// Explanation words the fault, and on a second line the remedy.
	Explanation string `json:"explanation"`
	// Examples has the columns that the estimator reads.
	Examples *datasets.Table `json:"-"`
}

// A guard is a second network, which tells the scans of training from each kind of stranger.
//
// Where the gain and the tissue are unknown, a unit of 100 fibres has nearly the features of one of 20, and no
// distance from the training scans shows it. A classifier that has seen such scans does (outlier exposure:
// Hendrycks, Mazeika and Dietterich, 2019). Its first output is for an ordinary scan.
type guard struct {
	net   *network.Network // nil if the estimator has no guard
	limit float64          // the log odds of a stranger that few held-out units pass
}

const (
	guardAlarms = 0.005 // the share of ordinary scans that lie past the limit
	guardEpochs = 14
	guardWidth  = 128
)

// trainGuard fits a guard to ordinary inputs and to the strangers, and sets its limit on held-out inputs.
func trainGuard(
	ctx context.Context, o Options, c encoder, inputs []string, ordinary, heldOut simd.Matrix,
) (guard, error) {
	classes := 1 + len(o.Strangers)
	var rows network.Rows
	add := func(class int, examples simd.Matrix) {
		target := make([]float32, classes)
		target[class] = 1
		for _, row := range rowsOf(examples) {
			rows.Inputs, rows.Targets = append(rows.Inputs, row), append(rows.Targets, target)
		}
	}
	add(0, ordinary)
	for i, stranger := range o.Strangers {
		columns, err := stranger.Examples.Numbers(inputs)
		if err != nil {
			return guard{}, fmt.Errorf("the examples of %s: %w", stranger.Cause, err)
		}
		add(1+i, c.encodeAll(slices.Collect(slices.Chunk(stranger.Examples.Matrix(nil, columns), len(columns)))))
	}
	g := guard{net: network.New([]int{len(inputs), guardWidth, guardWidth, classes}, o.Seed)}
	_, err := g.net.Train(ctx, rows, nil, network.Options{
		Loss: network.CrossEntropy{}, Epochs: guardEpochs, Seed: o.Seed, Workers: o.Workers,
		Rate: learningRate, Decay: weightDecay(network.Weights(g.net.Sizes()), rows.Len()),
		Progress: func(_ string, done, total int) { o.Progress("learning what is out of range", done, total) },
	})
	if err != nil {
		return guard{}, err
	}
	var all []float64
	for _, outputs := range g.net.Predict(rowsOf(heldOut)) {
		_, odds := strangest(outputs)
		all = append(all, odds)
	}
	slices.Sort(all)
	g.limit = all[conformalRank(1-guardAlarms, len(all))]
	return g, nil
}

// strangest returns the likeliest kind of stranger, and the log odds of any kind against an ordinary scan.
func strangest(outputs []float32) (kind int, odds float64) {
	strangers := outputs[1:]
	top := slices.Max(strangers)
	var sum float64
	for _, output := range strangers {
		sum += math.Exp(float64(output - top))
	}
	return slices.Index(strangers, top), float64(top-outputs[0]) + math.Log(sum)
}

// stranger returns the kind that a scan's inputs belong to. It has no cause if they are ordinary, or there is no guard.
func (e *Estimator) stranger(inputs []float32) Stranger {
	if e.guard.net == nil {
		return Stranger{}
	}
	kind, odds := strangest(e.guard.net.Predict([][]float32{inputs})[0])
	if odds <= e.guard.limit {
		return Stranger{}
	}
	return e.header.Strangers[kind]
}

func (g guard) put(f *modelfile.File) {
	if g.net != nil {
		g.net.Put(f, "guard")
		modelfile.Put(f, "guard.limit", []float64{g.limit})
	}
}

func getGuard(f *modelfile.File, inputs, kinds int) (g guard, err error) {
	if kinds == 0 {
		return guard{}, nil
	}
	g.net, err = network.Get(f, "guard")
	if err != nil {
		return guard{}, err
	}
	if sizes := g.net.Sizes(); sizes[0] != inputs || sizes[len(sizes)-1] != 1+kinds {
		return guard{}, modelfile.Damaged("its guard does not fit %d inputs and %d causes", inputs, kinds)
	}
	limit, err := modelfile.Get[float64](f, "guard.limit", 1)
	if err != nil {
		return guard{}, err
	}
	g.limit = limit[0]
	return g, nil
}
