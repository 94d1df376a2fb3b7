package content

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/scanemg/scanemg/internal/textable"
)

// slowestInSeconds is the least rate, in Hz, at which times without a unit are surely seconds:
// as milliseconds they would give 50 kHz or more.
const slowestInSeconds = 50

// fastestInSeconds is the most, in Hz. Times that give more are more likely days, as spreadsheets and MATLAB count
// them.
const fastestInSeconds = 1e6

// A clock is what a column of times says of the rate.
type clock struct {
	length int
	start  float64 // s
	// step is in the column's own unit, and 0 if the times are uneven. Its error is relative.
	step, error float64
	hasUnit     bool
	// rate is 0 if the times give none, and fault then says why.
	rate  float64
	fault string
	// isDamaged says that the fault is worse than the jitter of a computer's clock.
	isDamaged bool
	// breaks holds the pauses and the restarts, which jumps sums up.
	breaks []timeBreak
	jumps  string
}

type timeBreak struct {
	row  int
	text string
}

// agrees reports whether the times fit a rate. Without a unit they may be in s, ms, µs or ns.
func (c *clock) agrees(rate float64) bool {
	fits := func(measured float64) bool {
		return SameRate(measured, rate) || math.Abs(measured-rate) <= min(c.error, 0.5)*rate
	}
	if c.hasUnit || c.step == 0 {
		return c.rate != 0 && fits(c.rate)
	}
	return slices.ContainsFunc([]float64{1, 1e3, 1e6, 1e9},
		func(perSecond float64) bool { return fits(perSecond / c.step) })
}

// readClock measures a column of times. place words where a row is.
func readClock(times []float64, unit string, place func(row int) string) *clock {
	seconds := textable.Seconds(unit)
	c := &clock{length: len(times), hasUnit: seconds != 0}
	if len(times) < 2 {
		return c
	}
	times, restarts, faulty := unwind(bridge(times))
	if faulty >= 0 {
		c.fault, c.isDamaged = "the time column is empty or runs backward at "+place(faulty), true
		return c
	}
	s := measureSteps(times)
	seconds = cmp.Or(seconds, 1)
	c.start, c.step, c.error = times[0]*seconds, s.step, s.error
	rate := Simplest(1/(s.step*seconds), s.error)
	switch {
	case s.step == 0:
		c.fault = "the time column has uneven steps"
	case !c.hasUnit && (s.step > 1.0001/slowestInSeconds || s.step < 0.9999/fastestInSeconds):
		c.fault = fmt.Sprintf("the time column has steps of %.6g and no unit", s.step)
	case !ValidRate(rate):
		c.fault = fmt.Sprintf("the time column has steps of %.6g", s.step)
	}
	if c.fault != "" {
		return c
	}
	c.rate = rate
	for _, row := range s.gaps {
		pause := (times[row] - times[row-1] - s.step) * seconds
		c.breaks = append(c.breaks, timeBreak{row, fmt.Sprintf("pause of %.4g s", pause)})
	}
	for i, row := range restarts {
		c.breaks = append(c.breaks, timeBreak{row, fmt.Sprint("block ", i+2)})
	}
	if len(restarts) > 0 {
		c.jumps = fmt.Sprintf("the time column starts again at %s; its %d blocks are joined end to end",
			place(restarts[0]), len(restarts)+1)
	} else if len(s.gaps) > 0 {
		c.jumps = fmt.Sprintf("the time column jumps in %d places, first at %s; the rows are joined, so later times "+
			"are up to %.3g s early",
			len(s.gaps), place(s.gaps[0]), s.skipped*seconds)
	}
	return c
}

// bridge returns times in which a few that are missing have been put on the line through the others.
func bridge(times []float64) []float64 {
	var missing []int
	first := -1
	for i, t := range times {
		if math.IsNaN(t) {
			missing = append(missing, i)
		} else if first < 0 {
			first = i
		}
	}
	last := len(times) - 1
	if len(missing) == 0 || len(missing) > last/10 {
		return times
	}
	times, step := slices.Clone(times), (times[last]-times[first])/float64(last-first)
	for _, i := range missing {
		times[i] = times[first] + float64(i-first)*step
		if i > first {
			times[i] = times[i-1] + step
		}
	}
	return times
}

// unwind returns times that go on where they started again from the first, and the rows at which they did so.
// faulty is the first row that is missing or otherwise runs backward, or −1.
func unwind(times []float64) (unwound []float64, restarts []int, faulty int) {
	const shortestBlock = 8
	blockStart := 0
	for i, t := range times {
		if i == 0 && !math.IsNaN(t) || i > 0 && t >= times[i-1] {
			continue
		}
		if t != times[0] || i-blockStart < shortestBlock {
			return nil, nil, i
		}
		restarts, blockStart = append(restarts, i), i
	}
	if restarts == nil {
		return times, nil, -1
	}
	unwound = slices.Clone(times)
	step := (times[restarts[0]-1] - times[0]) / float64(restarts[0]-1)
	for i := restarts[0]; i < len(times); i++ {
		unwound[i] = unwound[i-1] + times[i] - times[i-1]
		if times[i] < times[i-1] {
			unwound[i] = unwound[i-1] + step
		}
	}
	return unwound, restarts, -1
}

type steps struct {
	step    float64 // 0 if they are uneven
	error   float64 // of step, relative
	gaps    []int   // the rows that follow one
	skipped float64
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
		s.gaps, s.skipped = append(s.gaps, i), s.skipped+step-typical
	}
	if gaps := len(s.gaps); total > 0 && gaps <= max(n/100, min(1, n/8)) {
		s.step, s.error = total/float64(n-gaps), 2*jitter*float64(gaps+1)/total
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
	return len(values) >= fewest && slices.IsSorted(values) && !math.IsNaN(values[0]) &&
		values[1] > values[0] && measureSteps(values).step > 0
}

// AreClockTimes reports whether times of day rise. It lets them pass midnight, in place.
func AreClockTimes(seconds []float64) bool {
	textable.PassMidnight(seconds)
	seconds = TrimMissing(seconds)
	return len(seconds) > 1 && seconds[len(seconds)-1] > seconds[0]
}
