package network

import (
	"bytes"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/scanemg/scanemg/internal/modelfile"
	"github.com/scanemg/scanemg/internal/random"
	"github.com/scanemg/scanemg/internal/simd"
)

// randomRows draws Gaussian inputs, and asks target for each row's target.
func randomRows(seed uint64, count, width int, target func(x []float32) []float32) (rows Rows) {
	rng := random.Stream(seed, "test", 0)
	for range count {
		x := make([]float32, width)
		for i := range x {
			x[i] = float32(rng.NormFloat64())
		}
		rows.Inputs, rows.Targets = append(rows.Inputs, x), append(rows.Targets, target(x))
	}
	return rows
}

func product(x []float32) []float32 { return []float32{x[0] * x[1]} }

// quadrant is 1 in the first class where x0 and x1 have the same sign, and otherwise in the second.
func quadrant(x []float32) []float32 {
	if x[0]*x[1] > 0 {
		return []float32{1, 0}
	}
	return []float32{0, 1}
}

// plainOutputs is the network's definition, in float64.
func plainOutputs(sizes []int, weights []float64, input []float32) []float64 {
	var x []float64
	for _, value := range input {
		x = append(x, float64(value))
	}
	for l, size := range sizes[1:] {
		sums := make([]float64, size)
		for _, value := range append(x, 1) {
			for j := range sums {
				sums[j] += value * weights[j]
			}
			weights = weights[size:]
		}
		for j := 0; j < size && l < len(sizes)-2; j++ {
			sums[j] /= 1 + math.Exp(-sums[j])
		}
		x = sums
	}
	return x
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	sizes := []int{3, 50, 5, 2}
	rows := randomRows(1, 7, 3, func(x []float32) []float32 { return []float32{0, x[0] * x[0]} })
	definitions := map[Loss]func(y []float64, target float64) float64{
		SquaredError{}: func(y []float64, target float64) float64 { return y[0]*y[0] + (y[1]-target)*(y[1]-target) },
		CrossEntropy{}: func(y []float64, target float64) float64 { return target * math.Log1p(math.Exp(y[0]-y[1])) },
	}
	for loss, definition := range definitions {
		simd.EachPath(func(path simd.Path) {
			n := New(sizes, 1)
			s := n.newStepper(rows.Len(), loss, 1)
			defer s.crew.dismiss()
			picks := []int{0, 1, 2, 3, 4, 5, 6}
			s.step(rows, picks, 0.05, 0.1) // so that the biases are not zero, and the transposes have been renewed
			gotLoss := s.measure(rows, picks, true)
			gradients := empty(sizes)
			for _, part := range s.strips {
				gradient := s.gradient(0, part, rows.Len())
				for i := range gradient.Rows {
					copy(gradients.layers[part.layer].Row(part.first+i), gradient.Row(i))
				}
			}

			var weights []float64
			for _, weight := range n.weights() {
				weights = append(weights, float64(weight))
			}
			lossWith := func(i int, nudge float64) (total float64) {
				nudged := slices.Clone(weights)
				nudged[i] += nudge
				for r, input := range rows.Inputs {
					total += definition(plainOutputs(sizes, nudged, input), float64(rows.Targets[r][1]))
				}
				return total
			}
			if want := lossWith(0, 0); !(math.Abs(gotLoss-want) <= 1e-4*want) {
				t.Errorf("%T, %v: the loss is %g, want %g", loss, path, gotLoss, want)
			}
			for i, got := range gradients.weights() {
				const h = 1e-5
				want := (lossWith(i, h) - lossWith(i, -h)) / (2 * h)
				if !(math.Abs(float64(got)-want) <= 1e-4*max(1, math.Abs(want))) {
					t.Fatalf("%T, %v: gradient %d is %g, want %g", loss, path, i, got, want)
				}
			}
		})
	}
}

func train(t *testing.T, n *Network, rows Rows, validation Examples, options Options) History {
	t.Helper()
	history, err := n.Train(t.Context(), rows, validation, options)
	if err != nil {
		t.Fatal(err)
	}
	return history
}

func TestLearnsAProduct(t *testing.T) {
	history := train(t, New([]int{2, 20, 20, 1}, 1), randomRows(1, 2000, 2, product),
		randomRows(2, 500, 2, product), Options{Epochs: 40})
	if loss := history.Validation[history.Best]; loss > 0.01 {
		t.Errorf("the squared error is %g, of a variance of 1", loss)
	}
}

func TestLearnsQuadrants(t *testing.T) {
	n := New([]int{2, 16, 2}, 1)
	train(t, n, randomRows(1, 1000, 2, quadrant), nil, Options{Loss: CrossEntropy{}, Epochs: 40})
	outputs := n.Predict([][]float32{{-1, -1}, {1, -1}})
	for class, output := range outputs {
		Softmax(output)
		if output[class] < 0.95 || !(math.Abs(float64(output[0]+output[1]-1)) <= 1e-6) {
			t.Errorf("class %d has the probabilities %v", class, output)
		}
	}
}

func TestKeepsTheBestEpoch(t *testing.T) {
	// The validation rows want the opposite of the training rows, so training only harms them.
	n := New([]int{2, 16, 1}, 1)
	opposite := randomRows(2, 200, 2, func(x []float32) []float32 { return []float32{-x[0] * x[1]} })
	history := train(t, n, randomRows(1, 500, 2, product), opposite, Options{Epochs: 20})
	var loss float64
	for i, output := range n.Predict(opposite.Inputs) {
		loss += math.Pow(float64(output[0]-opposite.Targets[i][0]), 2) / 200
	}
	if least := slices.Min(history.Validation); history.Best > 3 || !(math.Abs(loss-least) <= 1e-5) {
		t.Errorf("kept epoch %d with the loss %g; the least was %g", history.Best, loss, least)
	}
}

func TestWeightsDoNotDependOnWorkers(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(5))
	rows := randomRows(1, 1000, 100, product)
	weights := func(workers int) []float32 {
		n := New([]int{100, 150, 150, 1}, 1)
		train(t, n, rows, rows, Options{Epochs: 2, Batch: 256, Workers: workers})
		return n.weights()
	}
	alone := weights(1)
	for _, workers := range []int{2, 5} {
		if !slices.Equal(weights(workers), alone) {
			t.Errorf("%d workers give other weights than one", workers)
		}
	}
}

func TestStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := New([]int{2, 1}, 1).Train(ctx, randomRows(1, 10, 2, product), nil, Options{})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got the error %v", err)
	}
}

func TestSurvivesAFile(t *testing.T) {
	n, rows := New([]int{5, 17, 1}, 1), randomRows(1, 100, 5, product)
	train(t, n, rows, nil, Options{Epochs: 1})
	f, _ := modelfile.New(modelfile.Estimator, 1, "")
	n.Put(f, "net")
	var content bytes.Buffer
	if err := f.Write(&content); err != nil {
		t.Fatal(err)
	}
	f, _ = modelfile.Read(&content)
	loaded, err := Get(f, "net")
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(loaded.Predict(rows.Inputs), n.Predict(rows.Inputs), slices.Equal) {
		t.Error("the stored network predicts otherwise")
	}
}
