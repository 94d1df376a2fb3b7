package estimator

import "math"

const learningRate = 0.004

// fewFeatures is the most that count as a small set, such as the twenty.
const fewFeatures = 64

// fewUnits is the most full-size units that gain from twice the epochs. They cost so much that there are seldom more.
const fewUnits = 50_000

func defaultHidden(features int) []int {
	if features <= fewFeatures {
		return []int{64, 64}
	}
	return []int{192, 192, 192, 192}
}

// defaultEpochs gives a small set of features 200 passes over 10,000 rows, and fewer over more.
// With a large set the network starts to learn the rows by heart after about ten, however many they are.
func defaultEpochs(features, rows int) int {
	most := 200.0
	if features > fewFeatures {
		most = 10
	}
	return int(min(max(200*math.Pow(10_000/float64(rows), 0.75), 8), most))
}

const plentifulEpochs = 7

// plentiful reports whether there are so many ideal units that plentifulEpochs, with a learning rate that falls
// along a line, come within 0.001 of the mean R² of ten. The conditions are nil if they are not known.
func plentiful(c *Conditions, features, rows int) bool {
	return c != nil && c.Spreads.Ideal() && !c.Clinical && features > fewFeatures && rows >= 300_000
}

// weightDecay holds a network back in proportion to its weights for each row.
func weightDecay(weights, rows int) float64 {
	return min(max(0.15*float64(weights)/float64(rows), 0.02), 1.5)
}
