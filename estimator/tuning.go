package estimator

import (
	"cmp"
	"math"
	"slices"
)

const learningRate = 0.004

// fewFeatures is the most that count as a small set, such as the twenty.
const fewFeatures = 64

// fewUnits is the most full-size units that gain from twice the epochs. They cost so much that there are seldom more.
const fewUnits = 50_000

// manyUnits is the least ideal units on which a narrow network does as well as a wide one.
const manyUnits = 300_000

// A plan is the options with their defaults filled in, and what else is chosen to suit a table.
type plan struct {
	Options
	linear    bool    // the learning rate falls along a line
	restraint float64 // times the usual weight decay
}

// plan takes a table's conditions, which are nil if they are not known.
func (o Options) plan(c *Conditions, features, rows int) plan {
	p, hidden, epochs := plan{Options: o, restraint: 1}, []int{192, 192, 192, 192}, usualEpochs(features, rows)
	if features <= fewFeatures {
		hidden = []int{64, 64}
	}
	switch {
	case c == nil:
	case c.Clinical:
		if rows <= fewUnits {
			epochs *= 2
		}
	case c.Spreads.Ideal() && features > fewFeatures && rows >= manyUnits && len(o.Hidden) == 0:
		// This reaches the same R² in three quarters of the time.
		hidden, epochs = []int{128, 128, 128, 128}, epochs+3
		p.linear, p.restraint = true, 2
	}
	if len(o.Hidden) > 0 {
		hidden = slices.Clone(o.Hidden)
	}
	p.Hidden, p.Epochs = hidden, cmp.Or(o.Epochs, epochs)
	return p
}

// usualEpochs gives a small set of features 200 passes over 10,000 rows, and fewer over more.
// With a large set the network starts to learn the rows by heart after about ten, however many they are.
func usualEpochs(features, rows int) int {
	most := 200.0
	if features > fewFeatures {
		most = 10
	}
	return int(min(max(200*math.Pow(10_000/float64(rows), 0.75), 8), most))
}

// weightDecay holds a network back in proportion to its weights for each row.
func weightDecay(weights, rows int) float64 {
	return min(max(0.15*float64(weights)/float64(rows), 0.02), 1.5)
}
