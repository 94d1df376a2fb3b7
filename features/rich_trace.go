package features

import "math"

const traceTimes = 32

// The mean trace is sampled densely near the arrival, and out to 6 ms from it.
var traceFamily = richFamily{
	numbered("trace_%d", "", traceTimes),
	func(r *rich, out *row) {
		scale := math.Exp(r.spectra.level)
		edge := func(i int) float64 {
			x := 2*float64(i)/traceTimes - 1
			return r.spectra.arrival + 4*membraneTime + x*(2+4*x*x)
		}
		var values [traceTimes]float64
		for i := range values {
			values[i] = expAsinh(r.meanTrace(edge(i), edge(i+1)) / scale)
		}
		out.addLogs(values[:])
	},
}

// expAsinh returns the number whose logarithm is asinh x.
func expAsinh(x float64) float64 {
	size := math.Abs(x) + math.Sqrt(1+x*x)
	if x < 0 {
		return 1 / size
	}
	return size
}
