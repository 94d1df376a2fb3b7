package acquire

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/electrode"
)

// A Sweep is what the scanning needle recorded of one discharge.
type Sweep struct {
	Position float64   // mm
	Samples  []float32 // µV
}

// A Gap is a run of a scan's positions at which nothing was recorded.
type Gap struct {
	From      float64 `json:"from"` // its first position, mm
	To        float64 `json:"to"`   // its last position, mm
	Positions int     `json:"positions"`
}

// Long reports whether a gap could hide a fibre's peak, so that interpolation is only a guess.
func (g Gap) Long() bool {
	const longest = 0.11 // mm: three positions at the usual step, and two at twice that
	return g.To-g.From > longest
}

// String words where the gap is.
func (g Gap) String() string {
	if g.Positions == 1 {
		return fmt.Sprintf("at %g mm", g.From)
	}
	return fmt.Sprintf("from %g to %g mm", g.From, g.To)
}

// A Joined is a scan made from sweeps.
type Joined struct {
	*electrode.Scan
	// Filled lists the positions that have no sweep near them, and were interpolated.
	Filled []Gap
	// Repeated counts the positions that have several sweeps, and Moved those whose sweeps lay off the grid.
	Repeated, Moved int
}

// Warnings words each way in which the scan differs from its sweeps.
func (j Joined) Warnings() (warnings []string) {
	if j.Moved > 0 {
		warnings = append(warnings,
			fmt.Sprintf("the positions are uneven, so %d of %d are interpolated on a step of %g mm",
				j.Moved, j.Grid().Positions, j.Grid().Step))
	}
	if len(j.Filled) > 0 {
		warnings = append(warnings, describeGaps(j.Filled))
	}
	return warnings
}

func describeGaps(gaps []Gap) string {
	var count int
	for _, gap := range gaps {
		count += gap.Positions
	}
	text := fmt.Sprintf("no sweep was recorded %s, so %s interpolated",
		listSome(gaps, Gap.String), plural(count, "position is", "positions are"))
	if slices.ContainsFunc(gaps, Gap.Long) {
		text += "\na gap this long can hide fibres: the scan is only a guess there"
	}
	return text
}

// Join makes a scan from sweeps of one length, whose positions may be repeated, missing, uneven and in any order.
// Their first sample is at start, in ms. The step, in mm, may be 0 for the usual distance between the positions.
//
// Sweeps at one position are joined by a robust mean. Other positions are interpolated.
func Join(sweeps []Sweep, start, rate, step float64) (Joined, error) {
	if len(sweeps) == 0 {
		return Joined{}, errors.New("there are no sweeps")
	}
	for _, sweep := range sweeps {
		if len(sweep.Samples) != len(sweeps[0].Samples) || math.IsNaN(sweep.Position-sweep.Position) {
			return Joined{}, errors.New("each sweep needs a finite position, and as many samples as the others")
		}
	}
	sweeps = slices.Clone(sweeps)
	slices.SortStableFunc(sweeps, func(a, b Sweep) int { return cmp.Compare(a.Position, b.Position) })
	if step == 0 {
		positions := make([]float64, len(sweeps))
		for i, sweep := range sweeps {
			positions[i] = sweep.Position
		}
		step = usualStep(positions)
	}
	grid := electrode.Grid{First: tidy(sweeps[0].Position), Step: step, Start: start, Rate: rate}
	steps := (sweeps[len(sweeps)-1].Position-grid.First)/step + 0.5
	grid.Positions, grid.Samples = int(min(steps, 1e9))+1, len(sweeps[0].Samples)
	if err := grid.Validate(); err != nil {
		return Joined{}, err
	}
	return joinOn(grid, sweeps), nil
}

// usualStep returns the median distance between sorted positions that differ, to three digits.
func usualStep(positions []float64) float64 {
	var steps []float64
	for i, position := range positions[1:] {
		if step := position - positions[i]; step > 1e-6 {
			steps = append(steps, step)
		}
	}
	if len(steps) == 0 {
		return 1 // which has no effect
	}
	slices.Sort(steps)
	return roundTo(steps[(len(steps)-1)/2], 3)
}

// roundTo rounds a positive number to so many significant digits.
func roundTo(x float64, digits int) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(x))+1-float64(digits))
	return tidy(math.Round(x/unit) * unit)
}

// A stop is the sweeps nearest to one position of the grid, joined.
type stop struct {
	index int     // of that position
	at    float64 // where they lay, in steps from the first position
	trace []float32
}

// joinOn makes a scan on a grid from sweeps that are sorted by position.
func joinOn(grid electrode.Grid, sweeps []Sweep) Joined {
	const snap = 0.1 // of a step: interpolating so little would only spread other units to the next position
	joined := Joined{Scan: electrode.NewScan(grid)}
	place := func(s Sweep) float64 { return (s.Position - grid.First) / grid.Step }
	var stops []stop
	for len(sweeps) > 0 {
		s, n := stop{index: int(math.Round(place(sweeps[0])))}, 0
		for ; n < len(sweeps) && int(math.Round(place(sweeps[n]))) == s.index; n++ {
			s.at += place(sweeps[n])
		}
		s.at, s.trace = s.at/float64(n), robustMean(sweeps[:n], grid.Rate)
		if n > 1 {
			joined.Repeated++
		}
		if math.Abs(s.at-float64(s.index)) <= snap {
			s.at = float64(s.index)
		} else {
			joined.Moved++
		}
		stops, sweeps = append(stops, s), sweeps[n:]
	}

	next := 0 // the first stop at or past the position
	for p := range grid.Positions {
		for next < len(stops) && stops[next].at < float64(p) {
			next++
		}
		before, after := stops[clamp(next-1, len(stops))], stops[clamp(next, len(stops))]
		const near = 0.75 // steps
		if min(math.Abs(before.at-float64(p)), math.Abs(after.at-float64(p))) > near {
			joined.markFilled(p)
		}
		joined.interpolate(p, stops, next)
	}
	return joined
}

func (j *Joined) markFilled(p int) {
	position := j.Grid().Position(p)
	if last := len(j.Filled) - 1; last >= 0 && j.Filled[last].To == j.Grid().Position(p-1) {
		j.Filled[last].To = position
		j.Filled[last].Positions++
		return
	}
	j.Filled = append(j.Filled, Gap{position, position, 1})
}

// interpolate sets the trace at position p, which lies just before stops[next]. It takes the cubic through four
// stops if they are about evenly spaced, and else the line through two, which cannot overshoot.
func (j *Joined) interpolate(p int, stops []stop, next int) {
	used := stops[max(next-1, 0):min(next+1, len(stops))]
	if next >= 2 && next+2 <= len(stops) {
		inner := stops[next].at - stops[next-1].at
		if outer := min(stops[next-1].at-stops[next-2].at, stops[next+1].at-stops[next].at); outer >= inner/2 {
			used = stops[next-2 : next+2]
		}
	}
	for i, s := range used {
		weight := 1.0
		for k, other := range used {
			if k != i {
				weight *= (float64(p) - other.at) / (s.at - other.at)
			}
		}
		for sample, value := range s.trace {
			j.Row(sample)[p] += float32(weight) * value
		}
	}
}

// robustMean joins the sweeps of one position. Each counts less, at each time, the further it strays from their median
// within about a millisecond, as it then holds another unit. Two sweeps have no majority, and count alike.
func robustMean(sweeps []Sweep, rate float64) []float32 {
	if len(sweeps) == 1 {
		return sweeps[0].Samples
	}
	n := len(sweeps[0].Samples)
	middle, column := make([]float64, n), make([]float64, len(sweeps))
	for i := range middle {
		for k, sweep := range sweeps {
			column[k] = float64(sweep.Samples[i])
		}
		middle[i] = medianInPlace(column)
	}
	strays, usual := make([][]float64, len(sweeps)), make([]float64, len(sweeps))
	for k, sweep := range sweeps {
		squares := make([]float64, n)
		for i, value := range sweep.Samples {
			squares[i] = square(float64(value) - middle[i])
		}
		strays[k] = movingMean(squares, int(rate/1000))
		usual[k] = median(strays[k])
	}
	noise := median(usual) + 1e-12
	mean := make([]float32, n)
	for i := range mean {
		var sum, total float64
		for k, sweep := range sweeps {
			weight := 1 / (noise + strays[k][i])
			sum, total = sum+weight*float64(sweep.Samples[i]), total+weight
		}
		mean[i] = float32(sum / total)
	}
	return mean
}
