package content

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/scanemg/scanemg/internal/textable"
)

// slowestInSeconds is the least rate, in Hz, at which times without a unit are surely seconds:
// as milliseconds they would give 50 kHz or more.
const slowestInSeconds = 50

// GivesNoRate ends each warning that is beside the point once the user has given a rate.
const GivesNoRate = ", so it gives no rate"

// rateFromTimes returns the rate that a time column gives, or 0, and any reason for doubt.
func rateFromTimes(times []float64, unit string, place func(row int) string) (rate float64, warning string) {
	if len(times) < 2 {
		return 0, ""
	}
	for i, t := range times {
		if math.IsNaN(t) || i > 0 && t < times[i-1] {
			return 0, "the time column is empty or runs backward at " + place(i) + GivesNoRate
		}
	}
	s := measureSteps(times)
	seconds := textable.Seconds(unit)
	switch {
	case s.step == 0:
		return 0, "the time column has uneven steps" + GivesNoRate
	case seconds == 0 && s.step > 1.0001/slowestInSeconds:
		return 0, fmt.Sprintf("the time column has steps of %.6g and no unit%s", s.step, GivesNoRate)
	case seconds == 0:
		seconds = 1
	}
	if rate = Simplest(1/(s.step*seconds), s.error); !ValidRate(rate) {
		return 0, fmt.Sprintf("the time column has steps of %.6g%s", s.step, GivesNoRate)
	}
	if s.gaps > 0 {
		warning = fmt.Sprintf("the time column jumps in %d places, first at %s; the rows are joined, so later times are up to %.3g s early",
			s.gaps, place(s.firstGap), s.skipped*seconds)
	}
	return rate, warning
}

type steps struct {
	step           float64 // 0 if they are uneven
	error          float64 // of step, relative
	gaps, firstGap int
	skipped        float64
}

// measureSteps finds the step of rising times that may be rounded, and may have a few gaps.
func measureSteps(times []float64) (s steps) {
	n := len(times) - 1
	// Over a span of many steps rounding counts for little, and most spans have no gap.
	span := max(1, min(20, n/8))
	var spans []float64
	for i := 0; i+span <= n; i += max(span, n/1000) {
		spans = append(spans, (times[i+span]-times[i])/float64(span))
	}
	slices.Sort(spans)
	typical := spans[(len(spans)-1)/2]

	var total, jitter, tick float64
	for i := 1; i <= n; i++ {
		step := times[i] - times[i-1]
		if step > 0 && (tick == 0 || step < tick) {
			tick = step
		}
		if step <= 1.75*typical {
			total, jitter = total+step, max(jitter, math.Abs(step-typical))
			continue
		}
		if s.gaps++; s.gaps == 1 {
			s.firstGap = i
		}
		s.skipped += step - typical
	}
	if total > 0 && s.gaps <= max(n/100, min(1, n/8)) {
		s.step, s.error = total/float64(n-s.gaps), 2*jitter*float64(s.gaps+1)/total
		return s
	}
	// A clock that ticks more slowly than the samples come still keeps close to a straight line.
	total = times[n] - times[0]
	for i, t := range times {
		if total == 0 || tick < typical || math.Abs(t-times[0]-total*float64(i)/float64(n)) > tick {
			return steps{}
		}
	}
	return steps{step: total / float64(n), error: tick / total}
}

// Simplest returns the number with the fewest digits that is within a relative error of value.
func Simplest(value, relativeError float64) float64 {
	tolerance := math.Abs(value) * min(max(relativeError, 1e-9), 0.01)
	for digits := range 15 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', digits, 64), 64)
		if math.Abs(rounded-value) <= tolerance {
			return rounded
		}
	}
	return value
}

// LooksLikeTimes reports whether a column without a name rises in even steps.
func LooksLikeTimes(values []float64) bool {
	const fewest = 5
	return len(values) >= fewest && !slices.ContainsFunc(values, math.IsNaN) && slices.IsSorted(values) &&
		values[1] > values[0] && measureSteps(values).step > 0
}
