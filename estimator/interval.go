package estimator

import (
	"math"

	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
)

// A calibration turns the network's guesses at one target into estimates.
type calibration struct {
	mean, deviation float64 // of the target in training
	stretch         float64 // by which the reaches are multiplied
}

// estimate keeps within the quantity's range, and gives a number of fibres an interval of whole numbers.
func (c calibration) estimate(g guess, q Quantity) Estimate {
	at := func(standard float64) float64 {
		return min(max(c.mean+standard*c.deviation, q.Range.Low), q.Range.High)
	}
	e := Estimate{at(g.value), at(g.value - c.stretch*g.below), at(g.value + c.stretch*g.above)}
	if q.whole() {
		nearest := math.Round(e.Value)
		e.Low, e.High = min(math.Ceil(e.Low), nearest), max(math.Floor(e.High), nearest)
		e.Value = min(max(e.Value, e.Low), e.High)
	}
	return e
}

func (q Quantity) whole() bool { return q.Name == model.N0.String() }

// calibrate finds the least stretch at which the finished intervals hold enough of the truths.
// This is split conformal prediction: on new units they then hold the share Level.
func (c *calibration) calibrate(guesses []guess, truths []float64, q Quantity) {
	needed := conformalRank(Level, len(truths)) + 1
	const least, most, halvings = 0.01, 100.0, 24
	low, high := least, most
	for range halvings {
		c.stretch = math.Sqrt(low * high)
		held := 0
		for i, g := range guesses {
			if e := c.estimate(g, q); e.Low <= truths[i] && truths[i] <= e.High {
				held++
			}
		}
		if held >= needed {
			high = c.stretch
		} else {
			low = c.stretch
		}
	}
	c.stretch = high
}

// guesses returns the network's guess at each target, for each row of inputs.
func (e *Estimator) guesses(inputs simd.Matrix) [][]guess {
	guesses := make([][]guess, len(e.header.Targets))
	for _, outputs := range e.net.Predict(rowsOf(inputs)) {
		for target := range guesses {
			guesses[target] = append(guesses[target], guessOf(outputs, target))
		}
	}
	return guesses
}

func rowsOf(m simd.Matrix) [][]float32 {
	rows := make([][]float32, m.Rows)
	for i := range rows {
		rows[i] = m.Row(i)
	}
	return rows
}
