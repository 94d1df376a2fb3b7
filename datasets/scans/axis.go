package scans

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/scanemg/scanemg/datasets/internal/content"
	"github.com/scanemg/scanemg/internal/textable"
)

// An axis is the numbers along one edge of a table.
type axis struct {
	values []float64
	unit   string
	place  func(i int) string
}

// counts reports whether an axis only numbers its rows or columns, from 0 or 1.
func (a axis) counts() bool {
	for i, value := range a.values {
		if value != a.values[0]+float64(i) {
			return false
		}
	}
	return a.unit == "" && (a.values[0] == 0 || a.values[0] == 1)
}

// spacing returns the first value and the step of an axis, and the relative error of the step.
// Rounding may move a value by up to a quarter of a step.
func (a axis) spacing(what string) (first, step, doubt float64, err error) {
	if i := slices.IndexFunc(a.values, math.IsNaN); i >= 0 {
		return 0, 0, 0, fmt.Errorf("%s: one of the %s is missing or not a number", a.place(i), what)
	}
	n := len(a.values) - 1
	first = a.values[0]
	if n == 0 {
		return first, 0, 0, nil
	}
	step = (a.values[n] - first) / float64(n)
	var offLine, offStep float64
	oddest := 1
	for i := 1; i <= n; i++ {
		offLine = max(offLine, math.Abs(a.values[i]-first-float64(i)*step))
		if off := math.Abs(a.values[i] - a.values[i-1] - step); off > offStep {
			offStep, oddest = off, i
		}
	}
	if !(offLine < 0.249*math.Abs(step)) {
		return 0, 0, 0, fmt.Errorf("%s: the %s are not evenly spaced: %g follows %g, and the mean step is %.4g\n"+
			"restore what is missing, or resample the scan on an even grid",
			a.place(oddest), what, a.values[oddest], a.values[oddest-1], step)
	}
	return first, step, 2 * offLine / math.Abs(step*float64(n)), nil
}

// strays reports whether a value lies further from an even step than the rounding of its digits explains.
func (a axis) strays(step float64) bool {
	digit := 1.0
	for _, value := range a.values {
		for digit > 1e-9 && math.Abs(math.Remainder(value, digit)) > 1e-12 {
			digit /= 10
		}
	}
	for i, value := range a.values {
		if math.Abs(value-a.values[0]-float64(i)*step) > max(min(0.75*digit, 0.22*math.Abs(step)), math.Abs(step)/10) {
			return true
		}
	}
	return false
}

// setTimes takes the start and the rate from an axis.
func (s *sheet) setTimes(times axis, options Options) error {
	start, interval, doubt, err := times.spacing("times")
	if err != nil || times.counts() {
		return err
	}
	if interval < 0 {
		return fmt.Errorf("%s: the times run backward\nsort the samples by time", times.place(1))
	}
	milliseconds := 1000 * textable.Seconds(times.unit)
	if milliseconds == 0 {
		// In ms the step would be past the highest rate, or far from the rate that is given.
		milliseconds = 1
		if interval > 0 && interval < 1e-3 || math.Abs(interval*options.Rate-1) < 0.01 {
			milliseconds = 1000
		}
	}
	s.grid.Start = content.Simplest(start*milliseconds, 0)
	if interval > 0 {
		s.grid.Rate = content.Simplest(1000/(interval*milliseconds), doubt)
	}
	return nil
}

// setPositions takes the first position and the step from an axis.
func (s *sheet) setPositions(positions axis, options Options) error {
	first, step, doubt, err := positions.spacing("positions")
	millimetres := cmp.Or(textable.Millimetres(positions.unit), 1)
	if options.Uneven && !slices.ContainsFunc(positions.values, math.IsNaN) && (err != nil || positions.strays(step)) {
		for _, value := range positions.values {
			s.uneven = append(s.uneven, value*millimetres)
		}
		// Until the columns are joined, they stand on a grid that means nothing.
		s.grid.Step, s.hasPositions = cmp.Or(options.Step, 1), true
		return nil
	}
	s.reversed = step < 0
	if s.reversed {
		first, step = positions.values[len(positions.values)-1], -step
	}
	s.grid.First = content.Simplest(first*millimetres, 0)
	s.grid.Step = content.Simplest(step*millimetres, doubt)
	s.hasPositions = true
	if len(positions.values) == 1 {
		s.grid.Step = cmp.Or(options.Step, 1) // which then has no effect
	}
	return err
}
