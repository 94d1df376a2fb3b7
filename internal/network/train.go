package network

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/random"
)

// Options steer training. A zero value stands for the default.
type Options struct {
	Loss   Loss    // default SquaredError
	Epochs int     // passes over the rows; default 100
	Batch  int     // rows in a step; default a thirtieth of the rows, from 16 to 256
	Rate   float64 // the learning rate at its peak; default 0.003
	Decay  float64 // each step takes Decay times the learning rate off the weights; default 0.01
	Linear bool    // the learning rate falls along a line, and not a cosine

	Seed     uint64
	Workers  int
	Progress func(stage string, done, total int) // counts epochs
}

// A History is the mean loss of each epoch.
type History struct {
	Training   []float64
	Validation []float64 // empty without validation rows
	Best       int       // the index of the epoch whose weights were kept
}

// warmUp is the share of training in which the learning rate rises to its peak.
const warmUp = 0.04

// schedule returns the learning rate over its peak, once a share of training is done.
func (o Options) schedule(share float64) float64 {
	rise := min(1, share/warmUp)
	if o.Linear {
		return rise * (1 - share)
	}
	return rise * (1 + math.Cos(math.Pi*share)) / 2
}

// Train fits the network to the source. It keeps the weights of the epoch with
// the least validation loss, or of the last if validation is nil or empty.
func (n *Network) Train(ctx context.Context, source Source, validation Examples, options Options) (History, error) {
	if source.Len() == 0 {
		return History{}, errors.New("there are no rows to train on")
	}
	if options.Loss == nil {
		options.Loss = SquaredError{}
	}
	if options.Progress == nil {
		options.Progress = func(string, int, int) {}
	}
	epochs, batchRows := cmp.Or(options.Epochs, 100), cmp.Or(options.Batch, min(max(source.Len()/30, 16), 256))
	rate, decay := cmp.Or(options.Rate, 0.003), cmp.Or(options.Decay, 0.01)
	s := n.newStepper(batchRows, options.Loss, options.Workers)
	defer s.crew.dismiss()

	var history History
	var best []float32
	for epoch := range epochs {
		options.Progress("training", epoch, epochs)
		rng := random.Stream(options.Seed, "shuffle", epoch)
		loss, seen := 0.0, 0
		err := source.Pass(ctx, epoch, func(window Examples) error {
			for picks := range slices.Chunk(rng.Perm(window.Len()), batchRows) {
				if err := ctx.Err(); err != nil {
					return err
				}
				midway := float64(seen) + float64(len(picks))/2
				share := (float64(epoch) + midway/float64(source.Len())) / float64(epochs)
				loss += s.step(window, picks, rate*options.schedule(share), decay)
				seen += len(picks)
			}
			return nil
		})
		if err != nil {
			return History{}, err
		}
		if !(math.Abs(loss) <= math.MaxFloat64) {
			return History{}, fmt.Errorf("training diverged in epoch %d\ntry a smaller network or learning rate",
				epoch+1)
		}
		history.Training = append(history.Training, loss/float64(seen))

		if validation == nil || validation.Len() == 0 {
			history.Best = epoch
			continue
		}
		history.Validation = append(history.Validation, s.meanLoss(validation))
		if best == nil || history.Validation[epoch] < history.Validation[history.Best] {
			history.Best, best = epoch, n.weights()
		}
	}
	if best != nil {
		n.setWeights(best)
	}
	options.Progress("training", epochs, epochs)
	return history, nil
}

func (s *stepper) meanLoss(examples Examples) (loss float64) {
	all := make([]int, examples.Len())
	for i := range all {
		all[i] = i
	}
	for picks := range slices.Chunk(all, len(s.losses)) {
		loss += s.measure(examples, picks, false)
	}
	return loss / float64(len(all))
}
