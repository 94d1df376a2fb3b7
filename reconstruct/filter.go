package reconstruct

import (
	"math"

	"github.com/scanemg/scanemg/electrode"
)

// filterParameters are those that act on the sum of all fibres, as a filter in time.
var filterParameters = [...]int{tailShare, logTailTime, highPass, lowPass}

// filterResponse returns the response of the tail and the amplifier at omega rad/ms,
// and the slope of its logarithm in each of filterParameters.
// The amplifier's edges are second-order Butterworth filters, made digital by the bilinear transform.
func filterResponse(s *shared, omega, interval float64) (complex128, [len(filterParameters)]complex128) {
	share, turn := complex(s[tailShare], 0), complex(0, omega*math.Exp(s[logTailTime]))
	slow := 1 / (1 + turn)
	tail := 1 - share + share*slow

	warped := complex(0, prewarp(omega, interval))
	edge, lag := complex(s[highPass], 0)/warped, complex(s[lowPass], 0)*warped
	high, low := 1/(1+math.Sqrt2*edge+edge*edge), 1/(1+math.Sqrt2*lag+lag*lag)
	return tail * high * low, [...]complex128{
		(slow - 1) / tail,
		-share * turn * slow * slow / tail,
		-(math.Sqrt2 + 2*edge) * high / warped,
		-(math.Sqrt2 + 2*lag) * low * warped,
	}
}

// prewarp returns the analogue frequency that the bilinear transform maps to omega, both in rad/ms.
func prewarp(omega, interval float64) float64 { return 2 / interval * math.Tan(omega*interval/2) }

// highPassOf returns the parameter highPass of an edge in Hz.
func highPassOf(edge float64, grid electrode.Grid) float64 {
	return prewarp(2*math.Pi*edge/1000, grid.Interval())
}

// lowPassOf returns the parameter lowPass of an edge in Hz, which is open at zero and past the Nyquist frequency.
func lowPassOf(edge float64, grid electrode.Grid) float64 {
	if edge == 0 || edge >= grid.Rate/2 {
		return 0
	}
	return 1 / highPassOf(edge, grid)
}

// edgeOf undoes highPassOf.
func edgeOf(prewarped float64, grid electrode.Grid) float64 {
	return grid.Rate / math.Pi * math.Atan(prewarped*grid.Interval()/2)
}
