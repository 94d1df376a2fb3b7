package estimator

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/scale"
	"github.com/scanemg/scanemg/internal/simd"
	"github.com/scanemg/scanemg/model"
	"github.com/scanemg/scanemg/scene"
)

// Weak, middle and strong scans are calibrated apart. Otherwise the strong scans, whose
// fibres can often be counted exactly, would make up for too little coverage of the weak.
const classes = 3

// minClassRows is the fewest held-out rows that calibrate a class of their own.
const minClassRows = 300

// classEdges are the peaks, in µV, that part the classes.
type classEdges [classes - 1]float64

// edgesOf gives each class an equal share of the peaks. If they are too few, all fall in the last class.
func edgesOf(peaks []float64) (edges classEdges) {
	if sorted := slices.Sorted(slices.Values(peaks)); len(sorted) >= classes*minClassRows {
		for i := range edges {
			edges[i] = sorted[(i+1)*len(sorted)/classes]
		}
	}
	return edges
}

func (edges classEdges) classOf(peak float64) (class int) {
	for class < len(edges) && peak >= edges[class] {
		class++
	}
	return class
}

// A calibration turns the network's guesses at one target, for one class of scans, into estimates.
type calibration struct {
	mean, deviation float64 // of the target in training
	stretch         float64 // by which the reaches are multiplied
}

// estimate keeps within the quantity's range, and gives a number of fibres an interval of whole numbers.
func (c calibration) estimate(g guess, q Quantity) Estimate {
	at := func(standard float64) float64 { return min(max(c.value(standard, q), q.Range.Low), q.Range.High) }
	e := Estimate{at(g.value), at(g.value - c.stretch*g.below), at(g.value + c.stretch*g.above)}
	if q.whole() {
		nearest := math.Round(e.Value)
		e.Low, e.High = min(math.Ceil(e.Low), nearest), max(math.Floor(e.High), nearest)
		e.Value = min(max(e.Value, e.Low), e.High)
	}
	return e
}

// value turns one of the network's outputs into a value of the quantity, which may lie outside its range.
func (c calibration) value(standard float64, q Quantity) float64 {
	if q.Logarithmic {
		return math.Exp(c.mean + standard*c.deviation)
	}
	return c.mean + standard*c.deviation
}

func (q Quantity) whole() bool {
	return q.Name == model.N0.String() || q.Name == scene.Branches.String() || q.Name == scene.Background.String()
}

// calibrate finds the least stretch at which the finished intervals hold enough of the truths.
// This is split conformal prediction: on new units they then hold the share Level.
//
// See Lei et al. (2018), "Distribution-free predictive inference for regression".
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

// calibrate sets the intervals from held-out rows: their inputs, their scans' peaks, and each target's truths.
func (e *Estimator) calibrate(inputs simd.Matrix, peaks []float64, truths [][]float64, targets scale.Scaler) {
	e.header.Classes = edgesOf(peaks)
	e.intervals = make([][classes]calibration, len(truths))
	for target, all := range e.guesses(inputs) {
		var guesses [classes][]guess
		var wanted [classes][]float64
		for row, peak := range peaks {
			class := e.header.Classes.classOf(peak)
			guesses[class], wanted[class] = append(guesses[class], all[row]), append(wanted[class], truths[target][row])
		}
		for class := range classes {
			c := &e.intervals[target][class]
			c.mean, c.deviation = targets.Mean[target], targets.Deviation[target]
			if len(guesses[class]) < minClassRows {
				guesses[class], wanted[class] = all, truths[target]
			}
			c.calibrate(guesses[class], wanted[class], e.header.Targets[target])
		}
	}
}

// estimate finishes a guess at a target, for a scan with the given peak.
func (e *Estimator) estimate(target int, g guess, peak float64) Estimate {
	return e.intervals[target][e.header.Classes.classOf(peak)].estimate(g, e.header.Targets[target])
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
