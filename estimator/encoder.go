package estimator

import (
	"math"
	"slices"

	"github.com/scanemg/scanemg/internal/scale"
	"github.com/scanemg/scanemg/internal/simd"
)

// An encoder turns a row of a table into the network's inputs.
type encoder struct {
	amplitudes []int // the columns that are taken as logarithms
	scaler     scale.Scaler
	// The scaler in single precision, as a table larger than memory is encoded again in each epoch.
	means, gains []float32
}

func newEncoder(scaler scale.Scaler, inputs []string) encoder {
	c := encoder{amplitudeColumns(inputs), scaler, make([]float32, len(inputs)), make([]float32, len(inputs))}
	for i, deviation := range scaler.Deviation {
		c.means[i] = float32(scaler.Mean[i])
		if deviation > 1/math.MaxFloat32 {
			c.gains[i] = float32(1 / deviation)
		}
	}
	return c
}

// amplitudeKnee is where the logarithm of an amplitude gives way to a straight line through zero, in µV.
const amplitudeKnee = 0.01

// inputLimit bounds a standardised input, so that no scan can overflow the network.
const inputLimit = 30

// fitEncoder standardises the first columns of some rows, which have the given names.
func fitEncoder(rows [][]float32, inputs []string) encoder {
	c := encoder{amplitudes: amplitudeColumns(inputs)}
	var moments scale.Moments[float32]
	compressed := make([]float32, len(inputs))
	for _, row := range rows {
		c.compress(compressed, row)
		moments.Add(compressed)
	}
	return newEncoder(moments.Scaler(), inputs)
}

func (c encoder) width() int { return len(c.scaler.Mean) }

func (c encoder) compress(dst, row []float32) {
	copy(dst, row)
	for _, column := range c.amplitudes {
		dst[column] = float32(math.Asinh(float64(row[column]) / amplitudeKnee))
	}
}

// standardise sets dst, of the encoder's width, to a row's deviations from the means of training.
func (c encoder) standardise(dst, row []float32) {
	c.compress(dst, row)
	means, gains := c.means[:len(dst)], c.gains[:len(dst)]
	for i, value := range dst {
		dst[i] = (value - means[i]) * gains[i]
	}
}

// encode sets the start of dst to the inputs of a row.
func (c encoder) encode(dst, row []float32) {
	dst = dst[:c.width()]
	c.standardise(dst, row)
	for i, value := range dst {
		if !(value*value <= inputLimit*inputLimit) {
			dst[i] = float32(math.Copysign(inputLimit, float64(value)))
		}
	}
}

// wildColumn returns a column that lies so far past inputLimit that the bound would hide a mistake, or −1.
func (c encoder) wildColumn(row []float32) int {
	deviations := make([]float32, c.width())
	c.standardise(deviations, row)
	return slices.IndexFunc(deviations, func(d float32) bool { return max(d, -d) > 3*inputLimit })
}

// encodeAll returns the inputs of some rows, padded with zeros to whole vectors.
func (c encoder) encodeAll(rows [][]float32) simd.Matrix {
	inputs := simd.NewMatrix(len(rows), simd.Pad(c.width()))
	for i, row := range rows {
		c.encode(inputs.Row(i), row)
	}
	return inputs
}
