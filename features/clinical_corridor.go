package features

import (
	"fmt"
	"math"
	"slices"
)

// The features of this file tell how the bands' sizes run along the corridor.

func longBandName(b int) string { return fmt.Sprintf("%dhz", 50*longBands[b].end) }

// perLongBand returns the features once for each of some bands, or of all, with its name in place of %s.
func perLongBand(features []Feature, only ...int) (list []Feature) {
	for b := range longBands {
		if only != nil && !slices.Contains(only, b) {
			continue
		}
		for _, feature := range features {
			list = append(list, Feature{fmt.Sprintf(feature.Name, longBandName(b)), feature.Unit})
		}
	}
	return list
}

var sizeFamily = clinicalFamily{
	slices.Concat(
		[]Feature{
			{"max_amplitude", "µV"}, {"min_amplitude", "µV"}, {"centre", "mm"}, {"arrival", "ms"},
			{"level", ""}, {"peak_by_level", ""}, {"peak_balance", ""},
		},
		perLongBand([]Feature{{"step_%s", ""}})[1:]),
	func(c *clinical, out *row) {
		centre := c.grid.First + (c.centre+0.5)*c.width - c.grid.Step/2
		span := c.high - c.low + 1e-9
		out.add(c.high, c.low, centre, c.grid.Time(c.sample), c.level, math.Log(span)-c.level, c.high/span)
		for b := 1; b < len(longBands); b++ {
			out.add(c.means[b] - c.means[b-1])
		}
	},
}

var (
	extentShares  = []float64{0.03, 0.2, 0.5, 0.8, 0.97}
	extentLengths = []float64{0.2, 0.8, 1.6, 3, 5} // mm
)

// Where along the corridor a band's power lies, and the size that it passes over stretches of a few lengths.
var extentFamily = clinicalFamily{
	perLongBand(slices.Concat(
		numbered("quantile_%%s_%d", "mm", len(extentShares)), numbered("held_%%s_%d", "", len(extentLengths)))),
	func(c *clinical, out *row) {
		for b := range longBands {
			var total float64
			for cell, size := range c.sizes[b] {
				c.work[cell] = math.Exp(2 * (size - c.means[b]))
				total += c.work[cell]
			}
			for _, share := range extentShares {
				out.add(c.distance(crossing(c.work, share*total)))
			}
			copy(c.work, c.sizes[b])
			slices.Sort(c.work)
			for _, length := range extentLengths {
				out.add(c.work[max(c.cells-c.cellsIn(length), 0)] - c.means[b])
			}
		}
	},
}

// crossing returns the index, with its fraction, at which the running sum of some weights reaches a level.
func crossing(weights []float64, level float64) float64 {
	for i, weight := range weights {
		if weight > level {
			return float64(i) - 0.5 + level/weight
		}
		level -= weight
	}
	return float64(len(weights)) - 0.5
}

const outlinePoints, outlineStep = 15, 0.8 // mm

var outlineBands = []int{lowBand, middleBand, highBand}

// The outline is a band's size at even distances from the centre. At the deep end it is the cannula's.
var outlineFamily = clinicalFamily{
	perLongBand(numbered("outline_%%s_%d", "", outlinePoints), outlineBands...),
	func(c *clinical, out *row) {
		for _, b := range outlineBands {
			for i := range outlinePoints {
				first := int(math.Round(c.centre + (float64(i-outlinePoints/2)-0.5)*outlineStep/c.width))
				var size moments
				for cell := first; cell < first+c.cellsIn(outlineStep); cell++ {
					size.add(c.sizes[b][min(max(cell, 0), c.cells-1)], 1)
				}
				out.add(size.mean() - c.means[b])
			}
		}
	},
}

var edgeDepths = []float64{1, 2, 3} // natural logarithms below a band's greatest size

// Past the last fibre a band of angular frequency ω fades as exp(−ω·√K·r/v), so the edges tell the velocity.
// They are taken from the slope along the corridor, in which the cannula's potential has no part.
var edgeFamily = clinicalFamily{
	perLongBand(slices.Concat(
		repeated(len(edgeDepths), Feature{"edge_%%s_first_%d", "mm"}, Feature{"edge_%%s_last_%d", "mm"}),
		[]Feature{{"rise_%s", "1/mm"}, {"fall_%s", "1/mm"}})),
	func(c *clinical, out *row) {
		lag := c.cellsIn(0.3)
		for b, band := range longBands {
			c.bandPowers(c.work, band, lag)
			most := slices.Max(c.work) + c.floors[b]
			for _, depth := range edgeDepths {
				level := most * math.Exp(-2*depth)
				first, last := 0, c.cells-1
				for first < last && c.work[first] < level {
					first++
				}
				for last > first && c.work[last] < level {
					last--
				}
				out.add(c.distance(float64(first)), c.distance(float64(last)))
			}
			// The steepest of the sizes' own slopes, over a stretch that is longer for a lower band.
			stretch := c.cellsIn([len(longBands)]float64{2, 1.5, 1.2, 0.9, 0.7, 0.5, 0.4}[b])
			var rise, fall float64
			for cell := stretch; cell < c.cells; cell++ {
				slope := (c.sizes[b][cell] - c.sizes[b][cell-stretch]) / (float64(stretch) * c.width)
				rise, fall = max(rise, slope), max(fall, -slope)
			}
			out.add(rise, fall)
		}
	},
}

var grainLags = []float64{0.1, 0.2, 0.4, 0.8} // mm

// How fast a band changes along the corridor tells how near the fibres are, and with the frequency, their velocity.
// It is given over the whole corridor, which the nearest fibre rules, and as the typical cell of the unit has it.
var grainFamily = clinicalFamily{
	perLongBand(repeated(len(grainLags), Feature{"grain_%%s_%d", ""}, Feature{"grain_%%s_typical_%d", ""})),
	func(c *clinical, out *row) {
		const depth = 1.5 // below the middle band's greatest size, within which a cell counts as the unit's
		inside := slices.Max(c.sizes[middleBand]) - depth
		for b, band := range longBands {
			for _, length := range grainLags {
				lag := c.cellsIn(length)
				c.bandPowers(c.work, band, lag)
				var sum float64
				var typical moments
				for cell, difference := range c.work {
					sum += difference
					if middle := min(cell+lag/2, c.cells-1); c.sizes[middleBand][middle] > inside {
						typical.add(math.Log(difference+c.floors[b])/2-c.sizes[b][middle], 1)
					}
				}
				out.add(math.Log(sum*c.width+c.floors[b])/2-c.means[b], typical.mean())
			}
		}
	},
}
