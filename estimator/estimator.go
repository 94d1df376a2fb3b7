package estimator

import (
	"slices"
	"sync"

	"github.com/scanemg/scanemg/internal/network"
	"github.com/scanemg/scanemg/model"
)

// Level is the share of intervals that hold the true value.
const Level = 0.9

// An Estimate is one quantity's expected value, and an interval that holds the
// truth with the probability Level. All three lie within the range of training.
type Estimate struct {
	Value float64 `json:"value"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
}

// A Quantity is a column of the training table that is estimated, or known.
type Quantity struct {
	Name  string      `json:"name"`
	Unit  string      `json:"unit,omitempty"`
	Range model.Range `json:"range"` // of its values in training
	// Logarithmic says that the network works on its logarithm, so that an estimate is a median and not a mean.
	Logarithmic bool `json:"logarithmic,omitempty"`
}

// Training tells how an estimator was trained.
type Training struct {
	Units   int    `json:"units"`    // that the weights were fitted to
	HeldOut int    `json:"held_out"` // further units, which chose the epoch and calibrated the intervals
	Hidden  []int  `json:"hidden"`   // the neurons in each hidden layer
	Seed    uint64 `json:"seed"`
	// Loss and HeldOutLoss have each epoch's typical error, as a share of the targets' deviation.
	Loss        []float64 `json:"loss"`
	HeldOutLoss []float64 `json:"held_out_loss"`
	Best        int       `json:"best_epoch"` // whose weights were kept, from 1
}

// An Estimator is a trained model. It is safe for concurrent use.
type Estimator struct {
	header    header
	encoder   encoder
	net       *network.Network
	intervals [][classes]calibration // of each target
	novelty   novelty
	guard     guard
	trained   sketch    // empty in a model from before there were any
	benches   sync.Pool // of *bench
}

// header is the part of an estimator that its file holds as JSON.
type header struct {
	Conditions *Conditions `json:"conditions"` // nil if the table did not give them
	Features   []string    `json:"features"`
	Known      []Quantity  `json:"known"`
	Targets    []Quantity  `json:"targets"`
	Training   Training    `json:"training"`
	Sources    []span      `json:"sources"`
	Peaks      model.Range `json:"peaks"` // of the training scans, µV
	Classes    classEdges  `json:"classes"`
	Strangers  []Stranger  `json:"strangers,omitempty"` // that the guard tells apart, without their examples
}

// Targets returns what the estimator estimates.
func (e *Estimator) Targets() []Quantity { return slices.Clone(e.header.Targets) }

// Known returns the quantities that it must be given with each scan.
func (e *Estimator) Known() []Quantity { return slices.Clone(e.header.Known) }

// Inputs returns the names of the columns that it reads: the features, and then the known quantities.
func (e *Estimator) Inputs() []string { return slices.Concat(e.header.Features, names(e.header.Known)) }

// Training returns how it was trained.
func (e *Estimator) Training() Training {
	t := e.header.Training
	t.Hidden, t.Loss, t.HeldOutLoss = slices.Clone(t.Hidden), slices.Clone(t.Loss), slices.Clone(t.HeldOutLoss)
	return t
}

// Conditions returns those of its training scans, if their table gave them.
func (e *Estimator) Conditions() (_ Conditions, ok bool) {
	if e.header.Conditions == nil {
		return Conditions{}, false
	}
	return *e.header.Conditions, true
}

func names(quantities []Quantity) []string {
	list := make([]string, len(quantities))
	for i, q := range quantities {
		list[i] = q.Name
	}
	return list
}
