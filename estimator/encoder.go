package estimator

import (
	"math"

	"github.com/scanemg/scanemg/internal/scale"
	"github.com/scanemg/scanemg/internal/simd"
)

// An encoder turns a row of a table into the network's inputs.
type encoder struct {
	amplitudes []int // the columns that are taken as logarithms
	scaler     scale.Scaler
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
	c.scaler = moments.Scaler()
	return c
}

func (c encoder) width() int { return len(c.scaler.Mean) }

func (c encoder) compress(dst, row []float32) {
	copy(dst, row)
	for _, column := range c.amplitudes {
		dst[column] = float32(math.Asinh(float64(row[column]) / amplitudeKnee))
	}
}

// encode sets the start of dst to the inputs of a row.
func (c encoder) encode(dst, row []float32) {
	dst = dst[:c.width()]
	c.compress(dst, row)
	for i, value := range scale.Apply(c.scaler, dst, dst) {
		if value > inputLimit {
			dst[i] = inputLimit
		} else if value < -inputLimit {
			dst[i] = -inputLimit
		}
	}
}

// encodeAll returns the inputs of some rows, padded with zeros to whole vectors.
func (c encoder) encodeAll(rows [][]float32) simd.Matrix {
	inputs := simd.NewMatrix(len(rows), simd.Pad(c.width()))
	for i, row := range rows {
		c.encode(inputs.Row(i), row)
	}
	return inputs
}
